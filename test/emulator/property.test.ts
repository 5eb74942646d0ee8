// The two judges must agree: what the checker accepts gives the reference data, and most of what it rejects does not.
import fc from "fast-check";
import { expect, test } from "vitest";
import { checkPlan } from "../../src/check/check.ts";
import { PROFILES } from "../../src/device/profiles.ts";
import { resolveDevice } from "../../src/device/resolve.ts";
import { emulatePlan } from "../../src/emulator/emulate.ts";
import { runData } from "../../src/emulator/run-data.ts";
import { resolveGraph } from "../../src/graph/resolve.ts";
import { STRATEGIES } from "../../src/passes/options.ts";
import { readPlan } from "../../src/plan/read.ts";
import { arbitraryGraph, planMutants } from "../../src/testing/index.ts";
import { measureDetection } from "../../tools/detection.ts";
import { mixedGraphs } from "../support/graphs-in-acts.ts";
import { compileOrRefuse } from "../support/properties.ts";

/** Multiplies the number of graphs, and picks other ones: EMULATOR_SOAK=30 npx vitest run test/emulator/property. */
const SOAK = Number(process.env.EMULATOR_SOAK ?? 1);
const TIMEOUT = 120_000 * SOAK;

const pick = (items) => fc.noBias(fc.constantFrom(...items));
const seeds = fc.noBias(fc.nat());

/** Runs each variant of a compiled plan that the checker accepts. Returns how many that was. */
function runAccepted(runs, graphs, variantsOf) {
  let accepted = 0;
  const holds = (declared, name, strategy, seed) => {
    const [graph, home] = [resolveGraph(declared), resolveDevice(name)];
    const compiled = compileOrRefuse(declared, { device: home, strategy });
    for (const [plan, device] of compiled ? variantsOf(structuredClone(compiled), home, graph) : []) {
      if (!checkPlan(graph, plan, device).ok) continue;
      const { wrongReads, deadlocks } = runData(graph, plan, device, { seed: seed + accepted++ });
      expect([...wrongReads, ...deadlocks], `on ${device.name}`).toEqual([]);
    }
  };
  const strategies = pick(["minimal", "minimal", ...STRATEGIES]);
  const property = fc.property(graphs, pick(PROFILES.map(({ name }) => name)), strategies, seeds, holds);
  fc.assert(property, { numRuns: runs * SOAK, seed: SOAK });
  return accepted;
}

test("a compiled plan gives the reference data on every device that the checker accepts it for", {
  timeout: TIMEOUT,
}, () => {
  expect(
    runAccepted(32, mixedGraphs({ maxPasses: 10 }), (plan) => PROFILES.map((device) => [plan, device])),
  ).toBeGreaterThan(100);
});

test("so does each mutant that the checker still accepts", { timeout: TIMEOUT }, () => {
  const mutants = (plan, device) => Array.from(planMutants(plan), (mutant) => [mutant.plan, device]);
  expect(runAccepted(15, arbitraryGraph({ maxPasses: 4 }), mutants)).toBeGreaterThan(25);
});

test("so does a plan as people write it, with no uses, defaults, usage or setup", { timeout: TIMEOUT }, () => {
  const without = (value, ...keys) =>
    JSON.parse(JSON.stringify(value, (key, field) => (keys.includes(key) ? undefined : field)));
  const bare = (plan, device, graph) =>
    [["uses"], ["defaults", "usage"], ["setup"], ["resources", "setup", "uses"]].map((keys) => [
      readPlan(without(plan, ...keys), graph),
      device,
    ]);
  expect(runAccepted(30, mixedGraphs({ maxPasses: 6 }), bare)).toBeGreaterThan(40);
});

test("a plan for generic gives the reference data on every profile, whose queues it folds onto", {
  timeout: TIMEOUT,
}, () => {
  const holds = (declared, seed) => {
    const plan = compileOrRefuse(declared, {});
    for (const device of plan ? PROFILES : []) {
      const { wrongReads, deadlocks } = emulatePlan(resolveGraph(declared), plan, device, { seed });
      expect([...wrongReads, ...deadlocks], `on ${device.name}`).toEqual([]);
    }
  };
  fc.assert(fc.property(arbitraryGraph({ maxPasses: 8 }), seeds, holds), { numRuns: 8 * SOAK, seed: SOAK });
});

// A small sample strays a few points from the true rate, which `npx tsx tools/detection-rate.ts` measures.
test("nearly every plan that loses a needed barrier or wait gives wrong data", () => {
  const graphs = fc.sample(arbitraryGraph(), { numRuns: 10, seed: 1 });
  const { faulty, caught } = measureDetection(graphs, PROFILES.slice(0, 1));
  expect(faulty).toBeGreaterThan(80);
  expect(caught / faulty).toBeGreaterThan(0.92);
});
