// The Vulkan Guide's synchronization examples (The Khronos Group, CC-BY-4.0), numbered in its order, each as a graph.
// Where the Guide's masks are wider than they need be, the bound here is the narrower one.
import { describe, expect, test } from "vitest";
import { checkPlan } from "../../src/check/check.ts";
import { resolveDevice } from "../../src/device/resolve.ts";
import { resolveGraph } from "../../src/graph/resolve.ts";
import { compile } from "../../src/passes/compile.ts";
import type { CompileOptions } from "../../src/passes/options.ts";
import type { BarrierCommand, Command, MemoryBarrier, Plan } from "../../src/plan/types.ts";

const [CS, VS, FS] = ["COMPUTE_SHADER", "VERTEX_SHADER", "FRAGMENT_SHADER"];
const [EARLY, LATE, OUTPUT] = ["EARLY_FRAGMENT_TESTS", "LATE_FRAGMENT_TESTS", "COLOR_ATTACHMENT_OUTPUT"];
const [COLOR_LAYOUT, DEPTH_LAYOUT] = ["COLOR_ATTACHMENT_OPTIMAL", "DEPTH_STENCIL_ATTACHMENT_OPTIMAL"];
const [READ_ONLY, TARGET] = ["SHADER_READ_ONLY_OPTIMAL", "TRANSFER_DST_OPTIMAL"];

/** One side of a barrier: its stages and its accesses. */
type Side = readonly [stages: string[], accesses: string[]];
const NOTHING: Side = [[], []];
const STORED: Side = [[CS], ["SHADER_STORAGE_WRITE"]];
const LOADED: Side = [[CS], ["SHADER_STORAGE_READ"]];
const DRAWN: Side = [[OUTPUT], ["COLOR_ATTACHMENT_WRITE"]];
const DEPTH_STORED: Side = [[LATE], ["DEPTH_STENCIL_ATTACHMENT_WRITE"]];
const COPIED: Side = [["COPY"], ["TRANSFER_WRITE"]];
const FETCHED: Side = [["VERTEX_ATTRIBUTE_INPUT"], ["VERTEX_ATTRIBUTE_READ"]];
const INPUT: Side = [[FS], ["INPUT_ATTACHMENT_READ"]];
const sampledIn = (stage: string): Side => [[stage], ["SHADER_SAMPLED_READ"]];

const BUFFER = { type: "buffer", size: 1024 };
const IMAGE = { type: "image", format: "R8G8B8A8_UNORM", size: [64, 64] };
const DEPTH = { ...IMAGE, format: "D32_SFLOAT" };
const kept = (resource: object) => ({ ...resource, lifetime: "persistent" });

type Step = { kind: string; queue?: string; cost?: number; uses: object[] };
const of = (as: string, fields: object = {}) => ({ resource: "a", as, ...fields });
const step =
  (kind: string) =>
  (...uses: object[]): Step => ({ kind, uses });
const [dispatch, draw, transfer, host] = ["compute", "graphics", "transfer", "host"].map(step);
const on = (queue: string, pass: Step): Step => ({ ...pass, queue });

const WRITE = dispatch(of("storage-write"));
const READ = dispatch(of("storage-read"));
const DRAW_COLOR = draw(of("color-attachment", { load: "clear" }));
const DRAW_DEPTH = draw(of("depth-stencil-attachment", { load: "clear" }));
const SAMPLE = draw(of("sampled", { stages: ["fragment"] }));
const UPLOAD = transfer(of("copy-dst", { discard: true }));
const READ_IN_PLACE = draw(of("input-attachment"), { resource: "b", as: "color-attachment", load: "clear" });

/** Names the passes "0", "1" and so on. A barrier only counts as tight once the checker has accepted the plan. */
function planOf(resources: object, steps: Step[], options: CompileOptions = {}): Plan {
  const graph = {
    version: 1,
    resources,
    passes: steps.map((pass, index) => ({ name: `${index}`, keep: true, ...pass })),
  };
  const plan = compile(graph, { alias: false, reorder: false, ...options });
  expect(checkPlan(resolveGraph(graph), plan, resolveDevice(options.device)).problems).toEqual([]);
  return plan;
}

/** What stands on a pass's queue between it and the pass or frame edge on one side. */
function beside(plan: Plan, name: string, side: "before" | "after"): Command[] {
  const isIt = (command: Command) => command.op === "pass" && command.name === name;
  const queue = plan.submissions.find(({ commands }) => commands.some(isIt))?.queue;
  const all = plan.submissions.filter((submission) => submission.queue === queue).flatMap(({ commands }) => commands);
  const outward = side === "after" ? all : all.toReversed();
  const rest = outward.slice(outward.findIndex(isIt) + 1);
  const next = rest.findIndex(({ op }) => op === "pass");
  return next < 0 ? rest : rest.slice(0, next);
}

