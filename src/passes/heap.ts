// Packs blocks that are live for a while into one heap.
import { alignUp } from "../graph/estimates.ts";
import { column, countBelow, groupBy } from "./packed.ts";

export interface Block {
  readonly resource: number;
  readonly size: number;
  readonly alignment: number;
  /** Its first and last level. */
  readonly from: number;
  readonly to: number;
  offset: number;
}

/** Best fit looks at this many holes, which keeps packing linear when thousands of blocks are live. */
const HOLES_TRIED = 48;
/** The second method is quadratic, so it runs only on heaps of a real frame's size that the first packs loosely. */
const MOST_BLOCKS_REPACKED = 256;
const LOOSE = 1.02;
/**
 * The frame's last levels can run beside the next frame's first, unless they share memory.
 * They are kept apart as long as the heap stays this near to what is live at once.
 */
const OVERLAPPING_LEVELS = 2;
const WORTH_OVERLAP = 9 / 8;

/** Sets each block's offset and returns the heap's size. The blocks come in order of their first level. */
export function packHeap(blocks: readonly Block[], levelCount: number): number {
  const apart = packInTimeOrder(blocks, levelCount, levelCount - OVERLAPPING_LEVELS);
  if (apart.size <= apart.peak * WORTH_OVERLAP) return apart.size;
  const { size, peak } = packInTimeOrder(blocks, levelCount, Number.POSITIVE_INFINITY);
  if (size <= peak * LOOSE || blocks.length > MOST_BLOCKS_REPACKED) return size;
  const repacked = blocks.map((block) => ({ ...block }));
  const smaller = packLargestFirst(repacked);
  if (smaller >= size) return size;
  for (let index = 0; index < blocks.length; index++) blocks[index].offset = repacked[index].offset;
  return smaller;
}

/** Blocks that live until `tailLevel` stay clear of the first level's. */
function packInTimeOrder(
  blocks: readonly Block[],
  levelCount: number,
  tailLevel: number,
): { size: number; peak: number } {
  const lastLevels = column(blocks.length);
  for (let index = 0; index < blocks.length; index++) lastLevels[index] = blocks[index].to;
  const byEnd = groupBy(lastLevels, blocks.length, levelCount + 1).rows;
  const space = new FreeSpace();
  let headTop = 0;
  let freed = 0;
  let live = 0;
  let peak = 0;
  for (const block of blocks) {
    for (; blocks[byEnd[freed]].to < block.from; freed++) {
      const { offset, size } = blocks[byEnd[freed]];
      space.release(offset, offset + size);
      live -= size;
    }
    block.offset = space.take(block.size, block.alignment, block.from > 0 && block.to >= tailLevel ? headTop : 0);
    if (block.from === 0) headTop = space.top;
    live += block.size;
    peak = Math.max(peak, live);
  }
  return { size: space.top, peak };
}

function packLargestFirst(blocks: readonly Block[]): number {
  const placed: Block[] = [];
  let top = 0;
  for (const block of blocks.toSorted((a, b) => b.size - a.size || b.to - b.from - (a.to - a.from))) {
    block.offset = 0;
    for (const other of placed) {
      if (other.from > block.to || block.from > other.to) continue;
      if (block.offset + block.size <= other.offset) break;
      block.offset = Math.max(block.offset, alignUp(other.offset + other.size, block.alignment));
    }
    placed.splice(placed.findLastIndex(({ offset }) => offset <= block.offset) + 1, 0, block);
    top = Math.max(top, block.offset + block.size);
  }
  return top;
}

/** The holes of a heap that grows as needed, sorted by address. */
class FreeSpace {
  top = 0;
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];
  private cursor = 0;

  take(size: number, alignment: number, floor: number): number {
    const { starts, ends } = this;
    let best = -1;
    let leastSpare = Number.POSITIVE_INFINITY;
    for (let tries = Math.min(starts.length, HOLES_TRIED); tries > 0 && leastSpare > 0; tries--) {
      this.cursor = this.cursor + 1 < starts.length ? this.cursor + 1 : 0;
      const spare = ends[this.cursor] - alignUp(Math.max(starts[this.cursor], floor), alignment) - size;
      if (spare < 0 || spare >= leastSpare) continue;
      best = this.cursor;
      leastSpare = spare;
    }
    if (best < 0) {
      this.release(this.top, alignUp(this.top, alignment) + size);
      best = starts.length - 1;
    }
    const start = starts[best];
    const offset = alignUp(Math.max(start, floor), alignment);
    this.top = Math.max(this.top, offset + size);
    starts[best] = offset + size;
    ends[best] = Math.min(ends[best], this.top);
    if (starts[best] === ends[best]) this.remove(best);
    if (offset > start) this.release(start, offset);
    return offset;
  }

  release(start: number, end: number): void {
    const { starts, ends } = this;
    const above = countBelow(starts, start);
    const joinsBelow = above > 0 && ends[above - 1] === start;
    const joinsAbove = above < starts.length && starts[above] === end;
    if (joinsBelow) {
      ends[above - 1] = joinsAbove ? ends[above] : end;
      if (joinsAbove) this.remove(above);
    } else if (joinsAbove) {
      starts[above] = start;
    } else if (above === starts.length) {
      starts.push(start);
      ends.push(end);
    } else {
      starts.splice(above, 0, start);
      ends.splice(above, 0, end);
    }
  }

  private remove(hole: number): void {
    for (const borders of [this.starts, this.ends]) {
      if (hole === borders.length - 1) borders.pop();
      else borders.splice(hole, 1);
    }
  }
}
