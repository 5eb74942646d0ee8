import type { DeviceInput } from "../device/resolve.ts";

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
