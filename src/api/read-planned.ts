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
  if (device === undefined) throw new InputError("plan", ["device"], PROFILE_NAMES.complaint(plan.device));
  return { graph, plan, device: resolveDevice(device) };
}
