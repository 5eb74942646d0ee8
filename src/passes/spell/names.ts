// Masks, layouts and queues by their names in the plan format.
import type { ResolvedResource } from "../../graph/model.ts";
import type { MemoryBarrier, Owner } from "../../plan/types.ts";
import { type AccessName, accessNames } from "../../vulkan/accesses.ts";
import { LAYOUT_NAMES, Layout, type LayoutName } from "../../vulkan/layouts.ts";
import { Aspect, DEPTH_STENCIL } from "../../vulkan/ranges.ts";
import { Stage, type StageName, stageNames } from "../../vulkan/stages.ts";
import { ANY_ACCESS } from "../conservative.ts";
import { QUEUE_IDS } from "../queues.ts";
import { STAGELESS } from "../stage-masks.ts";

/** A plan holds few different masks, and naming one is slow beside copying its names. */
function remembering<Name>(name: (mask: number) => Name[]): (mask: number) => Name[] {
  const known = new Map<number, Name[]>();
  return (mask) => {
    let names = known.get(mask);
    if (!names) {
      names = name(mask);
      if (known.size < 4096) known.set(mask, names);
    }
    return names.slice();
  };
}

export const spellStages = remembering<StageName>((mask) =>
  mask & STAGELESS ? ["ALL_COMMANDS", ...stageNames(mask & Stage.HOST)] : stageNames(mask),
);

export const spellAccesses = remembering<AccessName>((mask) =>
  mask === ANY_ACCESS ? ["MEMORY_READ", "MEMORY_WRITE"] : accessNames(mask),
);

export function spellMasks(srcStages: number, srcAccess: number, dstStages: number, dstAccess: number): MemoryBarrier {
  return {
    srcStageMask: spellStages(srcStages),
    srcAccessMask: spellAccesses(srcAccess),
    dstStageMask: spellStages(dstStages),
    dstAccessMask: spellAccesses(dstAccess),
  };
}

export function spellOwner(queue: number): Owner {
  return QUEUE_IDS[queue] as Owner;
}

/** One aspect of a depth and stencil image gets that aspect's own name for its layout, where it can differ. */
export function spellLayout(
  layout: number,
  { whole }: ResolvedResource,
  aspects: number,
  separate: boolean,
): LayoutName {
  if (separate && whole.aspects === DEPTH_STENCIL && aspects !== DEPTH_STENCIL) {
    const aspect = aspects === Aspect.DEPTH ? "DEPTH" : "STENCIL";
    if (layout === Layout.DEPTH_STENCIL_ATTACHMENT_OPTIMAL) return `${aspect}_ATTACHMENT_OPTIMAL`;
    if (layout === Layout.DEPTH_STENCIL_READ_ONLY_OPTIMAL) return `${aspect}_READ_ONLY_OPTIMAL`;
  }
  return LAYOUT_NAMES[layout];
}
