// Arguments as users give them.
import { PROFILES } from "../device/profiles.ts";
import { readDevice } from "../device/read.ts";
import type { DeviceInput } from "../device/resolve.ts";
import type { DeviceFile } from "../device/schema.ts";
import type { Device } from "../device/types.ts";
import { isFields } from "../graph/fields.ts";
import type { Graph } from "../graph/types.ts";
import { InputError, quote } from "../input/input-error.ts";
import { suggest } from "../input/suggest.ts";
import type { CompileOptions as CompilerOptions } from "../passes/options.ts";

/** The builder's graph, or plain data. It is validated when it is used, so an imported JSON file needs no cast. */
export type GraphInput = Graph | object;

export interface DeviceOption {
  /** A profile's name, a whole device, or the changes to a profile. */
  readonly device?: string | Device | DeviceFile;
}

export interface CompileOptions extends Omit<CompilerOptions, "device">, DeviceOption {}

/** A name or a profile stays as it is. Anything else is validated. */
export function readDeviceOption(device: DeviceOption["device"]): DeviceInput | undefined {
  const isKnown = device === undefined || typeof device === "string" || PROFILES.includes(device as Device);
  return isKnown ? (device as DeviceInput | undefined) : readDevice(device);
}

/** The compiler validates all but the device itself. */
export function readCompileOptions(options: CompileOptions): CompilerOptions {
  const device = readDeviceOption(asObject(options).device);
  return device === options.device ? (options as CompilerOptions) : { ...options, device };
}

export function asObject<Options>(options: Options): Options {
  if (isFields(options)) return options;
  throw new InputError("options", [], `expected an object, found ${quote(options)}.`);
}

export function refuseUnknown(options: object, known: readonly string[]): void {
  const key = Object.keys(asObject(options)).find((name) => !known.includes(name));
  if (key !== undefined)
    throw new InputError("options", [key], `${quote(key)} is not an option.${suggest(key, known)}`);
}
