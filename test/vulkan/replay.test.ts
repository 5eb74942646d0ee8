import { describe, expect, inject, test } from "vitest";
import { PROFILES } from "../../src/device/profiles.ts";
import { STRATEGIES } from "../../src/passes/options.ts";
import { Stage } from "../../src/vulkan/stages.ts";
import { examples } from "../support/examples.ts";
import { compileOrRefuse } from "../support/properties.ts";
import { type Case, capturedFrames, caseOf, casesWith, complaints, onOwnQueues, randomCases, SIGNS } from "./cases.ts";
import { replay } from "./replay.ts";
import { SEED, scaled } from "./size.ts";

const workshop = inject("workshop");

async function expectSilence(cases: readonly Case[], ...flags: string[]): Promise<void> {
  expect(cases.length).toBeGreaterThan(0);
  const found = complaints(cases, await replay(workshop, cases, ...flags));
  expect(found.slice(0, 5).join("\n\n"), `${found.length} of ${cases.length} plans`).toBe("");
}

const EVERY_WAY = [
  ...PROFILES.map(({ name }) => ({ device: name })),
  ...STRATEGIES.slice(1).map((strategy) => ({ strategy })),
  { device: "unified", split: true, merge: true },
];

const everyWay = (graphs: readonly Case["source"][]): Case[] =>
  graphs.flatMap((graph) =>
    EVERY_WAY.flatMap((options) => {
      const plan = compileOrRefuse(graph, options);
      return plan ? [caseOf(graph, options, plan)] : [];
    }),
  );

describe("the layer is silent on", () => {
  const graphs = examples.map(({ graph }) => graph);
  const frames = capturedFrames();
  const random = randomCases({ count: scaled(300), seed: SEED });

  test("every example, for every device and strategy", () => expectSilence(everyWay(graphs)));

  test.runIf(process.env.PASSGRAPH_FRAMES)("the frames in PASSGRAPH_FRAMES, also with work on its own queues", () =>
    expectSilence(everyWay([...frames, ...frames.map(onOwnQueues)])),
  );

  test("random graphs, half or more on several queues", async () => {
    expect(random.filter(SIGNS["several queues"]).length).toBeGreaterThanOrEqual(random.length / 2);
    console.log(
      Object.entries(SIGNS)
        .map(([feature, has]) => `${random.filter(has).length} with ${feature}`)
        .join(", "),
    );
    await expectSilence(random);
  });

  test.each([
    ["events", 30],
    ["aliasing", 20],
    ["merged scopes", 15],
    ["barriers inside a scope", 15],
  ])("more random graphs, chosen to have %s", (feature, count) =>
    expectSilence(casesWith(feature, scaled(count), SEED + 1)),
  );

  const transfers = random.filter(SIGNS["ownership transfers"]).slice(0, scaled(80));
  test.each(["one-family", "one-queue"])("plans with ownership transfers, run on %s", (mode) =>
    expectSilence([...graphs.map((graph) => caseOf(graph)), ...transfers], "--queues", mode),
  );

  test("real ray tracing and mesh shading, in place of their stand-ins", async () => {
    const native = Stage.RAY_TRACING_SHADER_KHR | Stage.MESH_SHADER_EXT | Stage.TASK_SHADER_EXT;
    const cases = [...graphs, ...frames].map((graph) => caseOf(graph));
    await expectSilence(
      cases.filter(({ graph }) => graph.uses.some(({ stages }) => stages & native)),
      "--native",
    );
  });

  test("plans whose images are resized halfway", () =>
    expectSilence([...graphs.map((graph) => caseOf(graph)), ...random.slice(0, scaled(60))], "--resize"));
});
