import { VK_ASPECTS } from "./enums.generated.ts";

const { COLOR, DEPTH, STENCIL, PLANE_0, PLANE_1, PLANE_2 } = VK_ASPECTS;

/** Vulkan's own values. */
export const Aspect = { COLOR, DEPTH, STENCIL, PLANE_0, PLANE_1, PLANE_2 } as const;
export type AspectName = keyof typeof Aspect;

export const DEPTH_STENCIL = DEPTH | STENCIL;

/**
 * Some subresources of an image, or some bytes of a buffer.
 * A buffer counts as one COLOR mip whose layers are its bytes, so one algebra serves both.
 */
export interface Range {
  readonly aspects: number;
  readonly baseMip: number;
  readonly mipCount: number;
  /** The first layer, or the first byte. */
  readonly start: number;
  /** How many layers, or bytes. */
  readonly count: number;
}

export function rangeOf(aspects: number, baseMip: number, mipCount: number, start: number, count: number): Range {
  return { aspects, baseMip, mipCount, start, count };
}

/** Whether two ranges share a mip and a layer, whatever their aspects. */
export function sharesTexels(a: Range, b: Range): boolean {
  return (
    a.baseMip < b.baseMip + b.mipCount &&
    b.baseMip < a.baseMip + a.mipCount &&
    a.start < b.start + b.count &&
    b.start < a.start + a.count
  );
}

export function overlaps(a: Range, b: Range): boolean {
  return (a.aspects & b.aspects) !== 0 && sharesTexels(a, b);
}

export function sameRange(a: Range, b: Range): boolean {
  return (
    a.aspects === b.aspects &&
    a.baseMip === b.baseMip &&
    a.mipCount === b.mipCount &&
    a.start === b.start &&
    a.count === b.count
  );
}

export function intersection(a: Range, b: Range): Range | undefined {
  if (!overlaps(a, b)) return undefined;
  const baseMip = Math.max(a.baseMip, b.baseMip);
  const start = Math.max(a.start, b.start);
  const mipCount = Math.min(a.baseMip + a.mipCount, b.baseMip + b.mipCount) - baseMip;
  const count = Math.min(a.start + a.count, b.start + b.count) - start;
  return rangeOf(a.aspects & b.aspects, baseMip, mipCount, start, count);
}

/** Joins disjoint ranges that are neighbours: along layers or bytes, then mips, then aspects. */
export function mergeRanges(ranges: readonly Range[]): Range[] {
  const byLayers = joinNeighbours(
    ranges,
    (a, b) => a.aspects - b.aspects || a.baseMip - b.baseMip || a.mipCount - b.mipCount,
    (a, b) => (a.start + a.count === b.start ? { ...a, count: a.count + b.count } : undefined),
  );
  const byMips = joinNeighbours(
    byLayers,
    (a, b) => a.aspects - b.aspects || a.start - b.start || a.count - b.count,
    (a, b) => (a.baseMip + a.mipCount === b.baseMip ? { ...a, mipCount: a.mipCount + b.mipCount } : undefined),
  );
  return joinNeighbours(
    byMips,
    (a, b) => a.baseMip - b.baseMip || a.start - b.start || a.mipCount - b.mipCount || a.count - b.count,
    (a, b) => ({ ...a, aspects: a.aspects | b.aspects }),
  );
}

/** Sorts ranges into rows that `compareRows` finds equal, and joins the neighbours in each row. */
function joinNeighbours(
  ranges: readonly Range[],
  compareRows: (a: Range, b: Range) => number,
  join: (a: Range, b: Range) => Range | undefined,
): Range[] {
  const result: Range[] = [];
  for (const range of ranges.toSorted((a, b) => compareRows(a, b) || a.baseMip - b.baseMip || a.start - b.start)) {
    const last = result.at(-1);
    const joined = last && compareRows(last, range) === 0 ? join(last, range) : undefined;
    if (joined) result[result.length - 1] = joined;
    else result.push(range);
  }
  return result;
}
