// Finds the levels in which each transient needs its memory, such that sharing it costs no barrier command
// and holds up no other queue.
import { type Cells, WRITES } from "./cells.ts";
import type { Dependencies } from "./dependencies.ts";
import { column, emptyRows, NONE } from "./packed.ts";
import { QUEUE_COUNT } from "./queues.ts";
import type { Schedule } from "./schedule.ts";
import type { Visits } from "./visits.ts";

/** All by resource, the last level included. */
export interface Lifetimes {
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly levelCount: number;
  /** The queue whose heap it goes in: the one that uses it, or the busiest when several do. */
  readonly pool: Int32Array;
}

export function findLifetimes(
  cells: Cells,
  dependencies: Dependencies,
  schedule: Schedule,
  visits: Visits,
  queuesOf: Int32Array,
): Lifetimes {
  const resourceCount = queuesOf.length;
  const levelCount = schedule.stepCount === 0 ? 0 : schedule.level[schedule.stepCount - 1] + 1;
  const main = busiestQueue(schedule);
  const from = column(resourceCount).fill(levelCount);
  const to = column(resourceCount);
  const pool = column(resourceCount);
  let windows: Windows | undefined;

  for (let resource = 0; resource < resourceCount; resource++) {
    const users = queuesOf[resource];
    const shared = (users & (users - 1)) !== 0;
    pool[resource] = shared ? main : 31 - Math.clz32(users);
    if (shared) windows ??= findWindows(dependencies, schedule, main, levelCount);
    for (let cell = cells.first[resource]; cell < cells.first[resource + 1]; cell++) {
      const last = visits.last[cell];
      if (last === NONE) continue;
      // A last write must be flushed by one command before another can transition the next image.
      let flush = 0;
      for (let t = visits.first[cell]; t !== NONE; t = visits.next[t]) {
        const step = visits.step[t];
        if (step === visits.step[last] && cells.touches.effects[t] & WRITES) flush = 1;
        from[resource] = Math.min(from[resource], shared && windows ? windows.from[step] : schedule.level[step]);
        to[resource] = Math.max(to[resource], (shared && windows ? windows.to[step] : schedule.level[step]) + flush);
      }
    }
    // Work that can run on into a neighbouring frame keeps its memory to itself.
    if (shared && (from[resource] === NONE || to[resource] > levelCount))
      [from[resource], to[resource]] = [0, levelCount];
  }
  return { from, to, levelCount, pool };
}

function busiestQueue({ queue, stepCount }: Schedule): number {
  const counts = new Array<number>(QUEUE_COUNT).fill(0);
  for (let step = 0; step < stepCount; step++) counts[queue[step]]++;
  counts.pop();
  return counts.indexOf(Math.max(...counts));
}

/** By step: the main queue's levels between which it can run. */
interface Windows {
  readonly from: Int32Array;
  readonly to: Int32Array;
}

function findWindows(
  { edges, firstEdge }: Dependencies,
  schedule: Schedule,
  main: number,
  levelCount: number,
): Windows {
  const { stepCount, queue, level, passes, stepOfPass } = schedule;
  const from = emptyRows(stepCount);
  const to = column(stepCount).fill(levelCount + 1);
  const previous = emptyRows(stepCount);
  const lastOnQueue = emptyRows(QUEUE_COUNT);
  for (let step = 0; step < stepCount; step++) {
    if (queue[step] === main) from[step] = to[step] = level[step];
    previous[step] = lastOnQueue[queue[step]];
    lastOnQueue[queue[step]] = step;
  }
  const forEachSource = (pass: number, visit: (source: number, step: number) => void): void => {
    const step = stepOfPass[pass];
    if (previous[step] !== NONE) visit(previous[step], step);
    for (let e = firstEdge[pass]; e < firstEdge[pass + 1]; e++) visit(stepOfPass[edges.source[e]], step);
  };
  const startAfter = (source: number, step: number): void => {
    if (queue[step] !== main) from[step] = Math.max(from[step], from[source]);
  };
  const endBefore = (source: number, step: number): void => {
    if (queue[source] !== main) to[source] = Math.min(to[source], to[step]);
  };
  for (const pass of passes) forEachSource(pass, startAfter);
  for (const pass of passes.toReversed()) forEachSource(pass, endBefore);
  return { from, to };
}
