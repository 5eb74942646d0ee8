import { emulatePlan } from "../emulator/emulate.ts";
import type { RunOptions } from "../emulator/options.ts";
import type { Report } from "../emulator/report.ts";
import { asObject, type DeviceOption, type GraphInput, readDeviceOption } from "./options.ts";
import { compilePlanned } from "./planned.ts";
import { readPlanned } from "./read-planned.ts";

/** The device defaults to the one that the plan names, and then to `generic`. */
export interface EmulateOptions extends RunOptions, DeviceOption {}

/** Runs anyone's plan on a modelled GPU, or the compiler's when there is none. */
export function emulate(graph: GraphInput, plan?: unknown, options: EmulateOptions = {}): Report {
  const { device: given, ...runOptions } = asObject(options);
  const device = readDeviceOption(given);
  const planned = plan === undefined ? compilePlanned(graph, { device }) : readPlanned(graph, plan, device);
  return emulatePlan(planned.graph, planned.plan, planned.device, runOptions);
}
