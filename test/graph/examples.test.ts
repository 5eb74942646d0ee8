import { describe, expect, test } from "vitest";
import { checkPlan } from "../../src/check/check.ts";
import { PROFILES } from "../../src/device/profiles.ts";
import { resolveGraph } from "../../src/graph/resolve.ts";
import { graphSchema } from "../../src/graph/schema.ts";
import { compile } from "../../src/passes/compile.ts";
import { examples } from "../support/examples.ts";

const planOf = (name: string) => compile(examples.find((example) => example.name === name)?.graph);

describe.each(examples)("$name", ({ graph }) => {
  test("fits the published schema", () => {
    expect(graphSchema.safeParse(graph).error).toBeUndefined();
  });

  test.each(PROFILES)("compiles, loses no pass and passes the checker on $name", (device) => {
    const plan = compile(graph, { device: device.name });
    expect(checkPlan(resolveGraph(graph), plan, device).problems).toEqual([]);
    expect(plan.stats.culledPasses).toBe(0);
  });
});

describe("the derived default layouts", () => {
  // biome-ignore format: a table reads best one row a line
  test.each([
    ["deferred", "materials", "SHADER_READ_ONLY_OPTIMAL"],
    ["texture-streaming", "terrain", "SHADER_READ_ONLY_OPTIMAL"],
    ["video", "movie", "SHADER_READ_ONLY_OPTIMAL"],
    ["cascaded-shadows", "cascades", "SHADER_READ_ONLY_OPTIMAL"],
    ["taa", "resolved", "SHADER_READ_ONLY_OPTIMAL"],
    ["deferred", "albedo", "COLOR_ATTACHMENT_OPTIMAL"],
    ["deferred", "hdr", "COLOR_ATTACHMENT_OPTIMAL"],
    ["ray-traced", "accumulated", "COLOR_ATTACHMENT_OPTIMAL"],
    ["deferred", "depth", "DEPTH_STENCIL_ATTACHMENT_OPTIMAL"],
  ])("in %s, all of %s rests in %s", (example, resource, layout) => {
    const layouts = planOf(example).resources[resource].defaults?.map((part) => part.layout);
    expect(new Set(layouts)).toEqual(new Set([layout]));
  });

  test("in hi-z, mip 0 rests as an attachment and the others as a texture", () => {
    expect(planOf("hi-z").resources.depth.defaults).toMatchObject([
      { range: { baseMipLevel: 0, levelCount: 1 }, layout: "DEPTH_STENCIL_ATTACHMENT_OPTIMAL" },
      { range: { baseMipLevel: 1, levelCount: 5 }, layout: "SHADER_READ_ONLY_OPTIMAL" },
    ]);
  });
});
