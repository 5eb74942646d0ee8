import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { PROFILES } from "../../src/device/profiles.ts";
import { resolveGraph } from "../../src/graph/resolve.ts";
import { compile } from "../../src/passes/compile.ts";
import { arbitraryGraph } from "../../src/testing/index.ts";
import { examples } from "../support/examples.ts";
import { fewestMoves, planWithFewerCommands, someOrderIsBetter, subresourceMoves } from "../support/exhaustive.ts";
import { mixedGraphs } from "../support/graphs-in-acts.ts";
import { compileOrRefuse, tryDeletions } from "../support/properties.ts";
import { graphOf } from "../support/shorthand.ts";
import { buffer, dispatch, draw, image, kept } from "./support.ts";

const needlessIn = (...args: Parameters<typeof tryDeletions>) =>
  tryDeletions(...args).needless.map(({ description }) => description);

describe("no entry, wait or mask bit can be deleted", () => {
  it.each(examples)("from $name", ({ graph }) => {
    for (const device of ["generic", "rdna", "tiler"])
      expect(needlessIn(graph, compile(graph, { device }))).toEqual([]);
  });

  it("from the way back of an import that the host writes between frames", () => {
    const b = buffer({ lifetime: "imported", final: { as: "host-write" } });
    const graph = graphOf({ b }, dispatch("use", ["b storage-write"], { queue: "compute" }));
    expect(needlessIn(graph, compile(graph))).toEqual([]);
  });

  it("from random graphs", () => {
    fc.sample(mixedGraphs(), { seed: 5, numRuns: 80 }).forEach((graph, run) => {
      const options = { device: PROFILES[run % PROFILES.length].name };
      const plan = compileOrRefuse(graph, options);
      if (plan) expect(needlessIn(graph, plan), JSON.stringify({ options, graph })).toEqual([]);
    });
  });
});

describe("an exhaustive search", () => {
  const beaten = (device: string) =>
    fc.sample(arbitraryGraph({ maxPasses: 7 }), { seed: 6, numRuns: 100 }).filter((graph) => {
      const plan = compileOrRefuse(graph, { device });
      if (!plan) return false;
      const resolved = resolveGraph(graph);
      expect(subresourceMoves(resolved, plan), JSON.stringify(graph)).toBe(fewestMoves(resolved, plan));
      return planWithFewerCommands(graph, plan) !== undefined;
    });

  it("finds no better defaults and no fewer commands on one queue", () => {
    expect(beaten("single-queue")).toEqual([]);
  });

  // docs/minimal-plans.md says where a command is spent so that no queue waits longer.
  it("finds no better defaults on several queues, and rarely a command fewer", () => {
    expect(beaten("generic").length).toBeLessThanOrEqual(2);
  });
});

describe("those judges do find waste", () => {
  const graph = graphOf(
    { t: image(), a: buffer(kept), x: image(kept), y: image(kept) },
    draw("make", ["t color-attachment", "a uniform"]),
    dispatch("first", ["t sampled", "a storage-write"]),
    draw("second", ["t storage-read", "x color-attachment"]),
    draw("third", ["t sampled", "y color-attachment"]),
  );

  it("in entries, commands and transitions", () => {
    expect(needlessIn(graph, compile(graph, { eliminate: false }))).not.toEqual([]);
    const apart = { ...graph, passes: graph.passes.toSpliced(2, 1) };
    expect(planWithFewerCommands(apart, compile(apart, { strategy: "tracking" }))).toBeDefined();
    const local = compile(graph, { strategy: "local" });
    expect(fewestMoves(resolveGraph(graph), local)).toBeLessThan(subresourceMoves(resolveGraph(graph), local));
  });

  it("and in an order that splits the readers of one layout", () => {
    expect(someOrderIsBetter(graph, {})).toBe(true);
  });
});
