// From the names in a mask to the scopes that they define [synchronization-pipeline-stages-masks].
import { type AccessName, expandAccess } from "../../vulkan/accesses.ts";
import {
  DEVICE_STAGES,
  expandStage,
  Stage,
  type StageName,
  withEarlierStages,
  withLaterStages,
} from "../../vulkan/stages.ts";

/** Operations that run in no stage get a bit of their own, beyond the real stages. */
export const Stageless = {
  /** A release, an acquire, a barrier's move of writes to the host, or an event command. ALL_COMMANDS covers these. */
  OPERATION: Stage.HOST << 1,
  /** A transition with an empty mask on one side. Only a semaphore's ALL_COMMANDS covers it. */
  TRANSITION: Stage.HOST << 2,
} as const;

export const EVERYTHING = DEVICE_STAGES | Stageless.OPERATION | Stageless.TRANSITION;

/** One side of a dependency. */
export interface Scope {
  /** The stages of its access scope, which are only the named ones. */
  readonly stages: number;
  readonly access: number;
  /** The stages of its execution scope. */
  readonly reach: number;
  /** The stages that it tells from their neighbours. Clocks need to count no others. */
  readonly named: number;
}

export const NO_SCOPE: Scope = { stages: 0, access: 0, reach: 0, named: 0 };

export type Side = "src" | "dst";

const expansions = new Map<string, number>();

function expanded(name: string, expand: (name: string) => number): number {
  let mask = expansions.get(name);
  if (mask === undefined) {
    mask = expand(name);
    expansions.set(name, mask);
  }
  return mask;
}

export function barrierScope(side: Side, stageMask: readonly StageName[], accessMask: readonly AccessName[]): Scope {
  const wholePipe = side === "src" ? "BOTTOM_OF_PIPE" : "TOP_OF_PIPE";
  let stages = 0;
  let named = 0;
  let reach = 0;
  for (const name of stageMask) {
    const mask = expanded(name, expandStage);
    stages |= mask;
    if (name === "ALL_COMMANDS" || name === wholePipe) reach = DEVICE_STAGES | Stageless.OPERATION;
    else named |= mask & DEVICE_STAGES;
  }
  let access = 0;
  for (const name of accessMask) access |= expanded(name, expandAccess);
  reach |= side === "src" ? withEarlierStages(named) : withLaterStages(named);
  return { stages, access, reach, named };
}

/** A signal is a source and a wait a destination. They cover every access of their stages. */
export function semaphoreScope(side: Side, stageMask: readonly StageName[]): Scope {
  const { stages, reach, named } = barrierScope(side, stageMask, []);
  return { stages: stages & DEVICE_STAGES, access: -1, reach: reach & Stageless.OPERATION ? EVERYTHING : reach, named };
}
