// Threads each cell's touches together in the order of the schedule.
import type { Cells } from "./cells.ts";
import { column, emptyRows, NONE } from "./packed.ts";
import type { Schedule } from "./schedule.ts";

export interface Visits {
  /** By cell: its first and last touch, or NONE. */
  readonly first: Int32Array;
  readonly last: Int32Array;
  /** By touch. Neighbours with the same step make one visit. */
  readonly next: Int32Array;
  readonly step: Int32Array;
}

export function threadVisits(cells: Cells, schedule: Schedule): Visits {
  const { cell, count } = cells.touches;
  const first = emptyRows(cells.count);
  const last = emptyRows(cells.count);
  const next = emptyRows(count);
  const step = column(count);
  for (let position = 0; position < schedule.passes.length; position++) {
    const pass = schedule.passes[position];
    for (let t = cells.firstTouch[pass]; t < cells.firstTouch[pass + 1]; t++) {
      step[t] = schedule.stepOfPass[pass];
      if (last[cell[t]] === NONE) first[cell[t]] = t;
      else next[last[cell[t]]] = t;
      last[cell[t]] = t;
    }
  }
  return { first, last, next, step };
}
