// A barrier entry becomes up to three ops: drain and flush, transition, invalidate.

import { bytesIn } from "../graph/estimates.ts";
import { barriersOf } from "../plan/parts.ts";
import type { Dependency, MemoryBarrier, Owner, ResourceBarrier } from "../plan/types.ts";
import { expandAccesses, WRITE_ACCESSES } from "../vulkan/accesses.ts";
import { expandStages, Stage } from "../vulkan/stages.ts";
import type { Reach } from "./memory.ts";
import { halfOf } from "./moves.ts";
import type { Op } from "./op.ts";
import { type Path, pathsOf } from "./paths.ts";
import type { Pipeline } from "./pipeline.ts";
import { recordTransition } from "./record-transition.ts";
import type { Recording } from "./recording.ts";
import type { RenderingScope } from "./rendering-scope.ts";
import { rangeOfBarrier, resourceOf } from "./storage.ts";

/** Where a barrier command is recorded. */
export interface Site {
  readonly recording: Recording;
  readonly pipeline: Pipeline;
  /** The queue as the plan names it, before any folding. */
  readonly queue: Owner | "host";
  readonly scope: RenderingScope | undefined;
}

/**
 * Completes a barrier at a pipeline barrier or a wait for events, and returns a function that closes its gates.
 * `waits` is false for an event that was signalled already.
 */
export type SecondHalf = (waits: boolean) => () => void;

export function recordBarrier(site: Site, dependency: Dependency): void {
  const { recording, pipeline, scope } = site;
  const interrupts = scope && recording.target.hardware.tiled && !dependency.dependencyFlags?.includes("BY_REGION");
  const close = beginDependency(site, dependency, "barrier")(true);
  if (interrupts) {
    const stage = Stage.COLOR_ATTACHMENT_OUTPUT;
    recording.occupy(pipeline.start(stage, []), pipeline, stage, "store", "barrier", scope.interrupt());
  }
  close();
}

/** Records the first half of each entry. None of them closes a gate until all are complete, so they do not chain. */
export function beginDependency(site: Site, dependency: Dependency, name: string): SecondHalf {
  const { counts } = site.recording.tally;
  const entries = barriersOf(dependency).map((barrier) => entryOf(site, barrier, dependency));
  counts.flushes += new Set(entries.flatMap(({ flushed }) => flushed)).size;
  counts.invalidations += new Set(entries.flatMap(({ invalidated }) => invalidated)).size;
  if (entries.some(({ l2Share }) => l2Share > 0)) counts.l2Flushes++;
  const halves = entries.map((entry) => beginEntry(site, entry, name));
  return (waits) => {
    const ends = halves.map((finish) => finish(waits));
    return () => {
      ends.forEach((end, index) => {
        site.pipeline.hold(entries[index].secondScope, end);
      });
    };
  };
}

interface Entry {
  readonly barrier: ResourceBarrier | undefined;
  readonly firstScope: number;
  readonly secondScope: number;
  readonly source: Reach;
  readonly destination: Reach;
  readonly flushed: readonly Path[];
  readonly invalidated: readonly Path[];
  /** How much of L2 it must write back or invalidate. */
  readonly l2Share: number;
  /** It stays inside a tile, and takes no time. */
  readonly onChip: boolean;
}

