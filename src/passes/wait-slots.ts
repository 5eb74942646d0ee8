// How early a barrier that must wait for another queue can stand, without making passes wait that have no need to.
import { lowerBound } from "../collections/sorted.ts";
import { type Hazards, Route } from "./hazard-table.ts";
import { column, groupBy, NONE } from "./packed.ts";
import { QUEUE_COUNT } from "./queues.ts";
import type { Schedule } from "./schedule.ts";
import { stepAt, stepTick, ticksInFrame } from "./ticks.ts";
import type { Timelines } from "./timelines.ts";

/** By hazard across queues: the tick after the last pass that runs before its queue waits that long anyway. */
export function findWaitSlots(schedule: Schedule, { events }: Timelines, hazards: Hazards): Int32Array {
  const period = ticksInFrame(schedule.stepCount);
  const consumers = column(hazards.count);
  for (let h = 0; h < hazards.count; h++) {
    consumers[h] = hazards.route[h] === Route.SEMAPHORE ? stepAt(events.tick[hazards.to[h]]) : NONE;
  }
  const { first, rows } = groupBy(consumers, hazards.count, schedule.stepCount + 1);

  // For each pair of queues, the ever later signals that are waited for, and from which tick on.
  const waits = Array.from({ length: QUEUE_COUNT ** 2 }, () => ({ signals: [] as number[], slots: [] as number[] }));
  const afterLastStep = column(QUEUE_COUNT);
  const slotOf = column(hazards.count);
  for (let step = 0; step <= schedule.stepCount; step++) {
    for (let position = first[step]; position < first[step + 1]; position++) {
      const h = rows[position];
      const queue = events.queue[hazards.to[h]];
      const signal = events.tick[hazards.from[h]] - hazards.frames[h] * period;
      const { signals, slots } = waits[queue * QUEUE_COUNT + events.queue[hazards.from[h]]];
      const earliest = lowerBound(signals, signal);
      if (earliest === signals.length) {
        signals.push(signal);
        slots.push(afterLastStep[queue]);
      }
      slotOf[h] = slots[earliest];
    }
    if (step < schedule.stepCount) afterLastStep[schedule.queue[step]] = stepTick(step) + 1;
  }
  return slotOf;
}
