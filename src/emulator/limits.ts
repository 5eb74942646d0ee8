import { InputError } from "../input/input-error.ts";

/** The most that one run may hold, summed over its frames. Either is about a gigabyte of memory. */
const LIMITS = { steps: 2_000_000, "pieces of resources": 1_500_000 } as const;

/** Refuses a run before it exhausts memory. */
export function refuseOver(what: keyof typeof LIMITS, count: number): void {
  if (count <= LIMITS[what]) return;
  throw new InputError("graph", [], `it is too large to emulate: its frames have more than ${LIMITS[what]} ${what}.`);
}
