// Finds what must come before what, so that any schedule keeps the meaning of declaration order.
import type { ResolvedGraph } from "../graph/model.ts";
import { InputError, quote } from "../input/input-error.ts";
import { type Cells, WRITES } from "./cells.ts";
import type { Liveness } from "./cull.ts";
import type { Layouts } from "./layouts.ts";
import { column, emptyRows, NONE, Table } from "./packed.ts";

class Edges extends Table {
  readonly source = this.column();
  /** 1 if a barrier must come between the two, and 0 if only their order matters. */
  readonly distance = this.column();
  /** NONE for `after`. */
  readonly cell = this.column();

  add(source: number, distance: number, cell: number): void {
    const row = this.count++;
    if (row === this.capacity) this.grow();
    this.source[row] = source;
    this.distance[row] = distance;
    this.cell[row] = cell;
  }
}

export interface Dependencies {
  readonly edges: Edges;
  /** The edges into pass p start at `firstEdge[p]`. */
  readonly firstEdge: Int32Array;
  /** The kept passes in declaration order, but for those that an `after` pulls forward. */
  readonly order: Int32Array;
}

export function findDependencies(
  graph: ResolvedGraph,
  cells: Cells,
  liveness: Liveness,
  layouts: Layouts,
): Dependencies {
  const { use, cell, effects, count } = cells.touches;
  const passCount = graph.passes.length;
  const edges = new Edges(count);
  const firstEdge = column(passCount + 1);
  const order = column(passCount - liveness.culledCount);

  // A cell's readers form a list since its last write or change of layout. `opener` is the pass that made that.
  const opener = emptyRows(cells.count);
  const writer = emptyRows(cells.count);
  const layout = column(cells.count);
  const lastRead = emptyRows(cells.count);
  const earlierRead = column(count);
  const reader = column(count);
  const lastDependent = emptyRows(passCount);
  const depend = (pass: number, source: number, c: number): void => {
    if (source === pass || source === NONE || lastDependent[source] === pass) return;
    lastDependent[source] = pass;
    edges.add(source, 1, c);
  };

  // Reads in different layouts keep their order only to share transitions, and that must not contradict an `after`.
  const looksAhead = graph.passes.some(
    ({ index, after }) => after.length > 0 && after.some((other) => other.index > index),
  );
  let keptCount = 0;
  for (let pass = 0; pass < passCount; pass++) {
    if (liveness.kept[pass]) {
      order[keptCount++] = pass;
      for (let t = cells.firstTouch[pass]; t < cells.firstTouch[pass + 1]; t++) {
        const c = cell[t];
        const writes = (effects[t] & WRITES) !== 0;
        depend(pass, writer[c], c);
        if (writes || (layouts.ofUse[use[t]] !== layout[c] && !looksAhead)) {
          for (let read = lastRead[c]; read !== NONE; read = earlierRead[read]) depend(pass, reader[read], c);
          opener[c] = lastRead[c] === NONE || writes ? NONE : pass;
          lastRead[c] = NONE;
          layout[c] = layouts.ofUse[use[t]];
        } else if (opener[c] !== NONE && opener[c] !== pass) {
          edges.add(opener[c], 0, c);
        }
        if (writes) {
          writer[c] = pass;
        } else {
          reader[t] = pass;
          earlierRead[t] = lastRead[c];
          lastRead[c] = t;
        }
      }
      for (const { index } of graph.passes[pass].after) if (liveness.kept[index]) edges.add(index, 0, NONE);
    }
    firstEdge[pass + 1] = edges.count;
  }
  const dependencies = { edges, firstEdge, order };
  return looksAhead ? { edges, firstEdge, order: sortTopologically(graph, dependencies) } : dependencies;
}

function sortTopologically(graph: ResolvedGraph, { edges, firstEdge, order }: Dependencies): Int32Array {
  const [UNSEEN, OPEN, DONE] = [0, 1, 2];
  const state = column(graph.passes.length);
  const nextEdge = firstEdge.slice();
  const sorted: number[] = [];
  for (const root of order) {
    const path = state[root] === UNSEEN ? [root] : [];
    while (path.length > 0) {
      const pass = path[path.length - 1];
      state[pass] = OPEN;
      if (nextEdge[pass] === firstEdge[pass + 1]) {
        state[pass] = DONE;
        sorted.push(path.pop() as number);
        continue;
      }
      const source = edges.source[nextEdge[pass]++];
      if (state[source] === OPEN) throw cycleError(graph, path.slice(path.indexOf(source)));
      if (state[source] === UNSEEN) path.push(source);
    }
  }
  return Int32Array.from(sorted);
}

function cycleError({ passes }: ResolvedGraph, cycle: readonly number[]): InputError {
  const culprit = cycle.find((pass, position) => cycle[(position + 1) % cycle.length] > pass) as number;
  const names = [...cycle, cycle[0]].map((pass) => quote(passes[pass].name));
  return new InputError(
    "graph",
    ["passes", culprit, "after"],
    `these passes wait for each other: ${names.join(" after ")}.`,
  );
}
