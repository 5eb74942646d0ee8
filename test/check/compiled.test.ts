import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { checkPlan } from "../../src/check/check.ts";
import { PROFILES } from "../../src/device/profiles.ts";
import { resolveGraph } from "../../src/graph/resolve.ts";
import { readPlan } from "../../src/plan/read.ts";
import { arbitraryGraph, planMutants } from "../../src/testing/index.ts";
import { compileOrRefuse } from "../support/properties.ts";
import { buffer, graphOf } from "../support/shorthand.ts";
import { accepts, dispatch, on, signal, use, wait } from "./support.ts";

function compiled(count, options = {}, compileOptions = {}) {
  return fc.sample(arbitraryGraph(options), { seed: 7, numRuns: count }).flatMap((written, index) => {
    const device = PROFILES[index % PROFILES.length];
    const plan = compileOrRefuse(written, { device, ...compileOptions });
    return plan ? [{ written, graph: resolveGraph(written), plan, device }] : [];
  });
}

describe("on compiled plans", () => {
  it("accepts each, and reads its JSON back unchanged", () => {
    for (const { graph, plan, device } of compiled(80)) {
      const json = JSON.parse(JSON.stringify(plan));
      const read = readPlan(json, graph);
      expect(read).toEqual(json);
      expect(checkPlan(graph, read, device).problems).toEqual([]);
    }
  });

  it("finds no more in further frames", () => {
    const verdicts = new Set<boolean>();
    for (const { graph, plan, device } of compiled(12, { maxPasses: 6 })) {
      for (const mutant of planMutants(plan)) {
        const { ok } = checkPlan(graph, mutant.plan, device, { stopAtFirst: true });
        verdicts.add(ok);
        if (ok) expect(checkPlan(graph, mutant.plan, device, { extraFrames: 4 }).problems).toEqual([]);
      }
    }
    expect(verdicts.size).toBe(2);
  });
});

describe("on flags", () => {
  /** The graph and plan that remain when these flags are always off and the others always on. */
  function fixed(written, plan, off: string[]) {
    const skipped = new Set(written.passes.filter(({ when }) => off.includes(when)).map(({ name }) => name));
    const passes = written.passes.map(({ when, ...pass }) => (skipped.has(pass.name) ? { ...pass, uses: [] } : pass));
    return [resolveGraph({ ...written, passes }), plan] as const;
  }

  it("misses nothing that one fixed setting shows", () => {
    const HAZARDS = /-after-|aliasing|contents-lost|not-owned/;
    let accepted = 0;
    const graphs = compiled(30, { maxPasses: 6, without: ["after"] }, { merge: false });
    for (const { written, graph, plan: whole, device } of graphs) {
      if (graph.flags.length === 0) continue;
      for (const { plan } of planMutants(whole)) {
        if (!checkPlan(graph, plan, device, { stopAtFirst: true }).ok) continue;
        accepted++;
        for (let setting = 0; setting < 1 << graph.flags.length; setting++) {
          const { problems } = checkPlan(
            ...fixed(
              written,
              plan,
              graph.flags.filter((_, flag) => setting & (1 << flag)),
            ),
            device,
          );
          expect(problems.filter(({ code }) => HAZARDS.test(code))).toEqual([]);
        }
      }
    }
    expect(accepted).toBeGreaterThan(0);
  });
});

describe("on large plans", () => {
  it("needs no deep stack for 20,000 passes and submissions", () => {
    const passes = Array.from({ length: 20_000 }, (_, index) => dispatch(`p${index}`, use("b", "storage-write")));
    const graph = graphOf({ b: buffer({ sharing: "concurrent" }) }, ...passes);
    const queues = ["graphics", "compute"];
    const submissions = passes.map(({ name }, index) =>
      on(
        queues[index % 2],
        index === 0 ? wait("compute", 10_000, "CS", -1) : wait(queues[(index + 1) % 2], Math.ceil(index / 2), "CS"),
        name,
        signal(queues[index % 2], (index >> 1) + 1),
      ),
    );
    accepts(graph, { version: 1, submissions });
  });
});
