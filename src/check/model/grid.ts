import type { ResolvedResource } from "../../graph/model.ts";
import { splitBits } from "../../vulkan/masks.ts";
import { type Range, rangeOf } from "../../vulkan/ranges.ts";
import { lowerBound } from "./search.ts";

/** A resource cut at every edge of every range that is named in it, so that each such range is a set of whole cells. */
export class Grid<Cell> {
  readonly cells: Cell[] = [];
  private readonly whole: Range;
  private readonly aspects: number[];
  private readonly mips: number[];
  private readonly starts: number[];

  constructor({ whole }: ResolvedResource, ranges: readonly Range[], create: (range: Range) => Cell) {
    this.whole = whole;
    this.aspects = splitBits(whole.aspects);
    const parts = ranges.filter((range) => range.mipCount < whole.mipCount || range.count < whole.count);
    this.mips = cutsOf(
      whole.mipCount,
      parts.flatMap(({ baseMip, mipCount }) => [baseMip, baseMip + mipCount]),
    );
    this.starts = cutsOf(
      whole.count,
      parts.flatMap(({ start, count }) => [start, start + count]),
    );
    const { mips, starts } = this;
    for (const aspect of this.aspects) {
      for (let row = 1; row < mips.length; row++) {
        for (let column = 1; column < starts.length; column++) {
          const [baseMip, start] = [mips[row - 1], starts[column - 1]];
          this.cells.push(create(rangeOf(aspect, baseMip, mips[row] - baseMip, start, starts[column] - start)));
        }
      }
    }
  }

  within(range: Range): readonly Cell[] {
    const { whole, mips, starts } = this;
    if (range.aspects === whole.aspects && range.mipCount === whole.mipCount && range.count === whole.count)
      return this.cells;
    const [firstRow, endRow] = [lowerBound(mips, range.baseMip), lowerBound(mips, range.baseMip + range.mipCount)];
    const [first, end] = [lowerBound(starts, range.start), lowerBound(starts, range.start + range.count)];
    const found: Cell[] = [];
    this.aspects.forEach((aspect, plane) => {
      if (!(aspect & range.aspects)) return;
      for (let row = firstRow; row < endRow; row++) {
        const base = (plane * (mips.length - 1) + row) * (starts.length - 1);
        for (let column = first; column < end; column++) found.push(this.cells[base + column]);
      }
    });
    return found;
  }
}

function cutsOf(total: number, edges: readonly number[]): number[] {
  return edges.length === 0 ? [0, total] : [...new Set([0, total, ...edges])].sort((a, b) => a - b);
}