/** Expects one command, whose entries are all in one list and ask for nothing beyond `src` and `dst`. */
function expectBarrier(commands: Command[], list: "memory" | "images" | "buffers", src: Side, dst: Side, fields = {}) {
  expect(commands).toHaveLength(1);
  const { memory, images, buffers } = commands[0] as BarrierCommand;
  const entries: MemoryBarrier[] = { memory, images, buffers }[list];
  expect(entries).toEqual([...memory, ...images, ...buffers]);
  expect(entries).toHaveLength(1);
  const [entry] = entries;
  const masks = [entry.srcStageMask, entry.srcAccessMask, entry.dstStageMask, entry.dstAccessMask];
  const surplus = [...src, ...dst].flatMap((bound, index) => masks[index].filter((bit) => !bound.includes(bit)));
  expect(surplus).toEqual([]);
  expect(entry).toMatchObject(fields);
}

const moving = (oldLayout: string, newLayout: string) => ({ oldLayout, newLayout });

describe("one global barrier", () => {
  const halves = [0, 512].map((offset) => dispatch(of("storage-write", { bytes: { offset, size: 512 } })));
  const ofB = (as: string) => ({ resource: "b", as });

  // biome-ignore format: a table reads best one row a line
  test.each<[string, object, Step[], number, Side, Side]>([
    ["1: a dispatch reads a dispatch's buffer", { a: BUFFER }, [WRITE, READ], 1, STORED, LOADED],
    ["2: a dispatch overwrites what one read", { a: kept(BUFFER) }, [READ, WRITE], 1, [[CS], []], [[CS], []]],
    ["3: a dispatch reads a dispatch's image", { a: IMAGE }, [WRITE, READ], 1, STORED, LOADED],
    ["4: two dispatches write halves of a buffer", { a: BUFFER }, [...halves, READ], 2, STORED, LOADED],
    ["5: two dispatches write two buffers", { a: BUFFER, b: BUFFER }, [WRITE, dispatch(ofB("storage-write")), dispatch(of("storage-read"), ofB("storage-read"))], 2, STORED, LOADED],
    ["6: indices", { a: BUFFER }, [WRITE, draw(of("index"))], 1, STORED, [["INDEX_INPUT"], ["INDEX_READ"]]],
    ["7: indices, and uniforms of a later dispatch", { a: BUFFER }, [WRITE, draw(of("index")), dispatch(of("uniform"))], 1, STORED, [["INDEX_INPUT", CS], ["INDEX_READ", "UNIFORM_READ"]]],
    ["8: an indirect draw", { a: BUFFER }, [WRITE, draw(of("indirect"))], 1, STORED, [["DRAW_INDIRECT"], ["INDIRECT_COMMAND_READ"]]],
    ["10: a texel buffer, as indirect arguments and uniforms", { a: BUFFER }, [dispatch(of("storage-write", { texel: true })), draw(of("indirect"), of("uniform", { stages: ["fragment"] }))], 1, STORED, [["DRAW_INDIRECT", FS], ["INDIRECT_COMMAND_READ", "UNIFORM_READ"]]],
    ["20b: uploaded vertices", { a: BUFFER }, [UPLOAD, draw(of("vertex"))], 1, COPIED, FETCHED],
  ])("%s", (_, resources, steps, consumer, src, dst) => {
    const plan = planOf(resources, steps);
    expectBarrier(beside(plan, `${consumer}`, "before"), "memory", src, dst);
    const others = [...steps.keys()].filter((index) => index > 0 && index !== consumer);
    expect(others.flatMap((index) => beside(plan, `${index}`, "before"))).toEqual([]);
  });
});

