import { type CheckResult, checkPlan } from "../check/check.ts";
import { InputError } from "../input/input-error.ts";
import type { Plan } from "../plan/types.ts";
import { type Advice, review } from "./advice.ts";
import { type DeviceOption, type GraphInput, readDeviceOption, refuseUnknown } from "./options.ts";
import type { Planned } from "./planned.ts";
import { readPlanned } from "./read-planned.ts";

/** The device defaults to the one that the plan names, and then to `generic`. */
export type CheckOptions = DeviceOption;

/** Judges anyone's plan against the specification. A plan that is malformed, and not just wrong, is an InputError. */
export function check(graph: GraphInput, plan: unknown, options: CheckOptions = {}): CheckResult {
  const planned = read(graph, plan, options);
  return checkPlan(planned.graph, planned.plan, planned.device);
}

/** How a legal plan could be cheaper. The checker has accepted each step. A plan with problems gets no advice. */
export function advise(graph: GraphInput, plan: unknown, options: CheckOptions = {}): Advice[] {
  return review(read(graph, plan, options)).advice;
}

/** A new plan with all the advice taken. A plan with problems is an InputError, so what comes back is always legal. */
export function fix(graph: GraphInput, plan: unknown, options: CheckOptions = {}): Plan {
  const planned = read(graph, plan, options);
  const [problem] = checkPlan(planned.graph, planned.plan, planned.device, { stopAtFirst: true }).problems;
  if (problem) throw new InputError("plan", problem.path ?? [], `only a legal plan can be fixed. ${problem.message}`);
  return review(planned).fixed;
}

function read(graph: GraphInput, plan: unknown, options: CheckOptions): Planned {
  refuseUnknown(options, ["device"]);
  return readPlanned(graph, plan, readDeviceOption(options.device));
}
