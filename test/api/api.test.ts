import {
  advise,
  check,
  compare,
  compile,
  devices,
  emit,
  emulate,
  explain,
  fix,
  InputError,
  PlanCache,
} from "passgraph";
import { describe, expect, test } from "vitest";
import { racyPlan, twoPasses, wastefulPlan, writeThenRead } from "../cli/frames.ts";
import { examples } from "../support/examples.ts";

const graph = twoPasses();

describe("the device", () => {
  const moved = { ...graph, passes: [{ ...graph.passes[0], queue: "compute" }, graph.passes[1]] };
  const plan = JSON.parse(JSON.stringify(compile(moved)));
  const lone = { extends: "single-queue", name: "lone" } as const;

  test("may be the changes to a profile, which the plan then carries", () => {
    expect(compile(graph, { device: lone })).toMatchObject({ device: "lone", profile: { queues: { graphics: {} } } });
    expect(compile(graph, { device: devices[1] }).profile).toBeUndefined();
  });

  test("of a check is the option, else the plan's profile, else the plan's device, else generic", () => {
    expect(check(moved, { ...plan, device: undefined }).ok).toBe(true);
    expect(check(moved, { ...plan, device: "single-queue" }).ok).toBe(false);
    expect(check(moved, { ...plan, device: "generic", profile: lone }).ok).toBe(false);
    expect(check(moved, { ...plan, profile: lone }, { device: "generic" }).ok).toBe(true);
  });

  test("of a run is chosen in the same way", () => {
    expect(emulate(graph).device).toBe("generic");
    expect(emulate(graph, compile(graph, { device: lone })).device).toBe("lone");
    expect(emulate(graph, undefined, { device: "tiler", frames: 1 })).toMatchObject({ device: "tiler", frames: 1 });
  });
});

test("advice is followed by fix, which leaves its input alone", () => {
  const before = structuredClone(wastefulPlan);
  expect(advise(writeThenRead, wastefulPlan)).not.toEqual([]);
  const fixed = fix(writeThenRead, wastefulPlan);
  expect([check(writeThenRead, fixed).ok, advise(writeThenRead, fixed), wastefulPlan]).toEqual([true, [], before]);
});

test("compare reports where a graph does not compile, and goes on", () => {
  const { graph: video } = examples.find(({ name }) => name === "video") as (typeof examples)[0];
  const blind = { extends: "generic", name: "blind", queues: { "video-decode": null } } as const;
  expect(compare(video, { devices: [blind, "generic"], strategies: ["minimal"] })).toMatchObject({
    rows: [{ device: "generic", ok: true, stats: compile(video).stats }],
    refusals: [{ device: "blind", strategy: "minimal" }],
  });
});

test("the cache remembers a frozen graph, on a custom device too", () => {
  const { graph: frozen } = examples.find(({ name }) => name === "taa") as (typeof examples)[0];
  const device = Object.freeze({ extends: "rdna" as const });
  const cache = new PlanCache();
  expect(cache.compile(frozen, { device })).toBe(cache.compile(frozen, { device }));
  expect(cache.compile(frozen, { device }).device).toBe("custom rdna");
  expect(cache.compile(graph)).not.toBe(cache.compile(graph));
});

test.each<[string, () => unknown]>([
  ["graph", () => compile(null as never)],
  ["options", () => compile(graph, null as never)],
  ["options", () => compile(graph, "rdna" as never)],
  ["options", () => compile(graph, { reorderr: true } as never)],
  ["options", () => new PlanCache().compile(graph, null as never)],
  ["device", () => compile(graph, { device: null as never })],
  ["device", () => explain(graph, "draw", { device: { limits: { imageAlignment: 3 } } })],
  ["plan", () => check(graph, undefined)],
  ["plan", () => fix(writeThenRead, racyPlan)],
  ["plan", () => check(writeThenRead, { ...racyPlan, device: "mine" })],
  ["options", () => check(writeThenRead, racyPlan, { devise: "rdna" } as never)],
  ["options", () => emulate(graph, undefined, { sed: 1 } as never)],
  ["options", () => emit(graph, "pdf" as never)],
  ["options", () => compare(graph, { devices: [] })],
  ["options", () => compare(graph, { strategies: ["best" as never] })],
])("a bad %s is an InputError (%#)", (input, call) => {
  expect(call).toThrow(InputError);
  expect(call).toThrow(expect.objectContaining({ input }));
});
