// The compiler's stage masks are the concrete stages, and one more value.
import { lowestBit } from "../vulkan/masks.ts";
import { DEVICE_STAGES, Stage, withEarlierStages, withLaterStages } from "../vulkan/stages.ts";

/** What only ALL_COMMANDS orders: the halves of an ownership transfer [synchronization-queue-transfers]. */
export const STAGELESS = Stage.HOST << 1;
export const ALL_COMMANDS = DEVICE_STAGES | STAGELESS;

export function sourceScope(stages: number): number {
  return stages & STAGELESS ? stages : withEarlierStages(stages);
}

export function destinationScope(stages: number): number {
  return stages & STAGELESS ? stages : withLaterStages(stages);
}

/** The first stage of a mask, where ALL_COMMANDS is one stage. */
export function firstStage(stages: number): number {
  return stages & STAGELESS ? ALL_COMMANDS : lowestBit(stages);
}
