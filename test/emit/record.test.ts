import v8 from "node:v8";
import { expect, test } from "vitest";
import { type RecordedDependency, type Recorder, record } from "../../src/emit/record.ts";
import { resolveGraph } from "../../src/graph/resolve.ts";
import type { Graph } from "../../src/graph/types.ts";
import { compile } from "../../src/passes/compile.ts";
import { readPlan } from "../../src/plan/read.ts";
import type { Plan } from "../../src/plan/types.ts";
import { examples } from "../support/examples.ts";

const graph: Graph = {
  version: 1,
  resources: { noise: { type: "image", format: "R8_UNORM", size: [8, 8], mips: 2, lifetime: "persistent" } },
  passes: [
    { name: "make", kind: "compute", queue: "compute", uses: [{ resource: "noise", as: "storage-write" }] },
    { name: "show", kind: "graphics", keep: true, uses: [{ resource: "noise", as: "sampled" }] },
  ],
};

const all = { stageMask: ["ALL_COMMANDS"] };
const move = { resource: "noise", oldLayout: "GENERAL", newLayout: "SHADER_READ_ONLY_OPTIMAL" };
const transfer = { ...move, srcQueue: "compute", dstQueue: "graphics" };
const written = { srcStageMask: ["COMPUTE_SHADER"], srcAccessMask: ["SHADER_STORAGE_WRITE"] };
const sampled = { dstStageMask: ["FRAGMENT_SHADER"], dstAccessMask: ["SHADER_SAMPLED_READ"] };

const planOf = (parts: object): Plan => readPlan({ version: 1, ...parts }, resolveGraph(graph));

const twoQueues = planOf({
  setup: [{ queue: "compute", signals: [{ semaphore: "compute", value: 3, ...all }] }],
  submissions: [
    {
      queue: "compute",
      waits: [{ semaphore: "graphics", value: 2, frame: -1, ...all }],
      commands: [
        { op: "pass", name: "make" },
        { op: "barrier", images: [{ ...transfer, ...written }] },
      ],
      signals: [{ semaphore: "compute", value: 1, ...all }],
    },
    {
      queue: "graphics",
      waits: [{ semaphore: "compute", value: 1, ...all }],
      commands: [
        { op: "barrier", images: [{ ...transfer, ...sampled }] },
        { op: "pass", name: "show" },
      ],
      signals: [{ semaphore: "graphics", value: 2, ...all }],
    },
  ],
});

const ignore = (): void => {};
const QUIET: Recorder = { beginSubmission: ignore, endSubmission: ignore, pass: ignore, pipelineBarrier: ignore };
const WITH_EVENTS: Recorder = { ...QUIET, setEvent: ignore, waitEvents: ignore, resetEvent: ignore };

function barriersOf(plan: Plan, more: Partial<Recorder> = {}): RecordedDependency[] {
  const dependencies: RecordedDependency[] = [];
  record(plan, { ...QUIET, ...more, pipelineBarrier: (dependency) => dependencies.push(dependency) });
  return dependencies;
}

test("barriers have Vulkan's own numbers", () => {
  const [release, acquire] = barriersOf(twoQueues, { families: { graphics: 4, compute: 7 } });
  expect(release.imageMemoryBarriers).toEqual([
    {
      resource: "noise",
      age: 0,
      srcStageMask: 0x800n,
      srcAccessMask: 0x400000000n,
      dstStageMask: 0n,
      dstAccessMask: 0n,
      oldLayout: 1,
      newLayout: 5,
      srcQueueFamilyIndex: 7,
      dstQueueFamilyIndex: 4,
      subresourceRange: { aspectMask: 1, baseMipLevel: 0, levelCount: 2, baseArrayLayer: 0, layerCount: 1 },
    },
  ]);
  expect(acquire.imageMemoryBarriers[0]).toMatchObject({
    dstStageMask: 0x80n,
    dstAccessMask: 0x100000000n,
    oldLayout: 1,
  });
});

test("within one real family a transfer is one transition, chained through ALL_COMMANDS", () => {
  const [release, acquire] = barriersOf(twoQueues, { families: { graphics: 0 } }).map(
    (info) => info.imageMemoryBarriers[0],
  );
  const ignored = { srcQueueFamilyIndex: 0xffffffff, dstQueueFamilyIndex: 0xffffffff };
  expect(release).toMatchObject({
    ...ignored,
    oldLayout: 1,
    newLayout: 5,
    srcStageMask: 0x800n,
    dstStageMask: 0x10000n,
  });
  expect(acquire).toMatchObject({
    ...ignored,
    oldLayout: 5,
    newLayout: 5,
    srcStageMask: 0x10000n,
    dstStageMask: 0x80n,
  });
});

