// Works out how each use faces the barriers around it, which for an attachment follows from its load and store.
import type { ResolvedGraph, ResolvedResource } from "../graph/model.ts";
import { USAGES, type Usage } from "../graph/usages.ts";
import { Access, READ_ACCESSES, WRITE_ACCESSES } from "../vulkan/accesses.ts";
import { Layout } from "../vulkan/layouts.ts";
import { Stage } from "../vulkan/stages.ts";
import type { Cells } from "./cells.ts";
import type { Contents } from "./contents.ts";
import type { Liveness } from "./cull.ts";
import type { Layouts } from "./layouts.ts";
import { column, NONE } from "./packed.ts";
import type { Schedule } from "./schedule.ts";
import type { Visits } from "./visits.ts";

export const LOAD_OPS = [undefined, "LOAD", "CLEAR", "DONT_CARE"] as const;
export const STORE_OPS = [undefined, "STORE", "DONT_CARE", "NONE"] as const;
export const [LOAD, CLEAR, DONT_LOAD] = [1, 2, 3];
export const [STORE, DONT_STORE, STORE_NONE] = [1, 2, 3];

/** All by use. */
export interface Accesses {
  readonly layout: Int32Array;
  /** Indices into LOAD_OPS and STORE_OPS. */
  readonly loadOp: Int32Array;
  readonly storeOp: Int32Array;
  /** What earlier work must reach. */
  readonly inStages: Int32Array;
  readonly inAccess: Int32Array;
  /** What later work must wait for, and the write that it must make available. */
  readonly outStages: Int32Array;
  readonly outAccess: Int32Array;
}

export const ATTACHMENT_READS = Access.COLOR_ATTACHMENT_READ | Access.DEPTH_STENCIL_ATTACHMENT_READ;

/** Depth is loaded in the early tests and stored in the late ones [renderpass-load-operations]. */
export function entryStages(stages: number): number {
  return stages & ~Stage.LATE_FRAGMENT_TESTS;
}

export function exitStages(stages: number): number {
  return stages & ~Stage.EARLY_FRAGMENT_TESTS;
}

function entryAccess({ access }: Usage, loadOp: number): number {
  return loadOp === 0 ? access : access & (loadOp === LOAD ? READ_ACCESSES : WRITE_ACCESSES);
}

export function deriveAccesses(
  graph: ResolvedGraph,
  cells: Cells,
  liveness: Liveness,
  contents: Contents,
  layouts: Layouts,
  schedule: Schedule,
  visits: Visits,
): Accesses {
  const { count, form } = graph.useTable;
  const accesses = {
    layout: schedule.stepCount < schedule.passes.length ? layouts.ofUse.slice() : layouts.ofUse,
    loadOp: column(count),
    storeOp: column(count),
    inStages: column(count),
    inAccess: column(count),
    outStages: column(count),
    outAccess: column(count),
  };
  const { loadOp, storeOp, inStages, inAccess, outStages, outAccess } = accesses;
  const { touches } = cells;
  const wanted = column(count);
  for (let t = 0; t < touches.count; t++) wanted[touches.use[t]] |= liveness.wantedAfter[t] & touches.aspects[t];

  // A read-only pass that is pulled into a scope overtakes other readers, who still need the store.
  for (let t = 0; schedule.stepCount < schedule.passes.length && t < touches.count; t++) {
    const next = visits.next[t];
    if (next !== NONE && visits.step[next] !== visits.step[t])
      wanted[touches.use[t]] |= liveness.wantedBefore[next] & touches.aspects[t];
  }

  for (let index = 0; index < count; index++) {
    const { usage, stages, load } = form[index];
    if (usage.attachment && !usage.replaces) {
      loadOp[index] = contents.loads[index] ? LOAD : load === "clear" ? CLEAR : DONT_LOAD;
      // Even a DONT_CARE store writes, so read-only depth takes NONE [renderpass-store-operations].
      storeOp[index] = !usage.writes ? STORE_NONE : wanted[index] ? STORE : DONT_STORE;
    }
    inStages[index] = entryStages(stages);
    inAccess[index] = entryAccess(usage, loadOp[index]);
    outStages[index] = exitStages(stages);
    outAccess[index] = usage.access & WRITE_ACCESSES;
  }

  for (let step = 0; step < schedule.stepCount; step++) {
    if (schedule.firstPass[step + 1] - schedule.firstPass[step] === 1) continue;
    for (const shared of attachmentUses(graph, schedule, step)) shareScope(graph, shared, wanted, accesses);
  }
  return accesses;
}

/** For each attachment of a rendering scope, its uses there in order. */
function attachmentUses({ passes, useTable }: ResolvedGraph, schedule: Schedule, step: number): Iterable<number[]> {
  const byResource = new Map<ResolvedResource, number[]>();
  for (const pass of schedule.passes.subarray(schedule.firstPass[step], schedule.firstPass[step + 1])) {
    for (let index = passes[pass].firstUse; index < passes[pass].endOfUses; index++) {
      const { resource, usage } = useTable.at(index);
      if (!byResource.get(resource)?.push(index) && usage.attachment && !usage.replaces)
        byResource.set(resource, [index]);
    }
  }
  return byResource.values();
}

/** One attachment of a scope has one layout, one load and one store, and its first use faces the barriers for all. */
function shareScope(
  { useTable: { form } }: ResolvedGraph,
  shared: readonly number[],
  wanted: Int32Array,
  accesses: Accesses,
): void {
  const { layout, loadOp, storeOp, inStages, inAccess, outStages, outAccess } = accesses;
  const [first] = shared;
  const writer = shared.find((index) => form[index].usage.writes);
  const isInput = (index: number): boolean => form[index].usage === USAGES["input-attachment"];
  const ordinary = layout[writer ?? first];
  const readsLocally = writer !== undefined && shared.some(isInput) && ordinary !== Layout.GENERAL;

  outAccess[first] = writer === undefined ? 0 : outAccess[writer];
  for (const index of shared) {
    layout[index] = readsLocally ? Layout.RENDERING_LOCAL_READ : ordinary;
    storeOp[index] = 0;
    if (index === first) continue;
    loadOp[index] = outStages[index] = outAccess[index] = 0;
    const seesOldContents = isInput(index) && (writer === undefined || index < writer);
    if (!seesOldContents) inStages[index] = inAccess[index] = 0;
  }
  const last = shared.findLast((index) => !isInput(index)) as number;
  storeOp[last] = writer === undefined ? STORE_NONE : wanted[shared[shared.length - 1]] ? STORE : DONT_STORE;
}