describe("one image barrier", () => {
  const sample = dispatch(of("sampled"));
  // It is given away at the end, so that no use from an earlier frame is pending on it.
  const fresh = { ...IMAGE, lifetime: "imported", initial: { layout: "UNDEFINED" }, final: { queue: "external" } };

  // biome-ignore format: a table reads best one row a line
  test.each<[string, object, Step[], Side, Side, string, string]>([
    ["9: a draw samples a dispatch's image", IMAGE, [WRITE, SAMPLE], STORED, sampledIn(FS), "GENERAL", READ_ONLY],
    ["11: a dispatch samples a colour attachment", IMAGE, [DRAW_COLOR, sample], DRAWN, sampledIn(CS), COLOR_LAYOUT, READ_ONLY],
    ["12: a dispatch samples a depth attachment", DEPTH, [DRAW_DEPTH, sample], DEPTH_STORED, sampledIn(CS), DEPTH_LAYOUT, READ_ONLY],
    ["14: a draw samples a depth attachment", DEPTH, [DRAW_DEPTH, SAMPLE], DEPTH_STORED, sampledIn(FS), DEPTH_LAYOUT, READ_ONLY],
    ["16: a draw samples a colour attachment", IMAGE, [DRAW_COLOR, SAMPLE], DRAWN, sampledIn(FS), COLOR_LAYOUT, READ_ONLY],
    ["17: a vertex shader samples a colour attachment", IMAGE, [DRAW_COLOR, draw(of("sampled", { stages: ["vertex"] }))], DRAWN, sampledIn(VS), COLOR_LAYOUT, READ_ONLY],
    ["18: a sampled image is cleared and drawn to", kept(IMAGE), [SAMPLE, DRAW_COLOR], [[FS], []], DRAWN, "UNDEFINED", COLOR_LAYOUT],
    ["18: a sampled image is loaded and drawn to", kept(IMAGE), [SAMPLE, draw(of("color-attachment"))], [[FS], []], [[OUTPUT], ["COLOR_ATTACHMENT_READ", "COLOR_ATTACHMENT_WRITE"]], READ_ONLY, COLOR_LAYOUT],
    ["19: a depth buffer is cleared again in the next frame", DEPTH, [DRAW_DEPTH], DEPTH_STORED, [[EARLY], ["DEPTH_STENCIL_ATTACHMENT_WRITE"]], "UNDEFINED", DEPTH_LAYOUT],
    ["22a: a new image is uploaded to", fresh, [UPLOAD], NOTHING, COPIED, "UNDEFINED", TARGET],
    ["22b: a draw samples an upload", IMAGE, [UPLOAD, SAMPLE], COPIED, sampledIn(FS), TARGET, READ_ONLY],
  ])("%s", (_, a, steps, src, dst, oldLayout, newLayout) => {
    const commands = beside(planOf({ a }, steps), `${steps.length - 1}`, "before");
    expectBarrier(commands, "images", src, dst, moving(oldLayout, newLayout));
  });
});

// biome-ignore format: a table reads best one row a line
describe.each<[string, object, Step, Side, string]>([
  ["13: depth as an input attachment", DEPTH, DRAW_DEPTH, [[EARLY, LATE], ["DEPTH_STENCIL_ATTACHMENT_WRITE"]], DEPTH_LAYOUT],
  ["15: colour as an input attachment", IMAGE, DRAW_COLOR, DRAWN, COLOR_LAYOUT],
])("%s", (_, a, producer, src, layout) => {
  test("is a by-region barrier inside one rendering scope, with local read", () => {
    const plan = planOf({ a, b: IMAGE }, [producer, READ_IN_PLACE], { device: "tiler" });
    expectBarrier(beside(plan, "1", "before"), "memory", src, INPUT);
    expect(plan.submissions[0].commands.slice(-2)).toMatchObject([
      { dependencyFlags: ["BY_REGION"] },
      { continuesRendering: true, uses: [{ layout: "RENDERING_LOCAL_READ" }, {}] },
    ]);
  });

  test("is a transition between two scopes, without it", () => {
    const plan = planOf({ a }, [producer, draw(of("input-attachment"))]);
    expectBarrier(beside(plan, "1", "before"), "images", src, INPUT, moving(layout, READ_ONLY));
  });
});

describe("the host", () => {
  test.each([
    ["20a: a copy reads a staging buffer", transfer(of("copy-src"))],
    ["21: a draw reads mapped vertices", draw(of("vertex"))],
  ])("%s after a flush and no barrier", (_, consumer) => {
    const plan = planOf({ a: kept(BUFFER) }, [host(of("host-write")), consumer]);
    expect(plan.stats.barriers).toBe(0);
    expect(plan.submissions).toMatchObject([{ queue: "host", commands: [{ uses: [{ flush: true }] }] }, { waits: [] }]);
  });

  test("23: it reads a dispatch's result after a barrier, a wait and an invalidate", () => {
    const plan = planOf({ a: BUFFER }, [WRITE, host(of("host-read"))]);
    expectBarrier(beside(plan, "0", "after"), "memory", STORED, [["HOST"], ["HOST_READ"]]);
    expect(plan.submissions[1]).toMatchObject({
      waits: [{ semaphore: "graphics" }],
      commands: [{ uses: [{ invalidate: true }] }],
    });
  });
});

/** A release and an acquire have no stage, so the semaphore between them must cover all commands at both ends. */
function expectFullSemaphore(plan: Plan, from: string, to: string) {
  const all = { semaphore: from, stageMask: ["ALL_COMMANDS"] };
  expect(plan.submissions.findLast(({ queue }) => queue === from)?.signals).toMatchObject([all]);
  expect(plan.submissions.find(({ queue }) => queue === to)?.waits).toMatchObject([all]);
}

