import { type DeviceInput, resolveDevice } from "../device/resolve.ts";
import type { Device } from "../device/types.ts";
import { InputError, quote } from "../input/input-error.ts";
import { suggest } from "../input/suggest.ts";
import { Vocabulary } from "../input/vocabulary.ts";

export const STRATEGIES = ["minimal", "local", "unified", "tracking", "full"] as const;
export type Strategy = (typeof STRATEGIES)[number];

export interface CompileOptions {
  /** Default: "generic". */
  readonly device?: DeviceInput;
  /** Default: "minimal". It sets the defaults of the switches below. */
  readonly strategy?: Strategy;
  /** Reorder passes to need fewer barrier commands. */
  readonly reorder?: boolean;
  /** Let transient resources share memory. */
  readonly alias?: boolean;
  /** Split barriers into events. Default: on devices where they pay. */
  readonly split?: boolean;
  /** Merge graphics passes into shared rendering scopes. Default: on devices with local read. */
  readonly merge?: boolean;
  /** Delete the barriers, waits and mask bits that others already give. */
  readonly eliminate?: boolean;
}

/** What the options come to. */
export interface Settings {
  readonly device: Device;
  readonly strategy: Strategy;
  readonly reorder: boolean;
  readonly alias: boolean;
  readonly split: boolean;
  readonly merge: boolean;
  readonly eliminate: boolean;
  /** It looks at the whole frame, to share barrier commands and to drop dead contents. */
  readonly plansAhead: boolean;
}

const STRATEGY_NAMES = new Vocabulary("strategy", STRATEGIES);
const SWITCHES = ["reorder", "alias", "split", "merge", "eliminate"];
const OPTIONS = ["device", "strategy", ...SWITCHES];

export function resolveOptions(options: CompileOptions): Settings {
  const fail = (key: string, reason: string): never => {
    throw new InputError("options", [key], reason);
  };
  for (const [key, value] of Object.entries(options)) {
    if (!OPTIONS.includes(key)) fail(key, `${quote(key)} is not an option.${suggest(key, OPTIONS)}`);
    if (SWITCHES.includes(key) && value !== undefined && typeof value !== "boolean") {
      fail(key, `expected true or false, found ${quote(value)}.`);
    }
  }
  const device = resolveDevice(options.device);
  const strategy =
    STRATEGY_NAMES.find(options.strategy ?? "minimal") ?? fail("strategy", STRATEGY_NAMES.complaint(options.strategy));
  const plansAhead = strategy === "minimal" || strategy === "unified";
  return {
    device,
    strategy,
    plansAhead,
    reorder: options.reorder ?? plansAhead,
    alias: options.alias ?? plansAhead,
    split: options.split ?? (plansAhead && device.costs.splitMicroseconds !== null),
    merge: options.merge ?? (plansAhead && device.features.dynamicRenderingLocalRead),
    eliminate: options.eliminate ?? plansAhead,
  };
}
