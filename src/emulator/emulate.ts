import type { Device } from "../device/types.ts";
import type { ResolvedGraph } from "../graph/model.ts";
import type { Plan } from "../plan/types.ts";
import type { RunOptions } from "./options.ts";
import type { Report } from "./report.ts";
import { runCosts } from "./run-costs.ts";
import { runData } from "./run-data.ts";

/** Runs a plan twice: against an adversary to see what it corrupts, and calmly to see what it costs. */
export function emulatePlan(graph: ResolvedGraph, plan: Plan, device: Device, options: RunOptions = {}): Report {
  const { images, ...data } = runData(graph, plan, device, options);
  const costs = runCosts(graph, plan, device, options);
  // Units take their work in order, so the calm run can hang where the adversary's freer one does not.
  const deadlocks = data.deadlocks.length > 0 ? data.deadlocks : costs.deadlocks;
  const ok = data.ok && deadlocks.length === 0;
  return { device: device.name, ...data, ...costs, ok, deadlocks, ...(images && { images }) };
}
