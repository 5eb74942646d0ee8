// What Vulkan needs spelled out that a plan leaves implied. The C header and `record` share it.

import { plannedFamily } from "../device/queues.ts";
import type { Device, QueueName } from "../device/types.ts";
import { isOutside } from "../graph/resolve-handover.ts";
import { InputError, type Path, quote } from "../input/input-error.ts";
import { barriersOf } from "../plan/parts.ts";
import type {
  Dependency,
  MemoryBarrier,
  Owner,
  ResourceBarrier,
  SetEventCommand,
  Submission,
  WaitEventsCommand,
} from "../plan/types.ts";

type Half = "release" | "acquire";

/** Which half of an ownership transfer a barrier is on this queue, if the plan's device makes it one. */
export function transferHalf(barrier: ResourceBarrier, queue: QueueName, device: Device): Half | undefined {
  const { srcQueue, dstQueue } = barrier;
  const family = (owner: Owner): number | string => (isOutside(owner) ? owner : plannedFamily(owner, device));
  if (!srcQueue || !dstQueue || family(srcQueue) === family(dstQueue)) return undefined;
  return family(srcQueue) === family(queue) ? "release" : "acquire";
}

export function transfersUseAllStages({ dependencyFlags = [] }: Dependency): boolean {
  return dependencyFlags.includes("QUEUE_FAMILY_OWNERSHIP_TRANSFER_USE_ALL_STAGES_KHR");
}

/**
 * The stage pairs of a command's image and buffer barriers, as execution-only memory barriers. They add nothing,
 * since a range narrows only the access scopes [VkImageMemoryBarrier2]. But the validation layer applies a barrier
 * to its own resource alone, and without them it reports hazards where an execution dependency crosses resources.
 */
export function restatedBarriers(dependency: Dependency, queue: QueueName, device: Device): MemoryBarrier[] {
  const within = (part: readonly string[], whole: readonly string[]): boolean => part.every((x) => whole.includes(x));
  const covers = (a: MemoryBarrier, b: MemoryBarrier): boolean =>
    within(b.srcStageMask, a.srcStageMask) && within(b.dstStageMask, a.dstStageMask);
  let restated: MemoryBarrier[] = [];
  for (const barrier of [...dependency.images, ...dependency.buffers]) {
    const { srcStageMask, dstStageMask } = barrier;
    if (srcStageMask.length === 0 || dstStageMask.length === 0) continue;
    if (transferHalf(barrier, queue, device) && !transfersUseAllStages(dependency)) continue;
    if ([...dependency.memory, ...restated].some((other) => covers(other, barrier))) continue;
    restated = restated.filter((other) => !covers(barrier, other));
    restated.push({ srcStageMask, srcAccessMask: [], dstStageMask, dstAccessMask: [] });
  }
  return restated;
}

/** Numbers a plan's events, and hands each wait the dependency that its event was set with. */
export class Events {
  private readonly indices = new Map<string, number>();
  private readonly latest = new Map<string, Dependency>();

  get count(): number {
    return this.indices.size;
  }

  indexOf(event: string): number {
    if (!this.indices.has(event)) this.indices.set(event, this.indices.size);
    return this.indices.get(event) as number;
  }

  /** What vkCmdSetEvent2 is given. An asymmetric event has only the union of the source stages (VUID 10786, 10790). */
  set(command: SetEventCommand): Dependency {
    this.latest.set(command.event, command);
    const { dependencyFlags } = command;
    if (!dependencyFlags?.includes("ASYMMETRIC_EVENT_KHR")) return command;
    const srcStageMask = [...new Set(barriersOf(command).flatMap((entry) => entry.srcStageMask))];
    const only = { srcStageMask, srcAccessMask: [], dstStageMask: [], dstAccessMask: [] };
    return { dependencyFlags, memory: [only], images: [], buffers: [] };
  }

  wait({ events, dependencies }: WaitEventsCommand, path: Path): Dependency[] {
    return events.map((event, index) => {
      const set = this.latest.get(event);
      if (set) return dependencies?.[index] ?? set;
      throw new InputError("plan", [...path, "events", index], `no earlier command sets the event ${quote(event)}.`);
    });
  }
}

/** Whether the first pass after `position` draws in the rendering scope that is open there. */
export function scopeContinues({ commands }: Submission, position: number): boolean {
  for (let next = position + 1; next < commands.length; next++) {
    const command = commands[next];
    if (command.op === "pass") return command.continuesRendering === true;
  }
  return false;
}
