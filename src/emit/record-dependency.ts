// A plan's barriers in Vulkan's numbers, for the families of a real device.

import type { Device, QueueName } from "../device/types.ts";
import { isOutside } from "../graph/resolve-handover.ts";
import type { Dependency, MemoryBarrier, Owner, ResourceBarrier } from "../plan/types.ts";
import { VK_ACCESSES, VK_ASPECTS, VK_DEPENDENCY_FLAGS, VK_LAYOUTS, VK_STAGES } from "../vulkan/enums.generated.ts";
import { maskOf } from "../vulkan/masks.ts";
import type { StageName } from "../vulkan/stages.ts";
import type { RecordedBufferBarrier, RecordedDependency, RecordedMemoryBarrier } from "./record-types.ts";
import { restatedBarriers, transferHalf, transfersUseAllStages } from "./spelling.ts";

export interface Target {
  /** The device that the plan was made for. */
  readonly device: Device;
  readonly families: Readonly<Record<QueueName, number>>;
  readonly restate: boolean;
}

const IGNORED = 0xffffffff;
const OUTSIDE_FAMILIES = { external: 0xfffffffe, foreign: 0xfffffffd };

function wideMask<Name extends string>(names: readonly Name[], table: Readonly<Record<Name, bigint>>): bigint {
  return names.reduce((mask, name) => mask | table[name], 0n);
}

export function stageMask(names: readonly StageName[]): bigint {
  return wideMask(names, VK_STAGES);
}

function masksOf(barrier: MemoryBarrier): RecordedMemoryBarrier {
  return {
    srcStageMask: stageMask(barrier.srcStageMask),
    srcAccessMask: wideMask(barrier.srcAccessMask, VK_ACCESSES),
    dstStageMask: stageMask(barrier.dstStageMask),
    dstAccessMask: wideMask(barrier.dstAccessMask, VK_ACCESSES),
  };
}

export function prepareDependency(dependency: Dependency, queue: QueueName, target: Target): RecordedDependency {
  const { device, families, restate } = target;
  const familyOf = (owner: Owner = queue): number => (isOutside(owner) ? OUTSIDE_FAMILIES[owner] : families[owner]);
  const undoneHalf = (barrier: ResourceBarrier): ReturnType<typeof transferHalf> =>
    familyOf(barrier.srcQueue) === familyOf(barrier.dstQueue) ? transferHalf(barrier, queue, device) : undefined;

  // Within one family there is no transfer: the release makes the transition, and the stages that a transfer
  // ignores become ALL_COMMANDS, which chains the halves through their semaphore [synchronization-queue-transfers].
  const common = (barrier: ResourceBarrier): Omit<RecordedBufferBarrier, "offset" | "size"> => {
    const undone = undoneHalf(barrier);
    const transfers = !undone && transferHalf(barrier, queue, device) !== undefined;
    const inner = (stages: StageName[]): StageName[] =>
      transfersUseAllStages(dependency) && stages.length > 0 ? stages : ["ALL_COMMANDS"];
    return {
      resource: barrier.resource,
      age: Math.abs(barrier.frame ?? 0),
      ...masksOf({
        ...barrier,
        ...(undone === "release" && { dstStageMask: inner(barrier.dstStageMask), dstAccessMask: [] }),
        ...(undone === "acquire" && { srcStageMask: inner(barrier.srcStageMask), srcAccessMask: [] }),
      }),
      srcQueueFamilyIndex: transfers ? familyOf(barrier.srcQueue) : IGNORED,
      dstQueueFamilyIndex: transfers ? familyOf(barrier.dstQueue) : IGNORED,
    };
  };

  const restated = restate ? restatedBarriers(dependency, queue, device) : [];
  return {
    dependencyFlags: maskOf(dependency.dependencyFlags ?? [], VK_DEPENDENCY_FLAGS),
    memoryBarriers: [...dependency.memory, ...restated].map(masksOf),
    bufferMemoryBarriers: dependency.buffers.map((barrier) => ({
      ...common(barrier),
      offset: barrier.offset,
      size: barrier.size,
    })),
    imageMemoryBarriers: dependency.images.map((barrier) => ({
      ...common(barrier),
      oldLayout: VK_LAYOUTS[undoneHalf(barrier) === "acquire" ? barrier.newLayout : barrier.oldLayout],
      newLayout: VK_LAYOUTS[barrier.newLayout],
      subresourceRange: { ...barrier.range, aspectMask: maskOf(barrier.range.aspectMask, VK_ASPECTS) },
    })),
  };
}
