// The by-region barriers inside rendering scopes, around their input attachments.
import type { ResolvedGraph, ResolvedResource, ResolvedUse } from "../graph/model.ts";
import { USAGES } from "../graph/usages.ts";
import { Access, WRITE_ACCESSES } from "../vulkan/accesses.ts";
import { Stage, withLaterStages } from "../vulkan/stages.ts";
import { entryStages } from "./accesses.ts";
import type { Schedule } from "./schedule.ts";

export interface RegionBarrier {
  readonly srcStages: number;
  readonly srcAccess: number;
  readonly dstStages: number;
  readonly dstAccess: number;
  readonly earlier: ResolvedUse;
  readonly later: ResolvedUse;
}

/** Keyed by the pass that they stand before. */
export function findRegionBarriers(graph: ResolvedGraph, schedule: Schedule): Map<number, RegionBarrier[]> {
  const barriers = new Map<number, RegionBarrier[]>();
  for (let step = 0; step < schedule.stepCount; step++) {
    if (schedule.firstPass[step + 1] - schedule.firstPass[step] === 1) continue;
    const unflushed = new Map<ResolvedResource, ResolvedUse>();
    /** Input reads, with the stages that do not wait for them yet. */
    const unfinished = new Map<ResolvedResource, { read: ResolvedUse; stages: number }>();
    for (const pass of schedule.passes.subarray(schedule.firstPass[step], schedule.firstPass[step + 1])) {
      const { uses } = graph.passes[pass];
      const inputs = uses.filter(({ usage }) => usage === USAGES["input-attachment"]);
      const writes = uses.filter(({ usage }) => usage.attachment && usage.writes);
      const before: RegionBarrier[] = [];
      const insert = (barrier: RegionBarrier): void => {
        before.push(barrier);
        for (const pending of unfinished.values()) pending.stages &= ~withLaterStages(barrier.dstStages);
      };

      for (const later of inputs) {
        const earlier = unflushed.get(later.resource);
        if (!earlier) continue;
        const [srcStages, srcAccess] = [earlier.stages, earlier.usage.access & WRITE_ACCESSES];
        insert({
          srcStages,
          srcAccess,
          dstStages: Stage.FRAGMENT_SHADER,
          dstAccess: Access.INPUT_ATTACHMENT_READ,
          earlier,
          later,
        });
        for (const [resource, write] of unflushed) if (write.usage === earlier.usage) unflushed.delete(resource);
      }
      // Depth first: what holds back the early tests holds back colour too.
      for (const later of writes.toSorted((a, b) => a.stages - b.stages)) {
        const pending = unfinished.get(later.resource);
        const dstStages = entryStages(later.stages);
        if (!pending || (pending.stages & dstStages) === 0) continue;
        insert({
          srcStages: Stage.FRAGMENT_SHADER,
          srcAccess: 0,
          dstStages,
          dstAccess: 0,
          earlier: pending.read,
          later,
        });
      }

      if (before.length > 0) barriers.set(pass, before);
      for (const read of inputs) unfinished.set(read.resource, { read, stages: -1 });
      for (const write of writes) unflushed.set(write.resource, write);
    }
  }
  return barriers;
}
