import { lowerBound } from "../collections/sorted.ts";
import { alignUp } from "../graph/estimates.ts";
import { NONE, shift, wideColumn } from "./packed.ts";

/** Best fit looks at this many holes, which keeps packing linear when thousands of blocks are live. */
const HOLES_TRIED = 48;

/** The holes of a heap that grows as needed, sorted by address. */
export class FreeSpace {
  top = 0;
  private readonly starts: Float64Array;
  private readonly ends: Float64Array;
  private count = 0;
  private cursor = 0;

  constructor(mostBlocks: number) {
    this.starts = wideColumn(mostBlocks + 2);
    this.ends = wideColumn(mostBlocks + 2);
  }

  /** Returns an offset at or above `floor`. */
  take(size: number, alignment: number, floor: number): number {
    const { starts, ends } = this;
    let best = NONE;
    let leastSpare = Number.POSITIVE_INFINITY;
    for (let tries = Math.min(this.count, HOLES_TRIED); tries > 0 && leastSpare > 0; tries--) {
      this.cursor = this.cursor + 1 < this.count ? this.cursor + 1 : 0;
      const spare = ends[this.cursor] - alignUp(Math.max(starts[this.cursor], floor), alignment) - size;
      if (spare < 0 || spare >= leastSpare) continue;
      best = this.cursor;
      leastSpare = spare;
    }
    if (best === NONE) {
      this.release(this.top, alignUp(this.top, alignment) + size);
      best = this.count - 1;
    }
    const start = starts[best];
    const offset = alignUp(Math.max(start, floor), alignment);
    this.top = Math.max(this.top, offset + size);
    starts[best] = offset + size;
    ends[best] = Math.min(ends[best], this.top);
    if (starts[best] === ends[best]) this.shiftHoles(best + 1, -1);
    if (offset > start) this.release(start, offset);
    return offset;
  }

  release(start: number, end: number): void {
    const { starts, ends } = this;
    const above = lowerBound(starts, start, this.count);
    const joinsBelow = above > 0 && ends[above - 1] === start;
    const joinsAbove = above < this.count && starts[above] === end;
    if (joinsBelow) {
      ends[above - 1] = joinsAbove ? ends[above] : end;
      if (joinsAbove) this.shiftHoles(above + 1, -1);
    } else if (joinsAbove) {
      starts[above] = start;
    } else {
      this.shiftHoles(above, 1);
      starts[above] = start;
      ends[above] = end;
    }
  }

  private shiftHoles(first: number, distance: number): void {
    shift(this.starts, first, this.count, distance);
    shift(this.ends, first, this.count, distance);
    this.count += distance;
  }
}
