import { InputError } from "../input/input-error.ts";
import { Vocabulary } from "../input/vocabulary.ts";
import { PROFILES } from "./profiles.ts";
import type { Device } from "./types.ts";

/** A profile's name, or a device of your own. */
export type DeviceInput = string | Device;

export const PROFILE_NAMES = new Vocabulary(
  "device",
  PROFILES.map(({ name }) => name),
);

export function resolveDevice(input: DeviceInput = "generic"): Device {
  if (typeof input === "object") return input;
  const name = PROFILE_NAMES.find(input);
  const profile = PROFILES.find((device) => device.name === name);
  if (!profile) throw new InputError("options", ["device"], PROFILE_NAMES.complaint(input));
  return profile;
}
