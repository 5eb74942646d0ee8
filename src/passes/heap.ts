// Packs blocks that are live for a while into one heap.
import { alignUp } from "../graph/estimates.ts";
import { FreeSpace } from "./free-space.ts";
import { column, groupBy } from "./packed.ts";

/** All by resource. Sizes and offsets can pass 32 bits. */
export interface Blocks {
  readonly size: Float64Array;
  readonly alignment: Int32Array;
  /** Its first and last level. */
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly offset: Float64Array;
}

/** The second method is quadratic, so it runs only on heaps of a real frame's size that the first packs loosely. */
const MOST_BLOCKS_REPACKED = 256;
const LOOSE = 1.02;
/**
 * The frame's last levels can run beside the next frame's first, unless they share memory.
 * They are kept apart as long as the heap stays this near to what is live at once.
 */
const OVERLAPPING_LEVELS = 2;
const WORTH_OVERLAP = 9 / 8;

/** Sets the members' offsets and returns the heap's size. The members come in order of their first level. */
export function packHeap(members: Int32Array, blocks: Blocks, levelCount: number): number {
  const lastLevels = column(members.length);
  for (let index = 0; index < members.length; index++) lastLevels[index] = blocks.to[members[index]];
  const byEnd = groupBy(lastLevels, members.length, levelCount + 1).rows;

  const apart = packInTimeOrder(members, byEnd, blocks, levelCount - OVERLAPPING_LEVELS);
  if (apart.size <= apart.peak * WORTH_OVERLAP) return apart.size;
  const { size, peak } = packInTimeOrder(members, byEnd, blocks, levelCount + 1);
  if (size <= peak * LOOSE || members.length > MOST_BLOCKS_REPACKED) return size;
  const placed = packLargestFirst(members, blocks);
  const smaller = Math.max(...placed.map(({ end }) => end));
  if (smaller >= size) return size;
  for (const { block, start } of placed) blocks.offset[block] = start;
  return smaller;
}

/** Blocks that live until `tailLevel` stay clear of the first level's. */
function packInTimeOrder(
  members: Int32Array,
  byEnd: Int32Array,
  blocks: Blocks,
  tailLevel: number,
): { size: number; peak: number } {
  const { size, alignment, from, to, offset } = blocks;
  const space = new FreeSpace(members.length);
  let headTop = 0;
  let freed = 0;
  let live = 0;
  let peak = 0;
  for (let index = 0; index < members.length; index++) {
    const block = members[index];
    for (; to[members[byEnd[freed]]] < from[block]; freed++) {
      const dead = members[byEnd[freed]];
      space.release(offset[dead], offset[dead] + size[dead]);
      live -= size[dead];
    }
    offset[block] = space.take(size[block], alignment[block], from[block] > 0 && to[block] >= tailLevel ? headTop : 0);
    if (from[block] === 0) headTop = space.top;
    live += size[block];
    peak = Math.max(peak, live);
  }
  return { size: space.top, peak };
}

interface Placed {
  readonly block: number;
  readonly start: number;
  readonly end: number;
}

function packLargestFirst(members: Int32Array, { size, alignment, from, to }: Blocks): Placed[] {
  const placed: Placed[] = [];
  for (const block of members.toSorted((a, b) => size[b] - size[a] || to[b] - from[b] - (to[a] - from[a]) || a - b)) {
    let start = 0;
    for (const other of placed) {
      if (from[other.block] > to[block] || from[block] > to[other.block]) continue;
      if (start + size[block] <= other.start) break;
      start = Math.max(start, alignUp(other.end, alignment[block]));
    }
    placed.splice(placed.findLastIndex((other) => other.start <= start) + 1, 0, {
      block,
      start,
      end: start + size[block],
    });
  }
  return placed;
}
