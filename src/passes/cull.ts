// Walks the frame backwards to find which contents are still wanted, and so which passes are.
import type { ResolvedGraph } from "../graph/model.ts";
import { KINDS } from "../graph/pass-kinds.ts";
import { type Cells, DISCARDS, READS, WRITES } from "./cells.ts";
import { column, emptyRows, NONE } from "./packed.ts";

export interface Liveness {
  /** By pass: 1 unless it is culled. */
  readonly kept: Int32Array;
  readonly culledCount: number;
  /** By touch: the aspects of its cell whose contents someone wants, before and after its pass. */
  readonly wantedBefore: Int32Array;
  readonly wantedAfter: Int32Array;
}

export function cullPasses(graph: ResolvedGraph, cells: Cells): Liveness {
  const { cell, effects, aspects, count } = cells.touches;
  const wanted = column(cells.count);
  /** The flag that all who want the cell share. Only then can a skippable pass's discard be trusted. */
  const wantedOnlyWhen = emptyRows(cells.count);
  for (let c = 0; c < cells.count; c++) {
    if (graph.resources[cells.resource[c]].lifetime !== "transient") wanted[c] = cells.range[c].aspects;
  }

  const kept = column(graph.passes.length);
  const wantedBefore = column(count);
  const wantedAfter = column(count);
  let culledCount = 0;
  for (let index = graph.passes.length - 1; index >= 0; index--) {
    const { keep, kind, flag } = graph.passes[index];
    const start = cells.firstTouch[index];
    const end = cells.firstTouch[index + 1];
    let matters = keep;
    for (let t = start; t < end; t++) {
      wantedAfter[t] = wanted[cell[t]];
      matters ||= effects[t] & WRITES ? (wantedAfter[t] & aspects[t]) !== 0 : kind === KINDS.host;
    }
    if (!matters) {
      culledCount++;
      continue;
    }
    kept[index] = 1;
    for (let t = start; t < end; t++) {
      if (effects[t] & DISCARDS && (flag === NONE || flag === wantedOnlyWhen[cell[t]])) wanted[cell[t]] &= ~aspects[t];
    }
    for (let t = start; t < end; t++) {
      if ((effects[t] & READS) === 0) continue;
      wantedOnlyWhen[cell[t]] = wanted[cell[t]] === 0 || wantedOnlyWhen[cell[t]] === flag ? flag : NONE;
      wanted[cell[t]] |= aspects[t];
    }
    for (let t = start; t < end; t++) wantedBefore[t] = wanted[cell[t]];
  }
  return { kept, culledCount, wantedBefore, wantedAfter };
}
