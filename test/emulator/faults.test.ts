// Each part of the synchronization model: the right plan is clean, and the plan without one piece is not.

import { describe, expect, test } from "vitest";
import { buffer, graphOf, image } from "../support/shorthand.ts";
import {
  ANYTHING,
  alone,
  barrier,
  causes,
  corruptingDevices,
  declare,
  LOAD,
  masks,
  on,
  pass,
  planOf,
  run,
  STORE,
  timeline,
  transition,
} from "./harness.ts";

const COLOR = "COLOR_ATTACHMENT_OPTIMAL";
const DEPTH = "DEPTH_STENCIL_ATTACHMENT_OPTIMAL";

const produceAndConsume = (fields = {}, consumer = {}) =>
  graphOf(
    { data: buffer(fields) },
    declare("produce", "compute", [["data", "storage-write", { discard: true }]]),
    declare("consume", "compute", [["data", "storage-read"]], consumer),
  );

test("the next frame overtakes a read that nothing waits for", () => {
  const commands = [pass("produce"), barrier(STORE, LOAD), pass("consume")];
  expect(causes(produceAndConsume(), alone(commands))).toEqual(["overwritten"]);
  expect(causes(produceAndConsume(), alone(commands), "generic", { frames: 1 })).toEqual([]);
  expect(
    corruptingDevices(produceAndConsume(), alone([...commands, barrier("COMPUTE_SHADER", "COMPUTE_SHADER")])),
  ).toEqual([]);
});

test("a wrong read names its pass, resource, range, frames and cause, ahead of what follows from it", () => {
  const graph = graphOf(
    { data: buffer(), result: buffer({ lifetime: "persistent" }) },
    declare("produce", "compute", [["data", "storage-write"]]),
    declare("consume", "compute", [
      ["data", "storage-read"],
      ["result", "storage-write"],
    ]),
  );
  const half = { op: "barrier", buffers: [{ resource: "data", size: 256, ...masks(STORE, LOAD) }] };
  const { ok, wrongReads } = run(graph, alone([pass("produce"), half, pass("consume"), barrier()]));
  expect(ok).toBe(false);
  expect(wrongReads).toEqual([
    {
      pass: "consume",
      resource: "data",
      offset: 256,
      size: 768,
      frames: [0, 1, 2],
      cause: "not-flushed",
      message: 'Pass "consume" found wrong data in "data" (bytes 256–1023): what "produce" wrote was still in a cache.',
    },
    expect.objectContaining({ pass: "(end of frame)", resource: "result", cause: "inherited" }),
  ]);
});

test("entries of one command do not chain, and two commands do", () => {
  const steps = [masks(STORE, "COPY"), masks("COPY", LOAD)];
  const between = (commands) => alone([pass("produce"), ...commands, pass("consume"), barrier()]);
  expect(causes(produceAndConsume(), between([{ op: "barrier", memory: steps }]))).not.toEqual([]);
  expect(causes(produceAndConsume(), between(steps.map((step) => ({ op: "barrier", memory: [step] }))))).toEqual([]);
});

test("a fault that needs a flag shows only in frames that have it", () => {
  const graph = produceAndConsume({}, { when: "debug" });
  const plan = alone([pass("produce"), pass("consume"), barrier()]);
  expect(causes(graph, plan, "generic", { flags: { debug: false } })).toEqual([]);
  expect(run(graph, plan, "generic", { flags: { debug: [false, true] }, frames: 4 }).wrongReads[0].frames).toEqual([
    1, 3,
  ]);
  expect(causes(graph, plan)).not.toEqual([]);
});

test("history is read from the copy that the previous frame wrote", () => {
  const graph = graphOf(
    { sum: buffer({ history: 1 }) },
    declare("add", "compute", [
      ["sum", "storage-read", { frame: -1 }],
      ["sum", "storage-write", { discard: true }],
    ]),
  );
  const covering = (frame) =>
    alone([{ op: "barrier", buffers: [{ resource: "sum", frame, ...masks(STORE, LOAD) }] }, pass("add")]);
  expect(causes(graph, covering(-1))).toEqual([]);
  expect(causes(graph, covering(0))).toContain("not-flushed");
});

