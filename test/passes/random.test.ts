import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { compile } from "../../src/passes/compile.ts";
import { arbitraryGraph } from "../../src/testing/index.ts";
import { graphsInActs, mixedGraphs } from "../support/graphs-in-acts.ts";
import { compileOrRefuse, optionsFor, problemsOf } from "../support/properties.ts";

describe("random graphs", () => {
  it("compile to plans that the checker accepts, on every device and with every strategy", () => {
    const seen = {
      plans: 0,
      transfers: 0,
      partialRanges: 0,
      crossFrameWaits: 0,
      events: 0,
      scopes: 0,
      aliasing: 0,
      culled: 0,
    };
    fc.sample(mixedGraphs(), { seed: 2026, numRuns: 1000 }).forEach((graph, run) => {
      const options = optionsFor(run);
      const plan = compileOrRefuse(graph, options);
      if (!plan) return;
      expect(problemsOf(graph, plan), JSON.stringify({ options, graph })).toEqual([]);

      const commands = plan.submissions.flatMap((submission) => submission.commands);
      const images = commands.flatMap((command) => (command.op === "barrier" ? command.images : []));
      seen.plans++;
      seen.transfers += Number(plan.stats.ownershipTransfers > 0);
      seen.partialRanges += Number(images.some(({ range }) => range.baseMipLevel > 0 || range.baseArrayLayer > 0));
      seen.crossFrameWaits += Number(plan.submissions.some(({ waits }) => waits.some(({ frame }) => frame)));
      seen.events += Number(commands.some(({ op }) => op === "set-event"));
      seen.scopes += Number(commands.some((command) => command.op === "pass" && command.continuesRendering));
      seen.aliasing += Number(plan.stats.transientBytes < plan.stats.unaliasedBytes);
      seen.culled += Number(plan.stats.culledPasses > 0);
    });
    expect(seen.plans).toBeGreaterThan(980);
    for (const [what, count] of Object.entries(seen)) expect(count, what).toBeGreaterThanOrEqual(5);
    for (const count of [seen.transfers, seen.partialRanges, seen.crossFrameWaits]) expect(count).toBeGreaterThan(100);
  });

  it("are accepted when their transients share memory", () => {
    let aliased = 0;
    fc.sample(graphsInActs(), { seed: 2027, numRuns: 400 }).forEach((graph, run) => {
      const options = { device: optionsFor(run).device, reorder: run % 3 > 0 };
      const plan = compileOrRefuse(graph, options);
      if (!plan) return;
      expect(problemsOf(graph, plan), JSON.stringify({ options, graph })).toEqual([]);
      aliased += Number(plan.stats.transientBytes < plan.stats.unaliasedBytes);
    });
    expect(aliased).toBeGreaterThan(100);
  });

  it("give the same bytes each time, and are left as they were", () => {
    for (const graph of fc.sample(arbitraryGraph({ without: ["feedback"] }), { seed: 7, numRuns: 50 })) {
      const before = JSON.stringify(graph);
      expect(JSON.stringify(compile(graph))).toBe(JSON.stringify(compile(JSON.parse(before))));
      expect(JSON.stringify(graph)).toBe(before);
    }
  });
});
