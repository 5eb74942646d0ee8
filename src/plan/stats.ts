import { isOutside } from "../graph/resolve-handover.ts";
import type { Dependency, ResourceBarrier, Stats, Submission } from "./types.ts";

type CommandStats = Omit<Stats, "culledPasses" | "transientBytes" | "unaliasedBytes">;

/** The part of a plan's `stats` that its submissions tell. */
export function countCommands(submissions: readonly Submission[]): CommandStats {
  const stats = { barrierCommands: 0, barriers: 0, transitions: 0, ownershipTransfers: 0, semaphoreWaits: 0 };
  const events = new Map<string, Dependency>();
  const count = ({ memory, images, buffers }: Dependency): void => {
    stats.barriers += memory.length + images.length + buffers.length;
    for (const barrier of [...images, ...buffers]) {
      if (barrier.srcQueue !== barrier.dstQueue) stats.ownershipTransfers += shareOf(barrier);
    }
    for (const barrier of images) if (barrier.oldLayout !== barrier.newLayout) stats.transitions += shareOf(barrier);
  };
  for (const { waits, commands } of submissions) {
    stats.semaphoreWaits += waits.length;
    for (const command of commands) {
      if (command.op === "set-event") events.set(command.event, command);
      if (command.op !== "barrier" && command.op !== "wait-events") continue;
      stats.barrierCommands++;
      const dependencies =
        command.op === "barrier" ? [command] : (command.dependencies ?? command.events.map((name) => events.get(name)));
      for (const dependency of dependencies) if (dependency) count(dependency);
    }
  }
  return {
    ...stats,
    transitions: Math.ceil(stats.transitions),
    ownershipTransfers: Math.ceil(stats.ownershipTransfers),
  };
}

/** A half, where the plan holds both the release and the acquire. */
function shareOf({ srcQueue, dstQueue }: ResourceBarrier): number {
  return srcQueue && dstQueue && srcQueue !== dstQueue && !isOutside(srcQueue) && !isOutside(dstQueue) ? 0.5 : 1;
}
