// Gives each move and global barrier a tick, so that as many as possible share a command.
import { TRANSITION } from "./events.ts";
import { type Hazards, Route } from "./hazard-table.ts";
import type { Settings } from "./options.ts";
import { column, countBelow, NONE } from "./packed.ts";
import { QUEUE_COUNT } from "./queues.ts";
import type { Schedule } from "./schedule.ts";
import { Windows } from "./stabbing.ts";
import { gapTick, Phase, stepAt, stepTick, ticksInFrame } from "./ticks.ts";
import type { Timelines } from "./timelines.ts";

export interface Placement {
  /** By event: when it happens. */
  readonly tick: Int32Array;
  /** By hazard: the tick of its global barrier, or 0 if it has none. */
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
  let slotOpens: Int32Array | undefined;
  for (let h = 0; h < hazards.count; h++) {
    const from = hazards.from[h];
    const to = hazards.to[h];
    const route = hazards.route[h];
    let open = events.tick[from] + 1 - hazards.frames[h] * period;
    if (route === Route.GLOBAL) {
      barrierTick[h] = events.tick[to] - 1;
      addWindow(events.queue[from], open, barrierTick[h]);
    } else if (route === Route.TO_HOST && !showsHostItself(timelines, from)) {
      // It stands in the producer's frame, so that the host need not wait for a later one.
      barrierTick[h] = gapTick(hazards.frames[h] === 0 ? stepAt(events.tick[to]) : schedule.stepCount, Phase.PREPARE);
      addWindow(events.queue[from], events.tick[from] + 1, barrierTick[h]);
    } else if (route === Route.FLUSH) {
      barrierTick[h] = gapTick(endOfLevel(schedule, stepAt(events.tick[from])), Phase.RESTORE);
      addWindow(events.queue[from], events.tick[from] + 1, barrierTick[h]);
      open += barrierTick[h] - events.tick[from];
    } else if (route === Route.SEMAPHORE && events.move[to] !== NONE) {
      // An earlier place would make passes wait for the other queue that have no need to.
      slotOpens ??= findSlots(schedule);
      open = Math.max(open, slotOpens[stepAt(events.tick[to]) * QUEUE_COUNT + events.queue[to]]);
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
  for (let h = 0; h < hazards.count; h++) {
    if (barrierTick[h] === 0) continue;
    const points = latest[events.queue[hazards.from[h]]];
    barrierTick[h] = points[barrierTick[h]] === NONE ? points[period - 1] : points[barrierTick[h]];
  }
  return { tick, barrierTick, period };
}

/** A transition's own barrier can name the host. A transfer's cannot (VUID-VkImageMemoryBarrier2-srcStageMask-03854). */
function showsHostItself({ events, moves }: Timelines, event: number): boolean {
  return events.move[event] !== NONE && moves.kind[events.move[event]] === TRANSITION;
}

/** The gap that follows a step's level. */
function endOfLevel({ level }: Schedule, step: number): number {
  return countBelow(level, level[step] + 1);
}

/** For each gap and queue, the tick after that queue's previous step. */
function findSlots({ stepCount, queue }: Schedule): Int32Array {
  const opens = column((stepCount + 1) * QUEUE_COUNT);
  for (let step = 0; step < stepCount; step++) {
    const next = (step + 1) * QUEUE_COUNT;
    for (let other = 0; other < QUEUE_COUNT; other++) opens[next + other] = opens[next - QUEUE_COUNT + other];
    opens[next + queue[step]] = stepTick(step) + 1;
  }
  return opens;
}
