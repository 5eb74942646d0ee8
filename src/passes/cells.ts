// Cuts each resource into cells: the largest ranges that every use takes whole or not at all.
import { lowerBound } from "../collections/sorted.ts";
import type { Device } from "../device/types.ts";
import { GRAPH_LIMITS } from "../graph/limits.ts";
import type { ResolvedGraph, ResolvedResource, ResolvedUse } from "../graph/model.ts";
import type { UseForm } from "../graph/use-table.ts";
import { InputError } from "../input/input-error.ts";
import { splitBits } from "../vulkan/masks.ts";
import { DEPTH_STENCIL, type Range, rangeOf } from "../vulkan/ranges.ts";
import { column, Table } from "./packed.ts";

export interface Cells {
  readonly count: number;
  /** Resource r has the cells from `first[r]` up to `first[r + 1]`: this frame's copy, then each older one. */
  readonly first: Int32Array;
  readonly resource: Int32Array;
  readonly range: readonly Range[];
  readonly touches: Touches;
  /** The touches of pass p start at `firstTouch[p]`. */
  readonly firstTouch: Int32Array;
  /** Whether any resource has more than one cell in a copy. */
  readonly anyCut: boolean;
}

/** What a touch does to its cell. */
export const READS = 1;
export const WRITES = 2;
export const DISCARDS = 4;
/** The side effect of an attachment write on the other aspect [limits-separateDepthStencilAttachmentAccess]. */
export const IMPLIED = 8;

/** One use meeting one cell, in declaration order. */
class Touches extends Table {
  readonly use = this.column();
  readonly cell = this.column();
  readonly effects = this.column();
  /** The aspects whose contents it concerns: fewer than the cell's, where aspects cannot move apart. */
  readonly aspects = this.column();

  add(use: number, cell: number, effects: number, aspects: number): void {
    const row = this.count++;
    if (row === this.capacity) this.grow();
    this.use[row] = use;
    this.cell[row] = cell;
    this.effects[row] = effects;
    this.aspects[row] = aspects;
  }
}

/** Where a resource is cut: its groups of aspects, and the borders between its mips and its layers or bytes. */
interface Grid {
  readonly aspects: readonly number[];
  readonly mips: Float64Array;
  readonly layers: Float64Array;
}

export function cellsPerCopy(cells: Pick<Cells, "first">, { index, history }: ResolvedResource): number {
  return (cells.first[index + 1] - cells.first[index]) / (history + 1);
}

export function ageOf(cells: Pick<Cells, "first">, resource: ResolvedResource, cell: number): number {
  return Math.floor((cell - cells.first[resource.index]) / cellsPerCopy(cells, resource));
}

export function cutIntoCells(graph: ResolvedGraph, device: Device): Cells {
  const { resources, passes } = graph;
  const grids = findGrids(graph, device);
  const first = column(resources.length + 1);
  const range: Range[] = [];
  for (const { index, whole, history } of resources) {
    const grid = grids.size > 0 ? grids.get(index) : undefined;
    for (let age = 0; age <= history; age++) {
      if (grid) addRanges(grid, range);
      else range.push(whole);
    }
    first[index + 1] = range.length;
  }
  const resource = column(range.length);
  for (let index = 0; index < resources.length; index++) {
    for (let cell = first[index]; cell < first[index + 1]; cell++) resource[cell] = index;
  }

  const { useTable } = graph;
  const touches = new Touches(useTable.count);
  const firstTouch = column(passes.length + 1);
  for (let pass = 0; pass < passes.length; pass++) {
    for (let use = passes[pass].firstUse; use < passes[pass].endOfUses; use++) {
      const form = useTable.form[use];
      const base = first[useTable.resource[use]];
      const grid = grids.size > 0 ? grids.get(useTable.resource[use]) : undefined;
      if (grid) touchGrid(touches, useTable.at(use), use, grid, base, device);
      else touches.add(use, base + form.age, effectsOf(form), (form.range ?? range[base]).aspects);
    }
    firstTouch[pass + 1] = touches.count;
  }
  return { count: range.length, first, resource, range, touches, firstTouch, anyCut: grids.size > 0 };
}

