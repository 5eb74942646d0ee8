// How often the emulator shows a fault that the checker has found.

import { checkPlan } from "../src/check/check.ts";
import { PROFILES } from "../src/device/profiles.ts";
import type { Device } from "../src/device/types.ts";
import { runData } from "../src/emulator/run-data.ts";
import type { ResolvedGraph } from "../src/graph/model.ts";
import { resolveGraph } from "../src/graph/resolve.ts";
import type { Graph } from "../src/graph/types.ts";
import type { Plan } from "../src/plan/types.ts";
import { planMutants } from "../src/testing/index.ts";
import { compileOrRefuse } from "../test/support/properties.ts";

const SEEDS = 20;
const DELETIONS = ["delete-barrier", "delete-release", "delete-acquire", "delete-wait"];

interface Detection {
  /** Plans that lost one barrier entry or wait, and that the checker then rejects. */
  faulty: number;
  /** Those that gave wrong data on some device within 20 seeds, and those that did with the default seed. */
  caught: number;
  caughtAtOnce: number;
  /** The rest, by what the checker said. */
  survivors: Map<string, number>;
}

/** Each graph is compiled for the next profile in turn. Its mutants run on every one of `devices` that suits the plan. */
export function measureDetection(graphs: readonly Graph[], devices: readonly Device[] = PROFILES): Detection {
  const result: Detection = { faulty: 0, caught: 0, caughtAtOnce: 0, survivors: new Map() };
  graphs.forEach((declared, index) => {
    const home = devices[index % devices.length];
    const graph = resolveGraph(declared);
    const plan = compileOrRefuse(declared, { device: home });
    if (!plan) return;
    for (const mutant of planMutants(plan)) {
      if (!DELETIONS.includes(mutant.kind)) continue;
      const { ok, problems } = checkPlan(graph, mutant.plan, home);
      if (ok) continue;
      result.faulty++;
      const seed = firstRevealingSeed(graph, plan, mutant.plan, [home, ...devices.filter((other) => other !== home)]);
      const { code } = problems[0];
      if (seed === undefined) result.survivors.set(code, (result.survivors.get(code) ?? 0) + 1);
      else result.caught++;
      if (seed === 0) result.caughtAtOnce++;
    }
  });
  return result;
}

/** Wrong data counts only where the whole plan gives none: a plan for one device may not suit another. */
function firstRevealingSeed(graph: ResolvedGraph, whole: Plan, mutant: Plan, devices: Device[]): number | undefined {
  for (let seed = 0; seed < SEEDS; seed++) {
    const reveals = (device: Device): boolean =>
      runData(graph, mutant, device, { seed }).wrongReads.length > 0 && runData(graph, whole, device, { seed }).ok;
    if (devices.some(reveals)) return seed;
  }
  return undefined;
}