describe("two queues", () => {
  const graph = produceAndConsume();
  const handOver = {
    op: "barrier",
    buffers: [{ resource: "data", srcQueue: "compute", dstQueue: "graphics", ...masks(STORE, LOAD) }],
  };
  const plan = ({ transfer = [handOver], waits = [timeline("compute")], back = -1 } = {}) =>
    planOf([
      on("compute", [pass("produce"), ...transfer], {
        waits: [timeline("graphics", 1, { frame: back })],
        signals: [timeline("compute")],
      }),
      on("graphics", [...transfer, pass("consume")], { waits, signals: [timeline("graphics")] }),
    ]);

  test("need their semaphore, and fold onto one where the device has no other", () => {
    expect(corruptingDevices(graph, plan())).toEqual([]);
    expect(causes(graph, plan({ waits: [] }))).not.toEqual([]);
    expect(run(graph, plan(), "single-queue").timeline.map(({ queue }) => queue)).toEqual(["graphics"]);
  });

  test("need an ownership transfer, but for one family or maintenance9", () => {
    expect(causes(graph, plan({ transfer: [] }))).toEqual(["not-owned"]);
    expect(causes(graph, plan({ transfer: [] }), "single-queue")).toEqual([]);
    expect(causes(graph, plan({ transfer: [] }), "unified")).toEqual([]);
  });

  test("deadlock when each waits for the other, or for a value that never comes", () => {
    const circle = run(graph, plan({ back: 0 }));
    expect(circle).toMatchObject({ ok: false, time: { frameMicroseconds: 0 } });
    expect(circle.deadlocks.map(({ queue }) => queue)).toEqual(["compute", "graphics"]);
    const [first] = run(graph, plan({ waits: [timeline("compute", 2)] })).deadlocks;
    expect(first.message).toBe('The graphics queue waits for ever for "compute" to reach 2, which nothing signals.');
  });

  test("overlap on the clock", () => {
    const busy = graphOf({}, declare("a", "compute", [], { cost: 100 }), declare("b", "compute", [], { cost: 100 }));
    expect(run(busy, alone([pass("a"), pass("b")])).time.frameMicroseconds).toBe(200);
    expect(run(busy, planOf([on("graphics", [pass("a")]), on("compute", [pass("b")])])).time.frameMicroseconds).toBe(
      150,
    );
  });
});

describe("an event", () => {
  const set = { op: "set-event", event: "e", memory: [masks(STORE, LOAD)] };
  const wait = { op: "wait-events", events: ["e"] };
  const reset = { op: "reset-event", event: "e", stageMask: ["COMPUTE_SHADER"] };
  const plan = (before, after) => alone([pass("produce"), ...before, pass("consume"), ...after, barrier()]);

  test("that is not reset orders nothing once its instance comes round again", () => {
    expect(corruptingDevices(produceAndConsume(), plan([set, wait], [reset]))).toEqual([]);
    expect(run(produceAndConsume(), plan([set, wait], [])).wrongReads[0].frames).toEqual([2]);
  });

  test("that is never set hangs its queue", () => {
    expect(causes(produceAndConsume(), plan([wait], []))).toEqual(["deadlock"]);
  });
});

test("a write destroys what shares its memory, or its page if only one is linear", () => {
  const graph = graphOf(
    { data: buffer(), target: image() },
    declare("produce", "compute", [["data", "storage-write"]]),
    declare("draw", "graphics", [["target", "color-attachment"]]),
    declare("consume", "compute", [["data", "storage-read"]]),
  );
  const commands = [pass("produce"), barrier(), transition("target", "UNDEFINED", COLOR), pass("draw"), barrier()];
  const placedAt = (offset) =>
    alone([...commands, pass("consume"), barrier()], {
      data: { memory: { heap: 0, offset: 0, size: 1100 } },
      target: { memory: { heap: 0, offset, size: 16384 } },
    });
  expect([0, 1280, 2048].map((offset) => causes(graph, placedAt(offset)))).toEqual([["aliased"], ["aliased"], []]);
});

describe("the host", () => {
  const graph = graphOf(
    { data: buffer({ lifetime: "persistent" }) },
    declare("write", "host", [["data", "host-write"]]),
    declare("edit", "compute", [["data", "storage-read-write"]]),
    declare("read", "host", [["data", "host-read"]]),
  );
  const plan = ({ toHost = [barrier(STORE, "HOST:HOST_READ")], flush = true, invalidate = true } = {}) =>
    planOf([
      on("host", [pass("write", { flush })]),
      on("graphics", [pass("edit"), ...toHost], { signals: [timeline("graphics")] }),
      on("host", [pass("read", { invalidate })], { waits: [timeline("graphics")] }),
    ]);

  test("needs a barrier that names it, and its own flush and invalidation", () => {
    expect(corruptingDevices(graph, plan())).toEqual([]);
    expect(causes(graph, plan({ toHost: [barrier()] }))).toContain("not-flushed");
    expect(causes(graph, plan({ flush: false }))).toContain("not-flushed");
    expect(causes(graph, plan({ invalidate: false }))).toContain("stale-cache");
  });
});

