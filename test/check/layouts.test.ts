import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { LAYOUT_ALIASES } from "../../src/vulkan/enums.generated.ts";
import { LAYOUT_RULES, layoutAllows } from "../../src/vulkan/layout-rules.ts";
import { isInitialLayout, LAYOUT_NAMES } from "../../src/vulkan/layouts.ts";
import { Aspect } from "../../src/vulkan/ranges.ts";
import { graphOf } from "../support/shorthand.ts";
import {
  accepts,
  color,
  copy,
  depth,
  depthStencil,
  deviceWith,
  dispatch,
  draw,
  fenced,
  frame,
  host,
  looped,
  on,
  persistent,
  problemsOf,
  rejects,
  run,
  swapchain,
  transition,
  use,
} from "./support.ts";

const video =
  (kind) =>
  (name, ...uses) => ({ name, kind, uses });
const planar = color({ format: "G8_B8R8_2PLANE_420_UNORM" });

/** For each role: a pass that plays it, and the image. */
// biome-ignore format: a table reads best one row a line
const PLAYERS = {
  "color-attachment": [draw, "color-attachment", color()],
  "depth-stencil-write": [draw, "depth-stencil-attachment", depth()],
  "depth-stencil-read": [draw, "depth-stencil-read", depth()],
  sampled: [draw, "sampled", color()],
  "input-attachment": [draw, "input-attachment", color()],
  storage: [dispatch, "storage-read", color()],
  "transfer-src": [copy, "blit-src", color()],
  "transfer-dst": [copy, "clear", color()],
  "shading-rate": [draw, "shading-rate", color({ format: "R8_UINT" })],
  "density-map": [draw, "density-map", color({ format: "R8G8_UNORM" })],
  host: [host, "host-read", color({ tiling: "linear" })],
  "decode-dst": [video("video-decode"), "decode-dst", planar],
  "decode-dpb": [video("video-decode"), "decode-dpb", planar],
  "encode-src": [video("video-encode"), "encode-src", planar],
  "encode-dpb": [video("video-encode"), "encode-dpb", planar],
  "quantization-map": [video("video-encode"), "quantization-map", color({ format: "R8_SINT" })],
};

const page = readFileSync(new URL("../../docs/layouts.md", import.meta.url), "utf8");
const rows = new Map(
  page
    .split("\n")
    .filter((line) => line.startsWith("| `"))
    .map((line) => {
      const [name, ...cells] = line
        .split("|")
        .slice(1, -1)
        .map((cell) => cell.trim());
      return [name.replaceAll("`", ""), cells];
    }),
);