function entryOf(site: Site, masks: MemoryBarrier | ResourceBarrier, { dependencyFlags }: Dependency): Entry {
  const { recording, pipeline, scope } = site;
  const { target, storage, at } = recording;
  const { caches, tiled } = target.hardware;
  const barrier = "resource" in masks ? masks : undefined;
  const allocation = barrier && storage.allocations.get(resourceOf(barrier, storage.graph));

  // A release has no destination and an acquire no source, but for the stages with maintenance8.
  const half = barrier && allocation && halfOf(barrier, allocation, site.queue, target);
  const allStages =
    target.device.features.maintenance8 &&
    dependencyFlags?.includes("QUEUE_FAMILY_OWNERSHIP_TRANSFER_USE_ALL_STAGES_KHR");
  const srcStages = half === "acquire" && !allStages ? [] : masks.srcStageMask;
  const dstStages = half === "release" && !allStages ? [] : masks.dstStageMask;
  const srcAccesses = half === "acquire" ? 0 : expandAccesses(masks.srcAccessMask) & WRITE_ACCESSES;
  const dstAccesses = half === "release" ? 0 : expandAccesses(masks.dstAccessMask);

  const own = barrier && caches.ranged ? storage.cellsOfBarrier(barrier, at.frame) : undefined;
  const cells = own && (scope?.withTiles(own) ?? own);
  const source = { queue: pipeline.name, stages: expandStages(srcStages), accesses: srcAccesses, cells };
  const destination = { queue: pipeline.name, stages: expandStages(dstStages), accesses: dstAccesses, cells };

  const onChip = tiled && scope !== undefined && dependencyFlags?.includes("BY_REGION") === true;
  const [flushed, invalidated] = [source, destination].map(({ stages, accesses }) =>
    onChip ? [] : pathsOf(target.queueOf(pipeline.name), stages, accesses),
  );
  const resource = caches.ranged ? allocation?.resource : undefined;
  const bytes = barrier && resource ? bytesIn(resource, rangeOfBarrier(barrier, resource)) : Infinity;
  return {
    barrier,
    firstScope: pipeline.firstScope(srcStages),
    secondScope: pipeline.secondScope(dstStages),
    source,
    destination,
    flushed: flushed.filter(({ name }) => name !== "host"),
    invalidated: invalidated.filter(({ name }) => name !== "host"),
    l2Share: meetInMemory(flushed, invalidated, caches.l2Clients) ? Math.min(1, bytes / caches.l2Bytes) : 0,
    onChip,
  };
}

/** Whether one side goes through L2 and the other round it. A flush with no destination must be ready for any. */
function meetInMemory(flushed: readonly Path[], invalidated: readonly Path[], clients: readonly string[]): boolean {
  const through = ({ name }: Path): boolean => clients.includes(name);
  const round = (path: Path): boolean => !through(path);
  if (invalidated.some(({ name }) => name === "host")) return true;
  if (flushed.some(through) && invalidated.some(round)) return true;
  return flushed.some(round) && (invalidated.length === 0 || invalidated.some(through));
}

function beginEntry(site: Site, entry: Entry, name: string): (waits: boolean) => Op {
  const { recording, pipeline } = site;
  const { program, machine, target } = recording;
  const { caches, pipeline: timings } = target.hardware;
  const step = (after: readonly (Op | undefined)[], microseconds: number, effect?: () => void): Op => {
    const op = program.add([...after, pipeline.front]);
    if (effect && !recording.paced) op.does(effect);
    recording.delay(op, pipeline, "barrier", name, microseconds);
    return op;
  };

  const drains = entry.firstScope !== 0 && !entry.onChip;
  const drained = step(pipeline.earlier(entry.firstScope), drains ? timings.drainMicroseconds : 0);
  const makeAvailable = (after: Op | undefined): Op => {
    const time = (entry.flushed.length > 0 ? caches.flushMicroseconds : 0) + entry.l2Share * caches.l2Microseconds;
    const flushed = step([after], time, () => machine.memory.flush(entry.source));
    return (entry.barrier && recordTransition(site, entry.barrier, flushed)) ?? flushed;
  };
  // Where only the command processor can wait, it is also what flushes, once the wait is over.
  const early = timings.waits === "top-of-pipe" ? undefined : makeAvailable(drained);
  return (waits) => {
    const available = early ? (waits ? early : undefined) : makeAvailable(waits ? drained : undefined);
    const time = entry.invalidated.length > 0 ? caches.invalidateMicroseconds : 0;
    return step([available], time, () => machine.memory.invalidate(entry.destination));
  };
}
