// The wider barriers of the `local` and `full` strategies.
import { Layout } from "../vulkan/layouts.ts";
import type { Defaults } from "./defaults.ts";
import { ACQUIRE, RELEASE } from "./events.ts";
import type { FrameUse } from "./frame-use.ts";
import { Link, type Links } from "./links.ts";
import { NONE } from "./packed.ts";
import { HOST, QUEUE_COUNT } from "./queues.ts";
import type { Schedule } from "./schedule.ts";
import { ALL_COMMANDS } from "./stage-masks.ts";
import { gapTick, Phase } from "./ticks.ts";
import type { Timelines } from "./timelines.ts";

/** MEMORY_READ and MEMORY_WRITE. */
export const ANY_ACCESS = -1;

/**
 * A pass that knows nothing of its neighbours leaves the default behind everything that is ever done there,
 * and restores it for all of that.
 */
export function assumeAnyNeighbour(
  { cells, visits, schedule, accesses }: FrameUse,
  defaults: Defaults,
  { moves }: Timelines,
  links: Links,
): void {
  let habits: { inStages: number; inAccess: number; outStages: number; outAccess: number }[] = [];
  for (let move = 0; move < moves.count; move++) {
    const cell = moves.cell[move];
    const home = defaults.layout[cell];
    if (move === 0 || moves.cell[move - 1] !== cell) {
      habits = Array.from({ length: QUEUE_COUNT }, () => ({ inStages: 0, inAccess: 0, outStages: 0, outAccess: 0 }));
      for (let touch = visits.first[cell]; touch !== NONE; touch = visits.next[touch]) {
        const use = cells.touches.use[touch];
        if (accesses.layout[use] !== home) continue;
        const habit = habits[schedule.queue[visits.step[touch]]];
        for (const mask of ["inStages", "inAccess", "outStages", "outAccess"] as const)
          habit[mask] |= accesses[mask][use];
      }
    }
    const habit = habits[links.queue[move]];
    if (
      moves.kind[move] !== ACQUIRE &&
      (moves.oldLayout[move] === home || moves.oldLayout[move] === Layout.UNDEFINED)
    ) {
      links.srcStages[move] |= habit.outStages;
      links.srcAccess[move] |= habit.outAccess;
    }
    if (moves.kind[move] !== RELEASE && moves.newLayout[move] === home) {
      links.dstStages[move] |= habit.inStages;
      links.dstAccess[move] |= habit.inAccess;
    }
  }
}

export function drainBeforeEachStep({ stepCount, queue }: Schedule, links: Links): void {
  for (let step = 0; step < stepCount; step++) {
    if (queue[step] === HOST) continue;
    const link = links.add(Link.GLOBAL, queue[step], gapTick(step, Phase.PREPARE));
    links.srcStages[link] = links.dstStages[link] = ALL_COMMANDS;
    links.srcAccess[link] = links.dstAccess[link] = ANY_ACCESS;
    links.lastProducer[link] = links.tick[link];
  }
}
