import { append } from "../../collections/multimap.ts";
import { QUEUE_NAMES } from "../../device/types.ts";
import type { ResolvedResource } from "../../graph/model.ts";
import { subresourceRange } from "../../plan/ranges.ts";
import type { DefaultReason } from "../../plan/reasons.ts";
import type { Default, PlannedResource } from "../../plan/types.ts";
import { VK_IMAGE_CREATE_FLAGS } from "../../vulkan/enums.generated.ts";
import { BufferUsage, ImageUsage } from "../../vulkan/flags.ts";
import { namesIn } from "../../vulkan/masks.ts";
import { mergeRanges, type Range } from "../../vulkan/ranges.ts";
import { cellsPerCopy } from "../cells.ts";
import { DEFAULT_REASONS } from "../defaults.ts";
import { pagedSize } from "../memory.ts";
import { NONE } from "../packed.ts";
import type { PackedPlan } from "../packed-plan.ts";
import { spellLayout, spellOwner } from "./names.ts";
import { createFlagsFor } from "./views.ts";

interface RestingRange {
  readonly range: Range;
  readonly layout: number;
  readonly queue: number;
  readonly reason: DefaultReason;
}

/** A resource's defaults, with neighbours joined. */
export function restingRanges({ cells, defaults }: PackedPlan, resource: ResolvedResource): RestingRange[] {
  const alike = new Map<string, number[]>();
  const first = cells.first[resource.index];
  for (let cell = first; cell < first + cellsPerCopy(cells, resource); cell++) {
    const key = `${defaults.layout[cell]} ${defaults.queue[cell]}`;
    if (defaults.layout[cell] !== NONE) append(alike, key, cell);
  }
  return [...alike.values()].flatMap((group) => {
    const [cell] = group;
    const ranges = group.length === 1 ? [cells.range[cell]] : mergeRanges(group.map((member) => cells.range[member]));
    const reasons = group.map((member) => DEFAULT_REASONS[defaults.reason[member]]);
    const reason = reasons.find((other) => other !== "same-all-frame") ?? reasons[0];
    return ranges.map((range) => ({ range, layout: defaults.layout[cell], queue: defaults.queue[cell], reason }));
  });
}

export function spellResources(
  plan: PackedPlan,
  reasons?: Map<object, DefaultReason>,
): Record<string, PlannedResource> {
  const { graph, creation, concurrentOn, schedule } = plan;
  const { heap, offset } = plan.memory;
  const createFlags = new Int32Array(graph.resources.length);
  for (const pass of schedule.passes) {
    for (const use of graph.passes[pass].uses) createFlags[use.resource.index] |= createFlagsFor(use);
  }

  const spellDefault = (resource: ResolvedResource, { range, layout, queue, reason }: RestingRange): Default => {
    const spelled: Default = resource.format
      ? {
          range: subresourceRange(resource, range),
          layout: spellLayout(layout, resource, range.aspects, true),
          queue: spellOwner(queue),
        }
      : { offset: range.start, size: range.count, queue: spellOwner(queue) };
    reasons?.set(spelled, reason);
    return spelled;
  };
  const planned = graph.resources.map((resource): PlannedResource | undefined => {
    const { index, format, cube, disjoint } = resource;
    if (!creation.planned[index]) return undefined;
    const flags =
      createFlags[index] |
      (cube ? VK_IMAGE_CREATE_FLAGS.CUBE_COMPATIBLE : 0) |
      (disjoint ? VK_IMAGE_CREATE_FLAGS.DISJOINT : 0);
    const sharers = concurrentOn[index];
    return {
      usage: format ? namesIn(creation.usage[index], ImageUsage) : namesIn(creation.usage[index], BufferUsage),
      ...(flags !== 0 && { flags: namesIn(flags, VK_IMAGE_CREATE_FLAGS) }),
      sharingMode: sharers === 0 ? "EXCLUSIVE" : "CONCURRENT",
      ...(sharers !== 0 && { queues: QUEUE_NAMES.filter((_, queue) => sharers & (1 << queue)) }),
      defaults: restingRanges(plan, resource).map((resting) => spellDefault(resource, resting)),
      ...(heap[index] !== NONE && {
        memory: { heap: heap[index], offset: offset[index], size: pagedSize(resource, plan.settings.device) },
      }),
    };
  });
  return Object.fromEntries(
    graph.resources.flatMap(({ name, index }) => (planned[index] ? [[name, planned[index]]] : [])),
  );
}
