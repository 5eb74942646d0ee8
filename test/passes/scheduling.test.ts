import { describe, expect, it } from "vitest";
import { resolveDevice } from "../../src/device/resolve.ts";
import type { Pass } from "../../src/graph/types.ts";
import { PlanCache } from "../../src/passes/cache.ts";
import { compile } from "../../src/passes/compile.ts";
import { graphOf } from "../support/shorthand.ts";
import {
  buffer,
  commandsOf,
  dependenciesOf,
  depth,
  dispatch,
  draw,
  host,
  image,
  kept,
  movesOf,
  orderOf,
  passesOf,
  planOf,
  queueOf,
  transfer,
  usesOf,
} from "./support.ts";

const out = image(kept);

describe("order", () => {
  const twoChains = graphOf(
    { a: buffer(), b: buffer(), x: buffer(kept), y: buffer(kept) },
    dispatch("a1", ["a storage-write"]),
    dispatch("a2", ["a storage-read", "x storage-write"]),
    dispatch("b1", ["b storage-write"]),
    dispatch("b2", ["b storage-read", "y storage-write"]),
  );

  it("interleaves chains so that they share barrier commands, unless told not to", () => {
    expect(orderOf(planOf(twoChains))).toEqual(["a1", "b1", "a2", "b2"]);
    expect(orderOf(planOf(twoChains, { reorder: false }))).toEqual(["a1", "a2", "b1", "b2"]);
    expect(planOf(twoChains).stats.barrierCommands).toBe(2);
  });

  it("leaves a pass with slack where it was declared", () => {
    const [a1, a2] = twoChains.passes;
    expect(orderOf(planOf(graphOf(twoChains.resources, a1, a2, dispatch("free", ["y storage-write"]))))).toEqual([
      "a1",
      "a2",
      "free",
    ]);
  });

  it("follows `after` forwards, and names a cycle", () => {
    const [first, second] = [
      ["first", "x"],
      ["second", "y"],
    ].map(([name, target]) => dispatch(name, [`${target} storage-write`]));
    expect(orderOf(planOf(graphOf(twoChains.resources, { ...first, after: "second" }, second)))).toEqual([
      "second",
      "first",
    ]);
    const cycle = graphOf(twoChains.resources, { ...first, after: "second" }, { ...second, after: "first" });
    expect(() => compile(cycle)).toThrow(
      'passes[0].after: these passes wait for each other: "first" after "second" after "first".',
    );
  });

  it("lets `after` swap two reads in different layouts", () => {
    const reads = [
      dispatch("a", ["t sampled"], { keep: true, after: "b" }),
      dispatch("b", ["t storage-read"], { keep: true }),
    ];
    expect(orderOf(planOf(graphOf({ t: image(kept) }, ...reads)))).toEqual(["b", "a"]);
  });
});

describe("queues", () => {
  const frame = (async: Partial<Pass>, shadowCost = 1000, resource = buffer()) =>
    graphOf(
      { lights: resource, shadow: depth(), out },
      dispatch("cull", ["lights storage-write"], async),
      draw("shadow", ["shadow depth-stencil-attachment"], { cost: shadowCost }),
      draw("shade", ["lights storage-read", "shadow sampled", "out color-attachment"]),
    );

  it("transfers live contents, and not dead ones", () => {
    expect(planOf(frame({ queue: "compute" })).stats.ownershipTransfers).toBe(1);
    expect(planOf(frame({ queue: "compute" }, 1000, buffer(kept))).stats.ownershipTransfers).toBe(2);
  });

  it("needs no transfer within a family or with maintenance9, and narrows the wait with maintenance8", () => {
    for (const device of ["tiler", "unified"])
      expect(planOf(frame({ queue: "compute" }), { device }).stats.ownershipTransfers).toBe(0);
    const waitOn = (device: string) =>
      planOf(frame({ queue: "compute" }), { device })
        .submissions.flatMap(({ waits }) => waits)
        .find(({ semaphore }) => semaphore === "compute");
    expect(waitOn("generic")?.stageMask).toEqual(["ALL_COMMANDS"]);
    expect(waitOn("rdna")?.stageMask).toEqual(["VERTEX_SHADER"]);
  });

  it("moves an `auto` pass only when there is enough of it, and enough to hide behind", () => {
    expect(queueOf(planOf(frame({ queue: "auto", cost: 500 })), "cull")).toBe("compute");
    expect(queueOf(planOf(frame({ queue: "auto", cost: 10 })), "cull")).toBe("graphics");
    expect(queueOf(planOf(frame({ queue: "auto", cost: 500 }, 10)), "cull")).toBe("graphics");
  });

  it("falls back with a warning", () => {
    expect(planOf(frame({ queue: "compute" }), { device: "single-queue" }).warnings?.[0].message).toContain(
      "no compute queue",
    );
    const plan = planOf(
      graphOf(
        { a: depth(kept), b: depth(kept) },
        transfer("copy", ["a copy-src", "b copy-dst"], { queue: "transfer" }),
      ),
    );
    expect(queueOf(plan, "copy")).toBe("graphics");
    expect(plan.warnings?.[0].message).toContain("cannot do a depth or stencil transfer");
  });

  it("shares a concurrent import with the queue that fetches it for the host", () => {
    const b = buffer({
      lifetime: "imported",
      sharing: "concurrent",
      initial: { queue: "external" },
      final: { queue: "transfer" },
    });
    const plan = planOf(
      graphOf({ b }, host("write", ["b host-write"]), dispatch("use", ["b storage-write"], { queue: "compute" })),
    );
    expect(plan.resources.b.queues).toEqual(["graphics", "compute", "transfer"]);
  });

  it("refuses an outside use that no queue of the device can make", () => {
    const generic = resolveDevice("generic");
    const device = { ...generic, queues: { graphics: generic.queues.graphics } };
    const graph = graphOf(
      { b: buffer({ lifetime: "imported", final: { as: "decode-src" } }) },
      transfer("fill", ["b copy-dst"]),
    );
    expect(() => compile(graph, { device })).toThrow(/resources\.b\.final: .* has no such queue/);
  });

  it("is CONCURRENT only when two families read at once", () => {
    const sharing = (...extra: string[]) =>
      planOf(
        graphOf(
          { t: image(), ao: buffer(kept), out },
          draw("make", ["t color-attachment"]),
          dispatch("async", ["t sampled", "ao storage-write"], { queue: "compute" }),
          draw("use", ["t sampled", "out color-attachment", ...extra]),
        ),
      ).resources.t;
    expect(sharing()).toMatchObject({ sharingMode: "CONCURRENT", queues: ["graphics", "compute"] });
    expect(sharing("ao storage-read").sharingMode).toBe("EXCLUSIVE");
  });
});

