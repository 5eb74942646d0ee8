import { type DeviceInput, PROFILE_NAMES, resolveDevice } from "../device/resolve.ts";
import { resolveGraph } from "../graph/resolve.ts";
import { InputError } from "../input/input-error.ts";
import { readPlan } from "../plan/read.ts";
import type { Planned } from "./planned.ts";

/** Anyone's plan, on the device that is given, or else on the one that the plan names. */
export function readPlanned(graphInput: unknown, planInput: unknown, given: DeviceInput | undefined): Planned {
  const graph = resolveGraph(graphInput);
  const plan = readPlan(planInput, graph);
  const device = given ?? plan.profile ?? PROFILE_NAMES.find(plan.device);
  if (device === undefined) {
    const reason = `${PROFILE_NAMES.complaint(plan.device)} For a device of your own, give it with the device option.`;
    throw new InputError("plan", ["device"], reason);
  }
  return { graph, plan, device: resolveDevice(device) };
}
