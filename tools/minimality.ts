// The figures of docs/minimal-plans.md. Exits with 1 if a frame that it is given has anything needless.
// Usage: npm run minimality -- [COUNT] [FRAME.json ...]
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { PROFILES } from "../src/device/profiles.ts";
import { resolveGraph } from "../src/graph/resolve.ts";
import type { Graph } from "../src/graph/types.ts";
import { compile } from "../src/passes/compile.ts";
import { arbitraryGraph } from "../src/testing/index.ts";
import { fewestMoves, planWithFewerCommands, someOrderIsBetter, subresourceMoves } from "../test/support/exhaustive.ts";
import { mixedGraphs } from "../test/support/graphs-in-acts.ts";
import { liveBytesAtPeak } from "../test/support/live-bytes.ts";
import { compileOrRefuse, tryDeletions } from "../test/support/properties.ts";

const [count = "1000", ...frames] = process.argv.slice(2);
const sample = <Value>(arbitrary: fc.Arbitrary<Value>): Value[] =>
  fc.sample(arbitrary, { seed: 1, numRuns: Number(count) });

class Tally extends Map<string, number> {
  add(what: string, amount: number | boolean): void {
    this.set(what, (this.get(what) ?? 0) + Number(amount));
  }

  print(title: string): void {
    if (this.size > 0)
      console.log(
        `${title}\n${[...this].map(([what, amount]) => `  ${String(amount).padStart(7)}  ${what}`).join("\n")}`,
      );
  }
}

function countDeletions(cases: readonly (readonly [Graph, string])[]): Tally {
  const tally = new Tally();
  for (const [graph, device] of cases) {
    const plan = compileOrRefuse(graph, { device });
    if (!plan) continue;
    const { tried, conventional, needless } = tryDeletions(graph, plan);
    tally.add("plans", 1);
    tally.add("deletions tried", tried);
    for (const [convention, amount] of Object.entries(conventional))
      tally.add(`bits kept by convention: ${convention}`, amount);
    tally.add("needless entries and waits", needless.filter(({ kind }) => kind !== "delete-mask-bit").length);
    tally.add("needless bits", needless.filter(({ kind }) => kind === "delete-mask-bit").length);
    tally.add("plans with anything needless", needless.length > 0);
  }
  return tally;
}

countDeletions(sample(mixedGraphs()).map((graph, run) => [graph, PROFILES[run % PROFILES.length].name])).print(
  "Random graphs, all devices",
);

for (const device of ["single-queue", "generic"]) {
  const tally = new Tally();
  for (const graph of sample(arbitraryGraph({ maxPasses: 7 }))) {
    const plan = compileOrRefuse(graph, { device });
    if (!plan) continue;
    const resolved = resolveGraph(graph);
    tally.add("plans", 1);
    tally.add(
      "could have fewer transitions and transfers",
      fewestMoves(resolved, plan) < subresourceMoves(resolved, plan),
    );
    tally.add("could have fewer barrier commands", planWithFewerCommands(graph, plan) !== undefined);
    tally.add(
      "the same, if other queues may wait for transitions",
      planWithFewerCommands(graph, plan, true) !== undefined,
    );
    tally.add("would do better in another order", someOrderIsBetter(graph, { device }));
  }
  tally.print(`Exhaustive search, up to 7 passes, ${device}`);
}

for (const file of frames) {
  const graph: Graph = JSON.parse(readFileSync(file, "utf8"));
  const moved = graph.passes.map((pass) =>
    pass.kind === "compute" || pass.kind === "transfer" ? { ...pass, queue: pass.kind } : pass,
  );
  const tally = countDeletions([
    [graph, "single-queue"],
    [{ ...graph, passes: moved }, "generic"],
  ]);
  const plan = compile(graph, { device: "single-queue" });
  tally.add("barrier commands on single-queue", plan.stats.barrierCommands);
  tally.add("transient bytes", plan.stats.transientBytes);
  tally.add("bytes live at once", liveBytesAtPeak(resolveGraph(graph), plan));
  tally.print(`${graph.name ?? file}, on one queue and on three`);
  if (tally.get("plans with anything needless")) process.exitCode = 1;
}