function effectsOf(use: UseForm): number {
  return (use.reads === "never" ? 0 : READS) | (use.usage.writes ? WRITES : 0) | (use.discards ? DISCARDS : 0);
}

function findGrids(graph: ResolvedGraph, device: Device): Map<number, Grid> {
  const cuts = new Map<ResolvedResource, { byAspect: boolean; mips: Set<number>; layers: Set<number> }>();
  const note = (resource: ResolvedResource, { aspects, baseMip, mipCount, start, count }: Range): void => {
    const { whole } = resource;
    let cut = cuts.get(resource);
    if (!cut) {
      cut = { byAspect: false, mips: new Set([0, whole.mipCount]), layers: new Set([0, whole.count]) };
      cuts.set(resource, cut);
    }
    cut.byAspect ||= aspects !== whole.aspects;
    cut.mips.add(baseMip).add(baseMip + mipCount);
    cut.layers.add(start).add(start + count);
  };
  const { useTable } = graph;
  for (let use = 0; use < useTable.count; use++) {
    const { range } = useTable.form[use];
    if (range && range !== useTable.resourceOf(use).whole) note(useTable.resourceOf(use), range);
  }
  for (const resource of graph.resources) {
    if (resource.pins.length > 0) for (const { range } of resource.pins) note(resource, range);
  }

  const grids = new Map<number, Grid>();
  let work = 0;
  for (const [resource, { byAspect, mips, layers }] of cuts) {
    const { aspects } = resource.whole;
    const separable = aspects === DEPTH_STENCIL ? device.features.separateDepthStencilLayouts : resource.disjoint;
    const grid = {
      aspects: separable && byAspect ? splitBits(aspects) : [aspects],
      mips: Float64Array.from(mips).sort(),
      layers: Float64Array.from(layers).sort(),
    };
    if (sizeOf(grid) > 1) grids.set(resource.index, grid);
    work += sizeOf(grid) * (resource.history + 1);
    refuseOver(work, resource);
  }
  return grids;
}

function sizeOf({ aspects, mips, layers }: Grid): number {
  return aspects.length * (mips.length - 1) * (layers.length - 1);
}

function refuseOver(pieces: number, { name }: ResolvedResource): void {
  if (pieces <= GRAPH_LIMITS.touches) return;
  const reason = `its uses cut the graph into more than ${GRAPH_LIMITS.touches} pieces. Use fewer different ranges.`;
  throw new InputError("graph", ["resources", name], reason);
}

function addRanges({ aspects, mips, layers }: Grid, ranges: Range[]): void {
  for (const group of aspects) {
    for (let m = 0; m + 1 < mips.length; m++) {
      for (let l = 0; l + 1 < layers.length; l++) {
        ranges.push(rangeOf(group, mips[m], mips[m + 1] - mips[m], layers[l], layers[l + 1] - layers[l]));
      }
    }
  }
}

function touchGrid(touches: Touches, use: ResolvedUse, index: number, grid: Grid, base: number, device: Device): void {
  const { aspects, mips, layers } = grid;
  const { range, usage } = use;
  const spills = usage.attachment && usage.writes && !device.features.maintenance7;
  const firstMip = lowerBound(mips, range.baseMip);
  const firstLayer = lowerBound(layers, range.start);
  for (let a = 0; a < aspects.length; a++) {
    const named = aspects[a] & range.aspects;
    if (named === 0 && !(spills && aspects[a] & DEPTH_STENCIL)) continue;
    const effects = named === 0 ? WRITES | IMPLIED : effectsOf(use);
    for (let m = firstMip; mips[m] < range.baseMip + range.mipCount; m++) {
      const row = base + use.age * sizeOf(grid) + (a * (mips.length - 1) + m) * (layers.length - 1);
      for (let l = firstLayer; layers[l] < range.start + range.count; l++) touches.add(index, row + l, effects, named);
    }
  }
  refuseOver(touches.count, use.resource);
}
