// What the article on barriers and image layouts says of execution and caches, as seen in the emulator.

import { describe, expect, test } from "vitest";
import { readDevice } from "../../src/device/read.ts";
import { buffer, graphOf, image } from "../support/shorthand.ts";
import {
  alone,
  barrier,
  COLOR_WRITE,
  causes,
  corruptingDevices,
  declare,
  LOAD,
  masks,
  pass,
  run,
  SAMPLE,
  STORE,
  transition,
} from "./harness.ts";

const frameTime = (...args) => {
  const report = run(...args);
  expect(report.wrongReads).toEqual([]);
  return report.time.frameMicroseconds;
};

describe("a partial barrier", () => {
  const graph = graphOf(
    { data: buffer() },
    declare("first", "graphics", [["data", "storage-write", { stages: ["fragment"] }]], { cost: 400 }),
    declare("second", "graphics", [["data", "storage-read", { stages: ["fragment"] }]], { cost: 400 }),
  );
  const between = (step) => alone([pass("first"), step, pass("second"), barrier()]);
  const partial = between(barrier("FRAGMENT_SHADER:SHADER_STORAGE_WRITE", "FRAGMENT_SHADER:SHADER_STORAGE_READ"));
  const full = between(barrier("ALL_COMMANDS:SHADER_STORAGE_WRITE", "ALL_COMMANDS:SHADER_STORAGE_READ"));

  test("finishes sooner than a full one, because the next geometry overlaps", () => {
    expect(frameTime(graph, partial, "rdna")).toBeLessThan(frameTime(graph, full, "rdna") - 40);
    const { spans } = run(graph, partial, "rdna").timeline[0];
    const span = (name, unit) => spans.find((one) => one.name === name && one.unit === unit);
    expect(span("second", "geometry").start).toBeLessThan(span("first", "pixel").end);
    expect(span("second", "pixel").start).toBeGreaterThan(span("first", "pixel").end);
  });

  test("gains nothing on gcn1, which waits only at the top of the pipe", () => {
    expect(frameTime(graph, partial, "gcn1")).toBe(frameTime(graph, full, "gcn1"));
  });
});

describe("coherent dispatches", () => {
  const graphWith = (coherent, cost = 100) =>
    graphOf(
      { data: buffer() },
      declare("produce", "compute", [["data", "storage-write", { coherent }]], { cost: 50 }),
      declare("other", "compute", [], { cost }),
      declare("consume", "compute", [["data", "storage-read", { coherent }]], { cost: 50 }),
    );
  const order = masks("COMPUTE_SHADER", "COMPUTE_SHADER");
  const between = (before, after) => alone([pass("produce"), ...before, pass("other"), ...after, barrier()]);
  const split = between(
    [{ op: "set-event", event: "e", memory: [order] }],
    [
      { op: "wait-events", events: ["e"] },
      pass("consume"),
      { op: "reset-event", event: "e", stageMask: ["COMPUTE_SHADER"] },
    ],
  );
  const whole = between([], [{ op: "barrier", memory: [order] }, pass("consume")]);
  const none = between([], [pass("consume")]);

  test.each(["gcn1", "rdna"])("have a split barrier for nothing behind enough work, on %s", (device) => {
    const free = run(graphWith(true), none, device).time.frameMicroseconds;
    expect(frameTime(graphWith(true), split, device)).toBe(free);
    expect(frameTime(graphWith(true), whole, device)).toBeGreaterThan(free);
    const hurried = graphWith(true, 0.5);
    expect(frameTime(hurried, split, device)).toBeGreaterThan(run(hurried, none, device).time.frameMicroseconds);
  });

  test("need execution order, and nothing more", () => {
    expect(corruptingDevices(graphWith(true), split)).toEqual([]);
    expect(causes(graphWith(true), none)).toEqual(["not-yet-written"]);
    expect(causes(graphWith(false), split)).toContain("not-flushed");
  });
});

