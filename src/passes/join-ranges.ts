// Makes one barrier of the moves of neighbouring cells that are otherwise the same.
import type { ResolvedGraph } from "../graph/model.ts";
import { mergeRanges, type Range } from "../vulkan/ranges.ts";
import { ageOf, type Cells, cellsPerCopy } from "./cells.ts";
import { ACQUIRE, RELEASE } from "./events.ts";
import type { Links } from "./links.ts";
import { column, emptyRows, groupBy, NONE } from "./packed.ts";
import { isOutsideQueue } from "./queues.ts";
import type { Timelines } from "./timelines.ts";

export interface Joined {
  /** By move: the one that is spelled for it and its like. NONE, or past the end, where it stands alone. */
  readonly leader: Int32Array;
  /** By leader. */
  readonly ranges: ReadonlyMap<number, readonly Range[]>;
}

export function joinRanges(graph: ResolvedGraph, cells: Cells, { moves }: Timelines, links: Links): Joined {
  const ranges = new Map<number, Range[]>();
  if (!cells.anyCut) return { leader: column(0), ranges };

  const copy = emptyRows(moves.count);
  const partner = column(moves.count);
  for (let move = 0; move < moves.count; move++) {
    const resource = graph.resources[cells.resource[moves.cell[move]]];
    if (cellsPerCopy(cells, resource) > 1)
      copy[move] = cells.first[resource.index] + ageOf(cells, resource, moves.cell[move]);
    // A release and its acquire must name exactly the same range (VUID 03879), so both must be able to join.
    const kind = isOutsideQueue(moves.peer[move]) ? NONE : moves.kind[move];
    partner[move] = kind === RELEASE ? move + 1 : kind === ACQUIRE ? move - 1 : move;
  }
  const ofMove = [copy, moves.kind, moves.oldLayout, moves.newLayout, moves.peer];
  const ofBarrier = [links.queue, links.tick, links.srcStages, links.srcAccess, links.dstStages, links.dstAccess];
  const hashOf = (move: number): number => {
    let hash = 0;
    for (const values of ofMove) hash = Math.imul(hash ^ values[move], 0x9e3779b1) >>> 1;
    for (const values of ofBarrier)
      hash = Math.imul(hash ^ (values[move] + 31 * values[partner[move]]), 0x9e3779b1) >>> 1;
    return hash;
  };
  const areAlike = (a: number, b: number): boolean => {
    for (const values of ofMove) if (values[a] !== values[b]) return false;
    for (const values of ofBarrier)
      if (values[a] !== values[b] || values[partner[a]] !== values[partner[b]]) return false;
    return true;
  };

  // Open addressing, with the first move of each kind in a slot.
  const slots = emptyRows(2 * moves.count + 1);
  const leader = emptyRows(moves.count);
  for (let move = 0; move < moves.count; move++) {
    if (copy[move] === NONE) continue;
    let slot = hashOf(move) % slots.length;
    while (slots[slot] !== NONE && !areAlike(slots[slot], move)) slot = (slot + 1) % slots.length;
    if (slots[slot] === NONE) slots[slot] = move;
    else leader[move] = leader[slots[slot]] = slots[slot];
  }

  const { first, rows } = groupBy(leader, moves.count, moves.count);
  for (let move = 0; move < moves.count; move++) {
    if (leader[move] !== move) continue;
    ranges.set(
      move,
      mergeRanges(Array.from(rows.subarray(first[move], first[move + 1]), (member) => cells.range[moves.cell[member]])),
    );
  }
  return { leader, ranges };
}
