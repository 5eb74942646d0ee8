import { type CheckResult, checkPlan } from "../check/check.ts";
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

function read(graph: GraphInput, plan: unknown, options: CheckOptions): Planned {
  refuseUnknown(options, ["device"]);
  return readPlanned(graph, plan, readDeviceOption(options.device));
}
