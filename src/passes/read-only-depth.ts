// Depth can be sampled in the layout that it is tested in. That saves the transitions between the two, but a use
// has one layout for its whole range, so it can cost some on the mips and layers that are not tested.
import { append } from "../collections/multimap.ts";
import type { Boundary, ResolvedGraph, ResolvedResource } from "../graph/model.ts";
import { isOutside } from "../graph/resolve-handover.ts";
import { Layout, type LayoutName, layoutOfAspect } from "../vulkan/layouts.ts";
import { Aspect, DEPTH_STENCIL, overlaps } from "../vulkan/ranges.ts";
import { type Cells, cellsPerCopy, IMPLIED } from "./cells.ts";
import type { Liveness } from "./cull.ts";

const SAMPLED = Layout.SHADER_READ_ONLY_OPTIMAL;
const TESTED = Layout.DEPTH_STENCIL_READ_ONLY_OPTIMAL;

/** With more sampling passes than this, they all choose alike. */
const MOST_PASSES_SEARCHED = 6;

/** Changes `ofUse` in place. */
export function shareReadOnlyDepth(graph: ResolvedGraph, cells: Cells, { kept }: Liveness, ofUse: Int32Array): void {
  const { useTable } = graph;
  const { use, cell, effects, count } = cells.touches;
  /** For each depth image and each of its cells, the uses in order. */
  const images = new Map<ResolvedResource, Map<number, number[]>>();
  for (let t = 0; t < count; t++) {
    const resource = useTable.resourceOf(use[t]);
    if (!(resource.whole.aspects & DEPTH_STENCIL) || effects[t] & IMPLIED || !kept[useTable.pass[use[t]]]) continue;
    const paths = images.get(resource) ?? new Map<number, number[]>();
    // The copies of an image with history follow one another through the same default.
    const piece = cell[t] - useTable.form[use[t]].age * cellsPerCopy(cells, resource);
    append(paths, piece, use[t]);
    images.set(resource, paths);
  }

  for (const [image, paths] of images) {
    const routes = [...paths].map(([c, uses]) => ({
      uses: uses.sort((a, b) => useTable.form[a].age - useTable.form[b].age),
      ...fixedEnds(image, cells, c),
    }));
    const all = [...new Set([...paths.values()].flat())];
    if (
      !all.some((index) => ofUse[index] === TESTED) &&
      !routes.some(({ start, end }) => start === TESTED || end === TESTED)
    )
      continue;

    const flexible = all.filter((index) => ofUse[index] === SAMPLED);
    const passes = [...new Set(flexible.map((index) => useTable.pass[index]))];
    const searched = passes.length <= MOST_PASSES_SEARCHED;
    const apply = (choice: number): void => {
      for (const index of flexible) {
        ofUse[index] = (choice >> (searched ? passes.indexOf(useTable.pass[index]) : 0)) & 1 ? TESTED : SAMPLED;
      }
    };
    const costs = Array.from({ length: searched ? 1 << passes.length : 2 }, (_, choice) => {
      apply(choice);
      return routes.reduce((sum, route) => sum + transitionsOn(route, ofUse), 0);
    });
    apply(costs.indexOf(Math.min(...costs)));
  }
}

interface Ends {
  readonly start: number | undefined;
  readonly end: number | undefined;
  /** It rests wherever suits the frame, which then ends as it starts. */
  readonly loops: boolean;
}

function fixedEnds({ pins, handover, lifetime }: ResolvedResource, cells: Cells, cell: number): Ends {
  const range = cells.range[cell];
  const pin = lifetime === "transient" ? undefined : pins.findLast((other) => overlaps(other.range, range))?.layout;
  const aspect = range.aspects & Aspect.DEPTH || Aspect.STENCIL;
  const id = (name: LayoutName | undefined): number | undefined => name && Layout[layoutOfAspect(name, aspect)];
  // A transfer from or to the outside changes the layout at no further cost.
  const side = (boundary?: Boundary): number | undefined =>
    boundary && isOutside(boundary.queue) ? undefined : id(boundary?.layout ?? pin);
  return {
    start: side(handover?.initial),
    end: side(handover?.final),
    loops: lifetime !== "transient" && !pin && !handover?.initial.layout,
  };
}

function transitionsOn({ uses, start, end, loops }: Ends & { uses: number[] }, ofUse: Int32Array): number {
  const path = uses.map((index) => ofUse[index]);
  const whole = [start ?? path[0], ...path, end ?? path.at(loops ? 0 : -1)];
  return whole.filter((layout, position) => position > 0 && layout !== whole[position - 1]).length;
}
