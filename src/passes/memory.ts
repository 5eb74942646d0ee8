// Places the transient resources in heaps, where those that are never live together share memory.
import type { Device } from "../device/types.ts";
import { alignmentOf, alignUp, memorySize } from "../graph/estimates.ts";
import type { ResolvedGraph, ResolvedResource } from "../graph/model.ts";
import { ImageUsage } from "../vulkan/flags.ts";
import { type Creation, isMapped } from "./creation.ts";
import { type Blocks, packHeap } from "./heap.ts";
import type { Lifetimes } from "./lifetimes.ts";
import type { Settings } from "./options.ts";
import { column, emptyRows, groupBy, wideColumn } from "./packed.ts";
import { findSuccessions, Successions } from "./successions.ts";

export interface Memory {
  /** By resource. The heap is NONE for one that has memory of its own. */
  readonly heap: Int32Array;
  readonly offset: Float64Array;
  readonly successions: Successions;
  readonly transientBytes: number;
  readonly unaliasedBytes: number;
}

export function placeMemory(
  graph: ResolvedGraph,
  creation: Creation,
  lifetimes: Lifetimes,
  { device, alias }: Settings,
): Memory {
  const { resources } = graph;
  const { pool, levelCount } = lifetimes;
  const blocks: Blocks = {
    size: wideColumn(resources.length),
    alignment: column(resources.length),
    from: alias ? lifetimes.from : column(resources.length),
    to: alias ? lifetimes.to : column(resources.length).fill(levelCount),
    offset: wideColumn(resources.length),
  };
  const sortKeys = emptyRows(resources.length);
  let transientBytes = 0;
  let unaliasedBytes = 0;
  let pools = 0;
  for (let index = 0; index < resources.length; index++) {
    const resource = resources[index];
    if (resource.lifetime !== "transient" || !creation.planned[index]) continue;
    blocks.size[index] = pagedSize(resource, device);
    unaliasedBytes += blocks.size[index];
    // These need another memory type, or a binding for each plane.
    if (
      device.features.lazilyAllocatedMemory &&
      resource.format &&
      creation.usage[index] & ImageUsage.TRANSIENT_ATTACHMENT
    )
      continue;
    if (isMapped(creation, index) || resource.disjoint) {
      transientBytes += blocks.size[index];
    } else {
      blocks.alignment[index] = Math.max(alignmentOf(resource, device), device.limits.bufferImageGranularity);
      sortKeys[index] = pool[index] * levelCount + blocks.from[index];
      pools = Math.max(pools, pool[index] + 1);
    }
  }

  const { first, rows } = groupBy(sortKeys, resources.length, pools * levelCount);
  const heap = emptyRows(resources.length);
  const successions = new Successions(rows.length + 16);
  for (let queue = 0, heapCount = 0; queue < pools; queue++) {
    const members = rows.subarray(first[queue * levelCount], first[(queue + 1) * levelCount]);
    if (members.length === 0) continue;
    transientBytes += packHeap(members, blocks, levelCount);
    findSuccessions(members, blocks, successions);
    for (let index = 0; index < members.length; index++) heap[members[index]] = heapCount;
    heapCount++;
  }
  return { heap, offset: blocks.offset, successions, transientBytes, unaliasedBytes };
}

/** Whole pages, so that a buffer and an image never share one [resources-bufferimagegranularity]. */
export function pagedSize(resource: ResolvedResource, device: Device): number {
  return alignUp(memorySize(resource, device), device.limits.bufferImageGranularity);
}