describe("two queues", () => {
  const handed = { srcQueue: "transfer", dstQueue: "graphics" };

  test("20c, 20d: uploaded vertices change family", () => {
    const plan = planOf({ a: BUFFER }, [on("transfer", UPLOAD), draw(of("vertex"))]);
    expectBarrier(beside(plan, "0", "after"), "buffers", COPIED, NOTHING, handed);
    expectBarrier(beside(plan, "1", "before"), "buffers", NOTHING, FETCHED, handed);
    expectFullSemaphore(plan, "transfer", "graphics");
  });

  test("22c, 22d: an uploaded image changes family and layout at once", () => {
    const plan = planOf({ a: IMAGE }, [on("transfer", UPLOAD), SAMPLE]);
    const fields = { ...handed, ...moving(TARGET, READ_ONLY) };
    expectBarrier(beside(plan, "0", "after"), "images", COPIED, NOTHING, fields);
    expectBarrier(beside(plan, "1", "before"), "images", NOTHING, sampledIn(FS), fields);
    expectFullSemaphore(plan, "transfer", "graphics");
  });

  // The tiler's graphics and compute queues are of one family.
  test("24: with no layout to change, the semaphore is enough", () => {
    const plan = planOf({ a: BUFFER }, [on("compute", WRITE), READ], { device: "tiler" });
    expect(plan.stats.barriers).toBe(0);
    expect(plan.submissions[1].waits).toEqual([{ semaphore: "compute", value: 1, stageMask: [CS] }]);
  });

  // The Guide shows the transition before the signal, and after the wait. Either will do, and the compiler takes the second.
  test("25, 26: one transition beside the semaphore, chained to the wait's stage", () => {
    const plan = planOf({ a: IMAGE }, [on("compute", WRITE), dispatch(of("sampled"))], { device: "tiler" });
    expect(beside(plan, "0", "after")).toEqual([]);
    expect(plan.submissions[1].waits).toEqual([{ semaphore: "compute", value: 1, stageMask: [CS] }]);
    expectBarrier(beside(plan, "1", "before"), "images", [[CS], []], sampledIn(CS), moving("GENERAL", READ_ONLY));
  });
});

describe("a swapchain", () => {
  const present = (presentQueue: string) => {
    const plan = planOf({ a: { ...IMAGE, lifetime: "swapchain", presentQueue } }, [
      draw(of("color-attachment", { load: "dont-care" })),
    ]);
    expect(plan.submissions[0].waits).toEqual([{ semaphore: "acquire:a", stageMask: [OUTPUT] }]);
    expectBarrier(beside(plan, "0", "before"), "images", [[OUTPUT], []], DRAWN, moving("UNDEFINED", COLOR_LAYOUT));
    return plan;
  };
  const toPresent = moving(COLOR_LAYOUT, "PRESENT_SRC_KHR");

  test("27a, 27b: drawn and presented on one queue", () => {
    const plan = present("graphics");
    expectBarrier(beside(plan, "0", "after"), "images", DRAWN, [[OUTPUT], []], toPresent);
    expect(plan.submissions).toMatchObject([{ signals: [{ semaphore: "present:a", stageMask: [OUTPUT] }] }]);
  });

  // The Guide signals at COLOR_ATTACHMENT_OUTPUT after the release, which does not cover it [synchronization-queue-transfers].
  test("28a, 28b, 28c: presented by another family", () => {
    const plan = present("compute");
    const fields = { ...toPresent, srcQueue: "graphics", dstQueue: "compute" };
    expect(plan.stats.ownershipTransfers).toBe(1);
    expectBarrier(beside(plan, "0", "after"), "images", DRAWN, NOTHING, fields);
    expectBarrier(plan.submissions[1].commands, "images", NOTHING, NOTHING, fields);
    expectFullSemaphore(plan, "graphics", "compute");
    expect(plan.submissions[1].signals).toEqual([{ semaphore: "present:a", stageMask: ["ALL_COMMANDS"] }]);
  });
});

test("1, split: with work between them, the same masks go into an event", () => {
  const plan = planOf({ a: BUFFER }, [WRITE, { ...dispatch(), cost: 1000 }, READ], { device: "rdna" });
  expectBarrier(beside(plan, "0", "after"), "memory", STORED, LOADED);
  expect(beside(plan, "0", "after")).toMatchObject([{ op: "set-event" }]);
  expect(beside(plan, "2", "before").at(-1)).toMatchObject({ op: "wait-events" });
});

test("29: the full barrier for debugging is the `full` strategy", () => {
  const everything = { StageMask: ["ALL_COMMANDS"], AccessMask: ["MEMORY_READ", "MEMORY_WRITE"] };
  const [command] = beside(planOf({ a: BUFFER }, [WRITE, READ], { strategy: "full" }), "1", "before");
  expect((command as BarrierCommand).memory).toContainEqual({
    srcStageMask: everything.StageMask,
    srcAccessMask: everything.AccessMask,
    dstStageMask: everything.StageMask,
    dstAccessMask: everything.AccessMask,
  });
});
