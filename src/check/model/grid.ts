import { lowerBound } from "../../collections/sorted.ts";
import type { ResolvedResource } from "../../graph/model.ts";
import { InputError, quote } from "../../input/input-error.ts";
import { lowestBit, splitBits } from "../../vulkan/masks.ts";
import { type Range, rangeOf, sameRange } from "../../vulkan/ranges.ts";

const MOST_CELLS = 4_000_000;

/** A resource cut at every edge of every range that is named in it, so that each such range is a set of whole cells. */
export class Grid<Cell> {
  readonly cells: readonly Cell[];
  private readonly whole: Range;
  /** Missing where there is one cell. */
  private readonly cuts: { readonly aspects: number[]; readonly mips: number[]; readonly starts: number[] } | undefined;

  constructor({ whole, name, history }: ResolvedResource, ranges: readonly Range[], create: (range: Range) => Cell) {
    this.whole = whole;
    if (whole.aspects === lowestBit(whole.aspects) && ranges.every((range) => sameRange(range, whole))) {
      this.cells = [create(whole)];
      return;
    }
    const aspects = splitBits(whole.aspects);
    const mipCuts = new Set([0, whole.mipCount]);
    const startCuts = new Set([0, whole.count]);
    for (const { baseMip, mipCount, start, count } of ranges) {
      mipCuts.add(baseMip).add(baseMip + mipCount);
      startCuts.add(start).add(start + count);
    }
    const [mips, starts] = [mipCuts, startCuts].map((cuts) => [...cuts].sort((a, b) => a - b));
    if (aspects.length * (mips.length - 1) * (starts.length - 1) * (history + 1) > MOST_CELLS) {
      throw new InputError(
        "plan",
        [],
        `the ranges named in ${quote(name)} cut it into more than ${MOST_CELLS} pieces.`,
      );
    }
    const cells: Cell[] = [];
    for (const aspect of aspects) {
      for (let row = 0; row < mips.length - 1; row++) {
        for (let column = 0; column < starts.length - 1; column++) {
          cells.push(
            create(
              rangeOf(
                aspect,
                mips[row],
                mips[row + 1] - mips[row],
                starts[column],
                starts[column + 1] - starts[column],
              ),
            ),
          );
        }
      }
    }
    this.cells = cells;
    this.cuts = { aspects, mips, starts };
  }

  within(range: Range): readonly Cell[] {
    const { cells, cuts } = this;
    if (!cuts || sameRange(range, this.whole)) return cells;
    const { aspects, mips, starts } = cuts;
    const firstRow = lowerBound(mips, range.baseMip);
    const first = lowerBound(starts, range.start);
    const found: Cell[] = [];
    for (let plane = 0; plane < aspects.length; plane++) {
      if (!(aspects[plane] & range.aspects)) continue;
      for (let row = firstRow; mips[row] < range.baseMip + range.mipCount; row++) {
        const base = (plane * (mips.length - 1) + row) * (starts.length - 1);
        for (let column = first; starts[column] < range.start + range.count; column++) found.push(cells[base + column]);
      }
    }
    return found;
  }
}
