// Gives each move and global barrier a tick, so that as many as possible share a command.
import { lowerBound } from "../collections/sorted.ts";
import { TRANSITION } from "./events.ts";
import { type Hazards, Route } from "./hazard-table.ts";
import type { Settings } from "./options.ts";
import { column, NONE } from "./packed.ts";
import { HOST, QUEUE_COUNT } from "./queues.ts";
import type { Schedule } from "./schedule.ts";
import { keepTransitionsOffSignals } from "./signal-clearance.ts";
import { Windows } from "./stabbing.ts";
import { gapTick, Phase, stepAt, ticksInFrame, withinFrame } from "./ticks.ts";
import type { Timelines } from "./timelines.ts";
import { findWaitSlots } from "./wait-slots.ts";

export interface Placement {
  /** By event: when it happens. */
  readonly tick: Int32Array;
  /** By hazard: the tick of its global barrier, or 0 if it has none. Below 0 is an earlier frame than the consumer's. */
  readonly barrierTick: Int32Array;
  readonly period: number;
}

export function placeBarriers(
  schedule: Schedule,
  timelines: Timelines,
  hazards: Hazards,
  settings: Settings,
): Placement {
  const { events, moves } = timelines;
  const period = ticksInFrame(schedule.stepCount);
  const windows = new Array<Windows | undefined>(QUEUE_COUNT);
  const addWindow = (queue: number, open: number, close: number): void => {
    windows[queue] ??= new Windows(period);
    // Without planning ahead, each barrier stands just before what needs it.
    windows[queue].add(settings.plansAhead ? open : close, close);
  };

  const moveOpens = column(moves.count);
  const barrierTick = column(hazards.count);
  let hostWaits: Set<number> | undefined;
  let waitSlots: Int32Array | undefined;
  for (let h = 0; h < hazards.count; h++) {
    const from = hazards.from[h];
    const to = hazards.to[h];
    const route = hazards.route[h];
    let open = events.tick[from] + 1 - hazards.frames[h] * period;
    if (route === Route.GLOBAL) {
      barrierTick[h] = events.tick[to] - 1;
      addWindow(events.queue[from], open, barrierTick[h]);
    } else if (route === Route.TO_HOST && !showsHostItself(timelines, from)) {
      // It stands in the producer's frame, unless the host waits for the consumer's anyway.
      hostWaits ??= waitsWithinFrame(timelines, hazards);
      const sameFrame = hostWaits.has(events.tick[to] * QUEUE_COUNT + events.queue[from]);
      const close = gapTick(sameFrame ? stepAt(events.tick[to]) : schedule.stepCount, Phase.PREPARE);
      addWindow(events.queue[from], sameFrame ? open : events.tick[from] + 1, close);
      barrierTick[h] = sameFrame ? close : close - hazards.frames[h] * period;
    } else if (route === Route.FLUSH) {
      barrierTick[h] = gapTick(endOfLevel(schedule, stepAt(events.tick[from])), Phase.RESTORE);
      addWindow(events.queue[from], events.tick[from] + 1, barrierTick[h]);
      open += barrierTick[h] - events.tick[from];
    } else if (route === Route.SEMAPHORE && events.move[to] !== NONE) {
      waitSlots ??= findWaitSlots(schedule, timelines, hazards);
      open = Math.max(open, waitSlots[h]);
    }
    if (events.move[to] !== NONE) moveOpens[events.move[to]] = Math.max(moveOpens[events.move[to]], open);
  }
  for (let move = 0; move < moves.count; move++) {
    addWindow(events.queue[moves.event[move]], moveOpens[move], events.tick[moves.event[move]]);
  }

  const latest = windows.map((ofQueue) => ofQueue?.pierce(gapTick(schedule.stepCount, Phase.PREPARE))) as Int32Array[];
  const tick = column(events.count);
  tick.set(events.tick.subarray(0, events.count));
  for (let move = 0; move < moves.count; move++) {
    const event = moves.event[move];
    tick[event] = latest[events.queue[event]][tick[event]];
  }
  if (settings.plansAhead) keepTransitionsOffSignals(timelines, tick, moveOpens, latest);
  for (let h = 0; h < hazards.count; h++) {
    if (barrierTick[h] === 0) continue;
    const points = latest[events.queue[hazards.from[h]]];
    const close = withinFrame(barrierTick[h], period);
    barrierTick[h] += (points[close] === NONE ? points[period - 1] - period : points[close]) - close;
  }
  return { tick, barrierTick, period };
}

/** The host's waits for work of the same frame, each as a tick and a queue. */
function waitsWithinFrame({ events }: Timelines, hazards: Hazards): Set<number> {
  const waits = new Set<number>();
  for (let h = 0; h < hazards.count; h++) {
    if (hazards.frames[h] > 0 || events.queue[hazards.to[h]] !== HOST) continue;
    waits.add(events.tick[hazards.to[h]] * QUEUE_COUNT + events.queue[hazards.from[h]]);
  }
  return waits;
}

/** A transition's own barrier can name the host. A transfer's cannot (VUID-VkImageMemoryBarrier2-srcStageMask-03854). */
function showsHostItself({ events, moves }: Timelines, event: number): boolean {
  return events.move[event] !== NONE && moves.kind[events.move[event]] === TRANSITION;
}

/** The gap that follows a step's level. */
function endOfLevel({ level }: Schedule, step: number): number {
  return lowerBound(level, level[step] + 1);
}