test("timelines go on from setup and from frame to frame, and the first frame waits for no earlier one", () => {
  const timeline = (frame: number | "setup"): string[] => {
    const seen: string[] = [];
    const endSubmission: Recorder["endSubmission"] = ({ waits, signals }) => {
      seen.push(...waits.map(({ owner, value }) => `wait ${owner} ${value}`));
      seen.push(...signals.map(({ owner, value }) => `signal ${owner} ${value}`));
    };
    record(twoQueues, { ...QUIET, endSubmission }, frame);
    return seen;
  };
  expect(timeline("setup")).toEqual(["signal compute 3"]);
  expect(timeline(0)).toEqual(["signal compute 4", "wait compute 4", "signal graphics 2"]);
  expect(timeline(1)).toEqual(["wait graphics 2", "signal compute 5", "wait compute 5", "signal graphics 4"]);
  expect(timeline(2 ** 40)[0]).toBe(`wait graphics ${2 ** 41}`);
});

test("an image barrier's stages are restated as a memory barrier, unless that is turned off", () => {
  const images = [0, 1].map((baseMipLevel) => ({
    ...move,
    ...written,
    ...sampled,
    range: { baseMipLevel, levelCount: 1 },
  }));
  const plan = planOf({ submissions: [{ queue: "graphics", commands: [{ op: "barrier", images }] }] });
  const restated = { srcStageMask: 0x800n, srcAccessMask: 0n, dstStageMask: 0x80n, dstAccessMask: 0n };
  expect(barriersOf(plan)[0].memoryBarriers).toEqual([restated]);
  expect(barriersOf(plan, { restate: false })[0].memoryBarriers).toEqual([]);
});

test("an event is waited for with what it was set with, and needs the recorder's event methods", () => {
  const commands = [
    { op: "set-event", event: "made", images: [{ ...move, ...written, ...sampled }] },
    { op: "wait-events", events: ["made"] },
    { op: "reset-event", event: "made", stageMask: ["FRAGMENT_SHADER"] },
  ];
  const plan = planOf({ submissions: [{ queue: "graphics", commands }] });
  const calls: unknown[][] = [];
  const note = (...call: unknown[]): number => calls.push(call);
  record(plan, { ...QUIET, setEvent: note, waitEvents: note, resetEvent: note });
  expect(calls).toEqual([
    [0, expect.objectContaining({ dependencyFlags: 0 })],
    [[0], [calls[0][1]]],
    [0, 0x80n],
  ]);
  expect(() => record(plan, QUIET)).toThrow(/this plan has events/);
});

test("merged passes say where their rendering scope begins and ends", () => {
  const draw = (name: string) => ({ name, kind: "graphics", uses: [{ resource: "noise", as: "color-attachment" }] });
  const plan = compile({ ...graph, passes: [draw("a"), draw("b")] }, { device: "tiler" });
  const passes: unknown[] = [];
  record(plan, { ...QUIET, pass: (pass) => passes.push(pass) });
  expect(passes).toMatchObject([
    { name: "a", continuesRendering: false, keepsRendering: true, uses: [{ layout: 2, loadOp: 0 }] },
    { name: "b", continuesRendering: true, keepsRendering: false, uses: [{ layout: 2, storeOp: 0 }] },
  ]);
});

test("bad arguments are refused before anything is recorded", () => {
  for (const frame of [-1, 0.5, Number.NaN]) expect(() => record(twoQueues, QUIET, frame)).toThrow(/^frame: /);
  const oneFamily = { ...twoQueues, device: "tiler" };
  expect(() => record(oneFamily, { ...QUIET, families: { graphics: 0, compute: 1 } })).toThrow(/in one family/);
});

test("a frame allocates nothing", () => {
  const plans = examples.map((example) => compile(example.graph, { device: "unified", split: true }));
  const youngBytes = (): number =>
    v8.getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space")?.space_used_size as number;
  const FRAMES = 500;
  // A collection in between would make the difference negative, so that round does not count.
  const bytesPerFrame = (recorder: Recorder): number => {
    const rounds = Array.from({ length: 9 }, () => {
      const before = youngBytes();
      for (let frame = 0; frame < FRAMES; frame++) {
        for (let index = 0; index < plans.length; index++) record(plans[index], recorder, frame);
      }
      return (youngBytes() - before) / FRAMES;
    });
    return Math.min(...rounds.filter((bytes) => bytes >= 0));
  };
  const kept: unknown[] = [];
  // The measurement itself takes a few kilobytes. One object in a frame would take 16 bytes or more.
  expect(bytesPerFrame(WITH_EVENTS)).toBeLessThan(16);
  const allocating = { ...WITH_EVENTS, endSubmission: () => kept.fill([kept.length]) };
  kept.push(0);
  expect(bytesPerFrame(allocating)).toBeGreaterThan(16);
});