describe("docs/layouts.md", () => {
  it("has a row for every layout and every alias, and no other", () => {
    expect([...rows.keys()].sort()).toEqual([...LAYOUT_NAMES, ...Object.keys(LAYOUT_ALIASES)].sort());
    for (const [alias, layout] of Object.entries(LAYOUT_ALIASES)) expect(rows.get(alias)).toEqual([`\`${layout}\``]);
  });

  it.each(LAYOUT_NAMES)("says what %s allows and needs", (layout) => {
    const [allows, needs, vuid] = rows.get(layout);
    const { usage, usageRule, aspects = -1 } = LAYOUT_RULES[layout];
    const roles = [...Object.keys(PLAYERS), "present"].filter((role) =>
      [Aspect.COLOR, Aspect.DEPTH, Aspect.STENCIL].some(
        (aspect) => aspect & aspects && layoutAllows(layout, aspect, role, false),
      ),
    );
    expect(new Set(Array.from(allows.matchAll(/`([^`]+)`/g), ([, role]) => role))).toEqual(new Set(roles));
    expect(needs).toBe(usage.map((group) => group.join(" or ")).join("; and "));
    expect(vuid).toBe(usageRule?.slice(-5) ?? "");
  });
});

describe("what a layout allows", () => {
  const permissive = deviceWith({ dynamicRenderingLocalRead: true });
  const verdict = (role, layout, device = permissive) => {
    const [make, as, resource] = PLAYERS[role];
    const pass = make("a", use("t", as));
    const queue = pass.kind.startsWith("video") || pass.kind === "host" ? pass.kind : "graphics";
    const problems = problemsOf(
      graphOf({ t: { ...resource, lifetime: "imported" } }, pass),
      fenced(on(queue, run("a", layout))),
      device,
    );
    return problems.map(({ code }) => code).join();
  };
  const allowedFor = (role) =>
    LAYOUT_NAMES.filter((layout) => verdict(role, layout) === "")
      .join(" ")
      .replaceAll("_OPTIMAL", "");
  const [LOCAL, SHARED, LOOP] = ["RENDERING_LOCAL_READ", "SHARED_PRESENT_KHR", "ATTACHMENT_FEEDBACK_LOOP_EXT"];

  it.each(
    Object.entries({
      "color-attachment": `GENERAL COLOR_ATTACHMENT ATTACHMENT ${LOCAL} ${SHARED} ${LOOP}`,
      "depth-stencil-write": `GENERAL DEPTH_STENCIL_ATTACHMENT DEPTH_ATTACHMENT_STENCIL_READ_ONLY DEPTH_ATTACHMENT ATTACHMENT ${LOCAL} ${SHARED} ${LOOP}`,
      "depth-stencil-read": `GENERAL DEPTH_STENCIL_ATTACHMENT DEPTH_STENCIL_READ_ONLY DEPTH_READ_ONLY_STENCIL_ATTACHMENT DEPTH_ATTACHMENT_STENCIL_READ_ONLY DEPTH_ATTACHMENT DEPTH_READ_ONLY READ_ONLY ATTACHMENT ${LOCAL} ${SHARED} ${LOOP}`,
      sampled: `GENERAL SHADER_READ_ONLY READ_ONLY ${SHARED} ${LOOP}`,
      "input-attachment": `GENERAL SHADER_READ_ONLY READ_ONLY ${LOCAL} ${SHARED} ${LOOP}`,
      storage: `GENERAL ${LOCAL} ${SHARED}`,
      "transfer-src": `GENERAL TRANSFER_SRC ${SHARED}`,
      "transfer-dst": `GENERAL TRANSFER_DST ${SHARED}`,
      "shading-rate": "GENERAL FRAGMENT_SHADING_RATE_ATTACHMENT_KHR",
      "density-map": "GENERAL FRAGMENT_DENSITY_MAP_EXT",
      host: "GENERAL PREINITIALIZED ZERO_INITIALIZED_EXT",
      "decode-dst": "VIDEO_DECODE_DST_KHR",
      "decode-dpb": "VIDEO_DECODE_DPB_KHR",
      "encode-src": "VIDEO_ENCODE_SRC_KHR",
      "encode-dpb": "VIDEO_ENCODE_DPB_KHR",
      "quantization-map": "VIDEO_ENCODE_QUANTIZATION_MAP_KHR",
    }),
  )("%s", (role, layouts) => {
    expect(allowedFor(role)).toBe(layouts);
    expect(verdict(role, "PRESENT_SRC_KHR")).toBe("layout-not-allowed");
  });

  it("takes video in GENERAL only with unifiedImageLayoutsVideo", () => {
    expect(verdict("decode-dst", "GENERAL", "unified")).toBe("layout-not-allowed");
    expect(verdict("decode-dst", "GENERAL", deviceWith({ unifiedImageLayoutsVideo: true }))).toBe("");
  });

  it("takes a feedback loop in GENERAL only with unifiedImageLayouts", () => {
    const graph = graphOf(
      { t: color(persistent) },
      draw("a", use("t", "color-attachment"), use("t", "sampled", { feedback: true })),
    );
    const plan = (layout) => frame(run("a", layout, layout));
    rejects(graph, plan("GENERAL"), "layout-not-allowed", "10795");
    accepts(graph, plan("GENERAL"), "unified");
    accepts(graph, plan("ATTACHMENT_FEEDBACK_LOOP_OPTIMAL"));
  });
});

describe("what a layout needs", () => {
  const moving = (layout, usage, resource = color()) => [
    graphOf({ t: resource }),
    { ...frame(transition("t", `UNDEFINED>${layout}`, "", "")), resources: { t: { usage } } },
  ];
  const imageFor = (layout) =>
    /DEPTH/.test(layout) ? depth() : /STENCIL/.test(layout) ? color({ format: "S8_UINT" }) : color();

  it.each(LAYOUT_NAMES.filter((layout) => LAYOUT_RULES[layout].usage.length > 0))(
    "%s: one flag of each group",
    (layout) => {
      const { usage, usageRule = "" } = LAYOUT_RULES[layout];
      const flags = usage.map((group) => group.at(-1));
      accepts(...moving(layout, flags, imageFor(layout)), "tiler");
      for (const flag of flags) {
        rejects(
          ...moving(
            layout,
            flags.filter((other) => other !== flag),
            imageFor(layout),
          ),
          "layout-invalid",
          new RegExp(`${flag}.*${usageRule}`),
          "tiler",
        );
      }
    },
  );

  it.each(LAYOUT_NAMES.filter(isInitialLayout))("%s: never a new layout", (layout) => {
    rejects(
      graphOf({ t: color(persistent) }),
      frame(transition("t", `GENERAL>${layout}`, "", "")),
      "layout-invalid",
      "01198",
    );
  });

  const ATTACHED = ["COLOR_ATTACHMENT", "DEPTH_STENCIL_ATTACHMENT", "INPUT_ATTACHMENT", "ATTACHMENT_FEEDBACK_LOOP"];

  it.each([
    ["STENCIL_ATTACHMENT_OPTIMAL", "08702", depthStencil(), "generic"],
    ["DEPTH_READ_ONLY_OPTIMAL", "08703", depthStencil(), "generic"],
    ["COLOR_ATTACHMENT_OPTIMAL", "other aspects", depth(), "generic"],
    ["DEPTH_STENCIL_ATTACHMENT_OPTIMAL", "other aspects", color(), "generic"],
    ["DEPTH_ATTACHMENT_OPTIMAL", "separateDepthStencilLayouts", depth(), "gcn1"],
    ["RENDERING_LOCAL_READ", "09552", color(), "generic"],
    ["ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT", "07313", color(), deviceWith({ attachmentFeedbackLoopLayout: false })],
    ["PRESENT_SRC_KHR", "presentable", color(), "generic"],
    ["SHARED_PRESENT_KHR", "shared presentable", swapchain(), "generic"],
  ])("%s: %s", (layout, saying, resource, device) => {
    rejects(...moving(layout, ATTACHED, resource), "layout-invalid", saying, device);
  });

  it("ZERO_INITIALIZED_EXT: to be left all at once", () => {
    const graph = graphOf({ t: color({ ...persistent, mips: 2, initialLayout: "ZERO_INITIALIZED_EXT" }) });
    const plan = (range) => ({
      ...looped(),
      setup: [on("graphics", transition("t", "ZERO_INITIALIZED>GENERAL", "", "", { range }))],
    });
    accepts(graph, plan({}));
    rejects(graph, plan({ levelCount: 1 }), "layout-invalid", "10768");
  });
});
