// Places the transient resources in heaps, where those that are never live together share memory.
import type { Device } from "../device/types.ts";
import { alignmentOf, alignUp, memorySize } from "../graph/estimates.ts";
import type { ResolvedGraph, ResolvedResource } from "../graph/model.ts";
import { ImageUsage } from "../vulkan/flags.ts";
import { type Creation, isMapped } from "./creation.ts";
import { type Block, packHeap } from "./heap.ts";
import type { Lifetimes } from "./lifetimes.ts";
import type { Settings } from "./options.ts";
import { emptyRows, groupBy } from "./packed.ts";
import { findSuccessions, Successions } from "./successions.ts";

export interface Memory {
  readonly heaps: readonly (readonly Block[])[];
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
  const { from, to, pool, levelCount } = lifetimes;
  const firstLevels = emptyRows(resources.length);
  let ownBytes = 0;
  let unaliasedBytes = 0;
  for (const resource of resources) {
    const { index } = resource;
    if (resource.lifetime !== "transient" || !creation.planned[index]) continue;
    const lazy =
      device.features.lazilyAllocatedMemory &&
      resource.format &&
      creation.usage[index] & ImageUsage.TRANSIENT_ATTACHMENT;
    // These need another memory type, or a binding for each plane.
    if (lazy || isMapped(creation, index) || resource.disjoint) {
      unaliasedBytes += pagedSize(resource, device);
      if (!lazy) ownBytes += pagedSize(resource, device);
    } else {
      firstLevels[index] = alias ? from[index] : 0;
    }
  }

  const pools: Block[][] = [];
  const { rows } = groupBy(firstLevels, resources.length, levelCount + 1);
  for (let row = 0; row < rows.length; row++) {
    const index = rows[row];
    const size = pagedSize(resources[index], device);
    const alignment = Math.max(alignmentOf(resources[index], device), device.limits.bufferImageGranularity);
    const block = {
      resource: index,
      size,
      alignment,
      from: firstLevels[index],
      to: alias ? to[index] : levelCount,
      offset: 0,
    };
    const blocks = pools[pool[index]];
    if (blocks) blocks.push(block);
    else pools[pool[index]] = [block];
    unaliasedBytes += size;
  }

  const heaps = pools.filter((blocks) => blocks !== undefined);
  const successions = new Successions(rows.length);
  let transientBytes = ownBytes;
  for (const blocks of heaps) {
    transientBytes += packHeap(blocks, levelCount);
    findSuccessions(blocks, successions);
  }
  return { heaps, successions, transientBytes, unaliasedBytes };
}

/** Whole pages, so that a buffer and an image never share one [resources-bufferimagegranularity]. */
function pagedSize(resource: ResolvedResource, device: Device): number {
  return alignUp(memorySize(resource, device), device.limits.bufferImageGranularity);
}