describe("barriers", () => {
  const spaced = (cost: number, coherent = false) =>
    graphOf(
      { a: buffer(), x: buffer(kept), out },
      dispatch("produce", [["a storage-write", { coherent }]]),
      draw("other", ["out color-attachment"], { cost }),
      dispatch("consume", [["a storage-read", { coherent }], "x storage-write"]),
    );
  const ops = (...args: Parameters<typeof planOf>) => commandsOf(planOf(...args)).map(({ op }) => op);

  it("split into an event behind enough work, on a device where that pays", () => {
    expect(ops(spaced(500), { device: "rdna" }).slice(1)).toEqual([
      "pass",
      "set-event",
      "pass",
      "wait-events",
      "reset-event",
      "pass",
    ]);
    expect(ops(spaced(1), { device: "rdna" })).not.toContain("set-event");
    expect(ops(spaced(500), { device: "rdna", split: false })).not.toContain("set-event");
    expect(ops(spaced(500), { device: "gcn1" })).not.toContain("set-event");
  });

  it("carry no access between coherent uses", () => {
    const graph = graphOf(
      { a: buffer(kept) },
      ...["one", "two"].map((name) => dispatch(name, [["a storage-read-write", { coherent: true }]])),
    );
    const executionOnly = {
      srcStageMask: ["COMPUTE_SHADER"],
      srcAccessMask: [],
      dstStageMask: ["COMPUTE_SHADER"],
      dstAccessMask: [],
    };
    expect(dependenciesOf(planOf(graph)).map(({ memory }) => memory)).toEqual([[executionOnly], [executionOnly]]);
  });

  it("are more without elimination", () => {
    const graph = graphOf(
      { a: buffer(kept), t: image(), out },
      draw("one", ["a uniform", "t color-attachment"]),
      dispatch("two", ["t sampled", "a storage-write"]),
    );
    expect(planOf(graph, { eliminate: false }).stats.barriers).toBe(planOf(graph).stats.barriers + 2);
  });
});

describe("memory", () => {
  const names = ["a", "b", "c", "d", "e", "f"];
  const chain = graphOf(
    { ...Object.fromEntries(names.map((name) => [name, image()])), out },
    ...[...names, "out"].map((name, index) =>
      draw(name, [`${name} color-attachment`, ...(index > 0 ? [`${names[index - 1]} sampled`] : [])]),
    ),
  );

  it("is shared along a chain at no further barrier command", () => {
    const [shared, apart] = [planOf(chain), planOf(chain, { alias: false })];
    expect(shared.stats.transientBytes).toBe(2 * 256 * 256 * 4);
    expect(apart.stats.transientBytes).toBe(6 * 256 * 256 * 4);
    expect(shared.stats.barrierCommands).toBe(apart.stats.barrierCommands);
  });
});

