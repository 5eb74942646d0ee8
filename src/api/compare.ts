import { PROFILES } from "../device/profiles.ts";
import { resolveDevice } from "../device/resolve.ts";
import { InputError } from "../input/input-error.ts";
import { STRATEGIES, type Strategy } from "../passes/options.ts";
import { type Comparison, compareOn } from "./comparison.ts";
import { type DeviceOption, type GraphInput, readDeviceOption, refuseUnknown } from "./options.ts";

export interface CompareOptions {
  /** Default: every profile. */
  readonly devices?: readonly NonNullable<DeviceOption["device"]>[];
  /** Default: all. */
  readonly strategies?: readonly Strategy[];
}

/** Compiles, checks and times a graph with each strategy on each device. */
export function compare(graph: GraphInput, options: CompareOptions = {}): Comparison {
  refuseUnknown(options, ["devices", "strategies"]);
  const { devices = PROFILES, strategies = STRATEGIES } = options;
  for (const [key, list] of Object.entries({ devices, strategies })) {
    if (!Array.isArray(list) || list.length === 0)
      throw new InputError("options", [key], "expected a list of one or more.");
  }
  const resolved = devices.map((device) => resolveDevice(readDeviceOption(device)));
  return compareOn(graph, resolved, strategies);
}