describe("from the ROPs to a texture unit", () => {
  const graph = graphOf(
    { target: image() },
    declare("draw", "graphics", [["target", "color-attachment"]]),
    declare("read", "graphics", [["target", "sampled", { stages: ["fragment"] }]]),
  );
  const enter = transition("target", "UNDEFINED", "GENERAL", masks("FRAGMENT_SHADER", COLOR_WRITE));
  const between = (step) => alone([enter, pass("draw", "GENERAL"), step, pass("read", "GENERAL")]);
  const global = between(barrier(COLOR_WRITE, SAMPLE));
  const ranged = between(transition("target", "GENERAL", "GENERAL", masks(COLOR_WRITE, SAMPLE)));

  test("data goes through memory on gcn1, and through L2 on gcn5 and rdna", () => {
    const l2Flushes = ["gcn1", "gcn5", "rdna"].map((device) => run(graph, global, device).counts.l2Flushes);
    expect(l2Flushes).toEqual([1, 0, 0]);
    expect(frameTime(graph, global, "gcn1")).toBeGreaterThan(frameTime(graph, global, "gcn5"));
  });

  test("a ranged barrier is cheaper than a global one only where caches can work on a range", () => {
    const unranged = readDevice({ extends: "gcn1", hardware: { caches: { ranged: false } } });
    expect(frameTime(graph, ranged, "gcn1")).toBeLessThan(frameTime(graph, global, "gcn1"));
    expect(frameTime(graph, ranged, unranged)).toBe(frameTime(graph, global, unranged));
  });

  test("each half of the cache control is needed", () => {
    expect(corruptingDevices(graph, global)).toEqual([]);
    expect(causes(graph, between(barrier("COLOR_ATTACHMENT_OUTPUT", SAMPLE)), "gcn5")).toEqual(["not-flushed"]);
    expect(causes(graph, between(barrier(COLOR_WRITE, "FRAGMENT_SHADER")), "gcn5")).toEqual(["stale-cache"]);
  });
});

describe("a faulty plan is harmless on some devices and corrupts on others", () => {
  const graph = graphOf(
    { data: buffer(), other: buffer() },
    declare("fill", "compute", [
      ["data", "storage-write"],
      ["other", "storage-write"],
    ]),
    declare("draw", "graphics", [["data", "storage-read", { stages: ["vertex"] }]]),
  );
  const between = (step) => alone([pass("fill"), step, pass("draw"), barrier()]);

  test("a destination stage that is too late, where waits are at the top of the pipe", () => {
    const late = between(barrier(STORE, "FRAGMENT_SHADER:SHADER_STORAGE_READ"));
    expect(corruptingDevices(graph, late)).toEqual(["generic", "single-queue", "rdna", "tiler", "unified"]);
  });

  test("a barrier on the wrong buffer, where every flush is global", () => {
    const wrong = between({
      op: "barrier",
      buffers: [{ resource: "other", ...masks(STORE, "VERTEX_SHADER:SHADER_STORAGE_READ") }],
    });
    expect(corruptingDevices(graph, wrong)).toEqual(["generic", "single-queue", "gcn1", "gcn3", "unified"]);
  });

  test("the right barrier corrupts nowhere", () => {
    expect(corruptingDevices(graph, between(barrier(STORE, `VERTEX_SHADER|${LOAD}`)))).toEqual([]);
  });
});

describe("on a tiler", () => {
  const size = [1920, 1080];
  const graph = graphOf(
    { albedo: image({ size }), lit: image({ size, lifetime: "persistent" }) },
    declare("g-buffer", "graphics", [["albedo", "color-attachment", { load: "clear" }]]),
    declare("light", "graphics", [
      ["albedo", "input-attachment"],
      ["lit", "color-attachment", { load: "clear" }],
    ]),
  );
  const LOCAL = "RENDERING_LOCAL_READ";
  const local = masks(COLOR_WRITE, "FRAGMENT_SHADER:INPUT_ATTACHMENT_READ");
  const planWith = (steps, merged, ops = {}) =>
    alone([
      transition("albedo", "UNDEFINED", LOCAL),
      transition("lit", "UNDEFINED", "COLOR_ATTACHMENT_OPTIMAL"),
      pass("g-buffer", { layout: LOCAL, storeOp: merged ? "DONT_CARE" : "STORE" }),
      ...steps,
      { ...pass("light", LOCAL, ops), continuesRendering: merged },
    ]);
  const byRegion = { op: "barrier", memory: [local], dependencyFlags: ["BY_REGION"] };
  const plain = { op: "barrier", memory: [local] };
  const traffic = (plan) => {
    const { ok, counts, time } = run(graph, plan, "tiler");
    expect(ok).toBe(true);
    return { loads: counts.tileLoadBytes, stores: counts.tileStoreBytes, time: time.frameMicroseconds };
  };

  test("a by-region dependency keeps the G-buffer on chip", () => {
    const [merged, interrupted, apart] = [
      planWith([byRegion], true),
      planWith([plain], true),
      planWith([byRegion], false),
    ].map(traffic);
    expect(merged.loads).toBe(0);
    expect(interrupted.loads).toBeGreaterThan(0);
    expect(interrupted.stores).toBeGreaterThan(merged.stores);
    expect(apart.stores).toBeGreaterThan(merged.stores);
    expect(merged.time).toBeLessThan(Math.min(interrupted.time, apart.time));
  });

  test("the input attachment still needs that dependency", () => {
    expect(causes(graph, planWith([], true), "tiler")).not.toEqual([]);
  });

  test("a clear saves the tile load that LOAD makes", () => {
    expect(traffic(planWith([byRegion], true, { loadOp: "LOAD" })).loads).toBeGreaterThan(0);
  });
});
