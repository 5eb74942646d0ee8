// Makes one barrier of the moves of neighbouring cells that are otherwise the same.
import type { ResolvedGraph } from "../graph/model.ts";
import { mergeRanges, type Range } from "../vulkan/ranges.ts";
import { ageOf, type Cells, cellsPerCopy } from "./cells.ts";
import { ACQUIRE, RELEASE } from "./events.ts";
import type { Links } from "./links.ts";
import { NONE } from "./packed.ts";
import { isOutsideQueue } from "./queues.ts";
import type { Timelines } from "./timelines.ts";

/** Moves that are spelled together. The first stands for all, with these ranges. */
export interface Joined {
  readonly moves: readonly number[];
  readonly ranges: readonly Range[];
}

/** By move, for the resources that are cut into cells. */
export function joinRanges(
  graph: ResolvedGraph,
  cells: Cells,
  { moves }: Timelines,
  links: Links,
): Map<number, Joined> {
  const joined = new Map<number, Joined>();
  if (!cells.anyCut) return joined;
  const describe = (move: number): string =>
    `${links.queue[move]} ${links.tick[move]} ${links.srcStages[move]} ${links.srcAccess[move]} ${links.dstStages[move]} ${links.dstAccess[move]}`;

  const alike = new Map<string, number[]>();
  for (let move = 0; move < moves.count; move++) {
    const resource = graph.resources[cells.resource[moves.cell[move]]];
    if (cellsPerCopy(cells, resource) === 1) continue;
    // A release and its acquire must name exactly the same range (VUID 03879), so both must be able to join.
    const kind = moves.kind[move];
    const paired = !isOutsideQueue(moves.peer[move]);
    const partner = paired && kind === RELEASE ? move + 1 : paired && kind === ACQUIRE ? move - 1 : NONE;
    const copy = `${resource.index} ${ageOf(cells, resource, moves.cell[move])}`;
    const change = `${kind} ${moves.oldLayout[move]} ${moves.newLayout[move]} ${moves.peer[move]}`;
    const key = `${copy} ${change} ${describe(move)} ${partner === NONE ? "" : describe(partner)}`;
    if (!alike.get(key)?.push(move)) alike.set(key, [move]);
  }
  for (const group of alike.values()) {
    if (group.length === 1) continue;
    const entry = { moves: group, ranges: mergeRanges(group.map((move) => cells.range[moves.cell[move]])) };
    for (const move of group) joined.set(move, entry);
  }
  return joined;
}