describe("a swapchain image", () => {
  const graph = graphOf(
    { screen: image({ lifetime: "swapchain" }) },
    declare("draw", "graphics", [["screen", "color-attachment"]]),
  );
  const binary = (semaphore) => [{ semaphore, stageMask: ["ALL_COMMANDS"] }];
  const plan = ({
    waits = binary("acquire:screen"),
    signals = binary("present:screen"),
    last = "PRESENT_SRC_KHR",
  } = {}) =>
    planOf([
      on("graphics", [transition("screen", "UNDEFINED", COLOR), pass("draw"), transition("screen", COLOR, last)], {
        waits,
        signals,
      }),
    ]);

  test("is on screen until it is acquired, and must reach the display decompressed", () => {
    expect(corruptingDevices(graph, plan())).toEqual([]);
    expect(run(graph, plan({ waits: [] })).wrongReads[0].pass).toBe("(presentation)");
    expect(causes(graph, plan({ last: "GENERAL" }), "gcn3")).toEqual(["compressed"]);
    expect(causes(graph, plan({ signals: [] }))).toEqual(["deadlock"]);
  });
});

describe("an import", () => {
  const imported = (sides) =>
    graphOf(
      { data: buffer({ lifetime: "imported", ...sides }) },
      declare("edit", "compute", [["data", "storage-read-write"]]),
    );

  test("has its owner's accesses on each side", () => {
    const graph = imported({ initial: { as: "copy-dst" }, final: { as: "vertex" } });
    const wrongReader = (commands) => run(graph, alone(commands)).wrongReads[0]?.pass;
    expect(wrongReader([barrier(), pass("edit"), barrier()])).toBeUndefined();
    expect(wrongReader([pass("edit"), barrier()])).toBe("edit");
    expect(wrongReader([barrier(), pass("edit")])).toBe("(final use)");
  });

  test("must be acquired from another device, and released to it", () => {
    const graph = imported({ initial: { queue: "foreign" } });
    const move = (srcQueue, dstQueue) => ({
      op: "barrier",
      buffers: [{ resource: "data", srcQueue, dstQueue, ...masks(ANYTHING, ANYTHING) }],
    });
    const [acquire, release] = [move("foreign", "graphics"), move("graphics", "foreign")];
    expect(corruptingDevices(graph, alone([acquire, pass("edit"), release]))).toEqual([]);
    expect(causes(graph, alone([pass("edit"), release]))).toEqual(["not-owned"]);
    expect(causes(graph, alone([acquire, pass("edit")]))).toEqual(["not-owned"]);
  });
});

test("a depth store rewrites the stencil beside it, unless the device has maintenance7", () => {
  const graph = graphOf(
    { both: image({ format: "D32_SFLOAT_S8_UINT", lifetime: "persistent" }) },
    declare("draw", "graphics", [["both", "depth-stencil-attachment", { aspect: "depth" }]]),
    declare("mask", "compute", [["both", "sampled", { aspect: "stencil" }]]),
  );
  const plan = alone([pass("draw", DEPTH), pass("mask"), barrier()]);
  expect(causes(graph, plan, "generic")).not.toEqual([]);
  expect(causes(graph, plan, "unified")).toEqual([]);
});

test("load and store operations that do not care lose what a later pass needs", () => {
  const graph = graphOf(
    { target: image() },
    declare("first", "graphics", [["target", "color-attachment", { load: "clear" }]]),
    declare("second", "graphics", [["target", "color-attachment", { load: "load" }]]),
  );
  const plan = (store, load) =>
    alone([transition("target", "UNDEFINED", COLOR), pass("first", store), barrier(), pass("second", load)]);
  expect(corruptingDevices(graph, plan({}, {}))).toEqual([]);
  expect(causes(graph, plan({ storeOp: "DONT_CARE" }, {}))).toEqual(["discarded"]);
  expect(causes(graph, plan({}, { loadOp: "DONT_CARE" }))).toEqual(["discarded"]);
});

test("a pass that is wrongly left out is missed at the end of the frame", () => {
  const graph = graphOf(
    { data: buffer({ lifetime: "persistent" }) },
    declare("produce", "compute", [["data", "storage-write"]]),
  );
  expect(run(graph, alone([])).wrongReads).toMatchObject([{ pass: "(end of frame)", cause: "not-yet-written" }]);
});
