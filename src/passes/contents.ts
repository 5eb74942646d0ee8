// Walks the frame forwards to find which cells hold contents, and rejects reads of those that may not.
import type { ResolvedGraph, ResolvedPass, ResolvedResource } from "../graph/model.ts";
import { InputError, quote } from "../input/input-error.ts";
import { partWords } from "../plan/part-words.ts";
import { splitBits } from "../vulkan/masks.ts";
import { type Cells, READS, WRITES } from "./cells.ts";
import { column, NONE } from "./packed.ts";

export interface Contents {
  /** By touch: the aspects of its cell that may hold contents as its pass starts. */
  readonly held: Int32Array;
  /** By use: 1 if it takes contents in. An attachment is then loaded. */
  readonly loads: Int32Array;
}

export function startsWithContents({ lifetime, sharedPresent, handover }: ResolvedResource): boolean {
  return (
    lifetime === "persistent" || sharedPresent || (lifetime === "imported" && handover?.initial.layout !== "UNDEFINED")
  );
}

/** For each cell, the skippable passes that wrote it: one for each flag and set of aspects. */
type SkippableWrites = Map<number, Map<number, { pass: ResolvedPass; aspects: number }>>;

export function traceContents(graph: ResolvedGraph, cells: Cells): Contents {
  const { use, cell, effects, aspects, count } = cells.touches;
  const surely = column(cells.count);
  const maybe = column(cells.count);
  for (let c = 0; c < cells.count; c++) {
    if (startsWithContents(graph.resources[cells.resource[c]])) surely[c] = maybe[c] = cells.range[c].aspects;
  }

  const skippable: SkippableWrites = new Map();
  const held = column(count);
  const loads = column(graph.useTable.count);
  for (const pass of graph.passes) {
    const start = cells.firstTouch[pass.index];
    const end = cells.firstTouch[pass.index + 1];
    for (let t = start; t < end; t++) {
      held[t] = maybe[cell[t]];
      if ((effects[t] & READS) === 0) continue;
      if (held[t] & aspects[t]) loads[use[t]] = 1;
      if ((aspects[t] & ~surely[cell[t]]) === 0) continue;
      const read = graph.useTable.form[use[t]].reads === "always" ? aspects[t] : aspects[t] & held[t];
      const missing = read & ~surely[cell[t]] & ~(skippable.get(cell[t])?.get(pass.flag)?.aspects ?? 0);
      if (missing !== 0) throw unwrittenRead(graph, cells, t, missing, skippable);
    }
    for (let t = start; t < end; t++) {
      if ((effects[t] & WRITES) === 0) continue;
      maybe[cell[t]] |= aspects[t];
      if (pass.flag === NONE) surely[cell[t]] |= aspects[t];
      else noteSkippableWrite(skippable, cell[t], pass, aspects[t]);
    }
  }
  return { held, loads };
}

function noteSkippableWrite(writes: SkippableWrites, cell: number, pass: ResolvedPass, aspects: number): void {
  const byFlag = writes.get(cell) ?? new Map();
  writes.set(cell, byFlag.set(pass.flag, { pass, aspects: aspects | (byFlag.get(pass.flag)?.aspects ?? 0) }));
}

function unwrittenRead(
  graph: ResolvedGraph,
  cells: Cells,
  touch: number,
  missing: number,
  writes: SkippableWrites,
): InputError {
  const cell = cells.touches.cell[touch];
  const { pass, resource, reads } = graph.useTable.at(cells.touches.use[touch]);
  const [aspect] = splitBits(missing);
  const part = partWords(resource, { ...cells.range[cell], aspects: aspect });
  const what = `pass ${quote(pass.name)} reads ${quote(resource.name)}${part && ` (${part})`}`;
  const writer = [...(writes.get(cell)?.values() ?? [])].find(({ aspects }) => aspects & aspect)?.pass;
  const flag = writer && quote(graph.flags[writer.flag]);
  const otherwise = reads === "always" ? `make ${quote(resource.name)} persistent` : `give this use "load": "clear"`;
  const reason = writer
    ? `${what}, which only the skippable pass ${quote(writer.name)} writes, and it can run without it. Give it "when": ${flag} too, write the resource in a pass that always runs, or ${otherwise}.`
    : `${what}, which nothing has written. A ${resource.lifetime} resource starts each frame with no contents: write it in an earlier pass, or make it persistent.`;
  return new InputError("graph", ["passes", pass.index, "uses", cells.touches.use[touch] - pass.firstUse], reason);
}