describe("rendering scopes", () => {
  const deferred = graphOf(
    { albedo: image(), z: depth(), out },
    draw("g-buffer", [
      ["albedo color-attachment", { load: "clear" }],
      ["z depth-stencil-attachment", { load: "clear" }],
    ]),
    draw("light", ["albedo input-attachment", "z depth-stencil-read", ["out color-attachment", { load: "dont-care" }]]),
  );

  it("keep a G-buffer on the tile where the device has local read", () => {
    const plan = planOf(deferred, { device: "tiler" });
    expect(passesOf(plan)[1].continuesRendering).toBe(true);
    expect(dependenciesOf(plan)[1]).toMatchObject({
      dependencyFlags: ["BY_REGION"],
      memory: [{ dstAccessMask: ["INPUT_ATTACHMENT_READ"] }],
    });
    expect(usesOf(plan, "g-buffer")[0]).toMatchObject({ layout: "RENDERING_LOCAL_READ", storeOp: "DONT_CARE" });
    expect(plan.resources.albedo.usage).toContain("TRANSIENT_ATTACHMENT");
    expect(plan.stats.transientBytes).toBe(0);
  });

  it("keep an `after` of a pass that is pulled into one", () => {
    const graph = graphOf(
      { out, z: depth(kept) },
      draw("first", ["z depth-stencil-attachment"]),
      draw("second", ["z sampled", "out color-attachment"]),
      transfer("marker", [], { keep: true }),
      draw("third", ["out color-attachment"], { after: "marker" }),
    );
    expect(orderOf(planOf(graph, { device: "tiler" }))).toEqual(["first", "marker", "second", "third"]);
  });

  it("store for a reader that one of their passes overtakes", () => {
    const graph = graphOf(
      { z: depth() },
      draw("fill", ["z depth-stencil-attachment"]),
      dispatch("sample", ["z sampled"], { keep: true }),
      draw("test", ["z depth-stencil-read"], { keep: true }),
    );
    expect(usesOf(planOf(graph, { device: "tiler" }), "test")[0].storeOp).toBe("STORE");
  });

  it("stay apart without it, or when told to", () => {
    for (const options of [{}, { device: "tiler", merge: false }]) {
      const plan = planOf(deferred, options);
      expect(passesOf(plan)[1].continuesRendering).toBeUndefined();
      expect(plan.resources.albedo.usage).not.toContain("TRANSIENT_ATTACHMENT");
    }
  });
});

describe("strategies", () => {
  const graph = graphOf(
    { t: image(), a: image(kept), b: image(kept) },
    draw("make", ["t color-attachment"]),
    draw("one", ["t sampled", "a color-attachment"]),
    draw("two", ["t sampled", "b color-attachment"]),
  );

  it("local restores the default after every pass", () => {
    const there = "COLOR_ATTACHMENT>SHADER_READ_ONLY";
    expect(movesOf(planOf(graph, { strategy: "local" }), "t").slice(1)).toEqual([
      there,
      "SHADER_READ_ONLY>COLOR_ATTACHMENT",
      there,
    ]);
  });

  it("unified moves nothing once it is in GENERAL", () => {
    expect(movesOf(planOf(graph, { strategy: "unified" }), "t")).toEqual(["UNDEFINED>GENERAL"]);
  });

  it("tracking has a barrier just before each use, and full one that drains everything", () => {
    expect(planOf(graph, { strategy: "tracking" }).stats.barrierCommands).toBe(3);
    expect(planOf(graph).stats.barrierCommands).toBe(2);
    const drains = dependenciesOf(planOf(graph, { strategy: "full" })).map(({ memory }) => memory.at(-1)?.srcStageMask);
    expect(drains).toEqual([["ALL_COMMANDS"], ["ALL_COMMANDS"], ["ALL_COMMANDS"]]);
  });

  it("and other options are checked", () => {
    expect(() => compile(graph, { strategy: "minimum" as never })).toThrow('Did you mean "minimal"?');
    expect(() => compile(graph, { aliasing: true } as never)).toThrow('"aliasing" is not an option');
    expect(() => compile(graph, { alias: "no" as never })).toThrow("expected true or false");
  });
});

describe("a plan", () => {
  const graph = () => graphOf({ out }, draw("a", ["out color-attachment"]));
  const freeze = <Value>(value: Value): Value => {
    if (typeof value === "object") Object.values(value as object).forEach(freeze);
    return Object.freeze(value);
  };

  it("is its own, whatever is compiled or changed before it is read", () => {
    const expected = JSON.stringify(compile(graph()));
    const input = structuredClone(graph());
    const plan = compile(input);
    Object.assign(input.passes[0], { name: "changed", uses: [] });
    compile(
      graphOf({ b: buffer(kept), z: depth(kept) }, draw("other", ["b storage-write", "z depth-stencil-attachment"])),
    );
    expect(JSON.stringify(plan)).toBe(expected);
  });

  it("is cached only for a graph that is frozen throughout, and the same options", () => {
    const cache = new PlanCache();
    const frozen = freeze(structuredClone(graph()));
    expect(cache.compile(frozen)).toBe(cache.compile(frozen));
    expect(cache.compile(frozen, { device: "tiler" })).not.toBe(cache.compile(frozen));
    const shallow = Object.freeze(structuredClone(graph()));
    expect(cache.compile(shallow)).not.toBe(cache.compile(shallow));
  });
});
