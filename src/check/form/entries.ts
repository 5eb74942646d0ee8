// Turns a VkDependencyInfo into entries, and checks all that can be said of each by itself.
import { type Path, quote } from "../../input/input-error.ts";
import { overrunOf, rangeIn } from "../../plan/ranges.ts";
import type { BufferBarrier, Dependency, ImageBarrier, MemoryBarrier } from "../../plan/types.ts";
import type { DependencyFlagName } from "../../vulkan/flags.ts";
import { isInitialLayout } from "../../vulkan/layouts.ts";
import { maskOf } from "../../vulkan/masks.ts";
import { Aspect, DEPTH_STENCIL, type Range, sameRange } from "../../vulkan/ranges.ts";
import { holderOf, isOutsideHolder } from "../model/families.ts";
import type { Entry, Lane, Subject, Target, Transfer } from "../model/program.ts";
import { barrierScope, NO_SCOPE, type Scope, type Side } from "../model/scopes.ts";
import type { Context } from "./context.ts";
import { checkLayoutFits } from "./layouts.ts";
import { checkAccesses, checkStages } from "./masks.ts";

export interface Site {
  readonly lane: Lane;
  readonly path: Path;
  readonly position: number;
}

const STRUCTS = { memory: "VkMemoryBarrier2", images: "VkImageMemoryBarrier2", buffers: "VkBufferMemoryBarrier2" };
const LISTS = ["memory", "images", "buffers"] as const;
const ALL_STAGES: DependencyFlagName = "QUEUE_FAMILY_OWNERSHIP_TRANSFER_USE_ALL_STAGES_KHR";
const IMAGE = "VUID-VkImageMemoryBarrier2";

const BARRIER_STAGE_RULES = {
  memory: {
    src: "VUID-vkCmdPipelineBarrier2-srcStageMask-09673",
    dst: "VUID-vkCmdPipelineBarrier2-dstStageMask-09674",
  },
  resource: {
    src: "VUID-vkCmdPipelineBarrier2-srcStageMask-09675",
    dst: "VUID-vkCmdPipelineBarrier2-dstStageMask-09676",
  },
  event: { src: "VUID-vkCmdSetEvent2-srcStageMask-03827", dst: "VUID-vkCmdSetEvent2-dstStageMask-03828" },
};

export function entriesOf(dependency: Dependency, site: Site, inEvent: boolean, context: Context): Entry[] {
  const { lane, position } = site;
  const flags = dependency.dependencyFlags ?? [];
  if (flags.length > 0 && !inEvent) checkBarrierFlags(flags, site, context);
  const entries: Entry[] = [];
  for (const list of LISTS) {
    dependency[list].forEach((barrier: MemoryBarrier | ImageBarrier | BufferBarrier, index) => {
      const path = [...site.path, list, index];
      const target = "resource" in barrier ? targetOf(barrier, lane, path, context) : undefined;
      if (list !== "memory" && !target) return;
      const half = target?.transfer?.half;
      const scopeOf = (
        side: Side,
        stages: MemoryBarrier["srcStageMask"],
        accesses: MemoryBarrier["srcAccessMask"],
      ): Scope => {
        // A release has no second scope and an acquire no first, but for the stages under maintenance8's flag.
        const ignored = half === (side === "src" ? "acquire" : "release");
        if (ignored && !flags.includes(ALL_STAGES)) return NO_SCOPE;
        checkStages(
          stages,
          lane,
          path,
          BARRIER_STAGE_RULES[inEvent ? "event" : target ? "resource" : "memory"][side],
          context.report,
        );
        if (!ignored) checkAccesses(stages, accesses, side, STRUCTS[list], path, context.report);
        const scope = barrierScope(side, stages, ignored ? [] : accesses);
        lane.stages |= scope.named;
        return scope;
      };
      const src = scopeOf("src", barrier.srcStageMask, barrier.srcAccessMask);
      const dst = scopeOf("dst", barrier.dstStageMask, barrier.dstAccessMask);
      entries.push({ lane, path, position, src, dst, byRegion: flags.includes("BY_REGION"), target });
    });
  }
  return entries;
}

function checkBarrierFlags(flags: readonly DependencyFlagName[], site: Site, { device, report }: Context): void {
  const refuse = (flag: DependencyFlagName, why: string, vuid?: string): void => {
    if (flags.includes(flag)) report({ code: "dependency-flags", text: `${flag} ${why}.`, vuid, path: site.path });
  };
  if (!device.features.maintenance8)
    refuse(ALL_STAGES, "needs maintenance8", "VUID-vkCmdPipelineBarrier2-maintenance8-10206");
  refuse("VIEW_LOCAL", "is only for multiview rendering", "VUID-vkCmdPipelineBarrier2-dependencyFlags-01186");
  refuse("ASYMMETRIC_EVENT_KHR", "is only for events");
}

function targetOf(barrier: ImageBarrier | BufferBarrier, lane: Lane, path: Path, context: Context): Target | undefined {
  const { graph, report } = context;
  const resource = graph.resourcesByName.get(barrier.resource);
  const isImage = "range" in barrier;
  const age = Math.abs(barrier.frame ?? 0);
  if (!resource || isImage !== (resource.type === "image") || age > resource.history) {
    const copy = age > 0 ? ` with ${age} frames of history` : "";
    const text = `the graph has no ${isImage ? "image" : "buffer"} ${quote(barrier.resource)}${copy}.`;
    report({ code: "unknown-name", text, path });
    return undefined;
  }
  const subject = context.subjectOf(resource);
  let range = rangeIn(resource, barrier);
  const fault = overrunOf(resource, range) ?? (isImage ? aspectFault(barrier, subject) : undefined);
  if (fault) {
    report({ code: "range-invalid", text: fault.reason, resource, vuid: fault.vuid, path });
    if (overrunOf(resource, range)) return undefined;
    range = { ...range, aspects: resource.whole.aspects };
  }
  subject.ranges.push(range);
  const transfer = transferOf(barrier, subject, lane, path, context);
  if (transfer === "invalid") return undefined;
  const moves = isImage && (transfer !== undefined || barrier.oldLayout !== barrier.newLayout);
  if (moves) checkTransition(barrier, subject, range, path, context);
  if ((moves || transfer) && lane.queue && subject.sharedBy?.includes(lane.queue.family) === false) {
    report({
      code: "sharing",
      text: `the ${lane.name} queue moves it, and that family does not share it.`,
      resource,
      path,
    });
  }
  const layouts = moves ? { old: barrier.oldLayout, new: barrier.newLayout } : undefined;
  return { subject, age, range, layouts, transfer };
}

function aspectFault(
  { range }: ImageBarrier,
  { resource, joined }: Subject,
): { reason: string; vuid: string } | undefined {
  const named = maskOf(range.aspectMask, Aspect);
  const { aspects } = resource.whole;
  const fault = (needed: string, rule: string) => ({
    reason: `its barriers must name ${needed}.`,
    vuid: `${IMAGE}-image-${rule}`,
  });
  const within = (allowed: number): boolean => named !== 0 && (named & ~allowed) === 0;
  if (aspects === DEPTH_STENCIL) {
    if (joined) return named === aspects ? undefined : fault("both DEPTH and STENCIL on this device", "03320");
    return within(aspects) ? undefined : fault("DEPTH, STENCIL or both", "03319");
  }
  if (aspects & DEPTH_STENCIL) {
    return named === aspects
      ? undefined
      : aspects === Aspect.DEPTH
        ? fault("DEPTH", "10749")
        : fault("STENCIL", "10750");
  }
  if (aspects !== Aspect.COLOR && !joined)
    return within(aspects | Aspect.COLOR) ? undefined : fault("COLOR or its planes", "01672");
  if (named === Aspect.COLOR) return undefined;
  return aspects === Aspect.COLOR ? fault("COLOR", "09241") : fault("COLOR, as it is not DISJOINT", "09242");
}

function transferOf(
  barrier: ImageBarrier | BufferBarrier,
  { resource, sharedBy }: Subject,
  lane: Lane,
  path: Path,
  { device, report }: Context,
): Transfer | "invalid" | undefined {
  const { srcQueue, dstQueue } = barrier;
  if (srcQueue === dstQueue) return undefined;
  const refuse = (text: string, vuid?: string): "invalid" => {
    report({ code: "transfer-invalid", text, resource, vuid, path });
    return "invalid";
  };
  const [from, to] = [srcQueue, dstQueue].map((owner) => owner && holderOf(owner, device));
  if (from === undefined || to === undefined) {
    const vuid = resource.format
      ? `${IMAGE}-image-0911${from === undefined ? 7 : 8}`
      : `VUID-VkBufferMemoryBarrier2-buffer-0909${from === undefined ? 5 : 6}`;
    return refuse(
      `the device has no queue ${quote(from === undefined ? srcQueue : dstQueue)} to transfer it with.`,
      vuid,
    );
  }
  // Between the device's own families, the indices of a CONCURRENT resource define no transfer [VkImageMemoryBarrier2].
  if (from === to || (sharedBy && !isOutsideHolder(from) && !isOutsideHolder(to))) return undefined;
  const family = lane.queue?.family;
  if (family !== from && family !== to) {
    const text = `its transfer from ${srcQueue} to ${dstQueue} is recorded on the ${lane.name} queue, which is neither.`;
    return refuse(text, "VUID-vkCmdPipelineBarrier2-srcQueueFamilyIndex-10387");
  }
  if (barrier.srcStageMask.includes("HOST") || barrier.dstStageMask.includes("HOST")) {
    const vuid = resource.format ? `${IMAGE}-srcStageMask-03854` : "VUID-VkBufferMemoryBarrier2-srcStageMask-03851";
    refuse("an ownership transfer cannot name the HOST stage.", vuid);
  }
  return { half: family === from ? "release" : "acquire", from, to };
}

function checkTransition(barrier: ImageBarrier, subject: Subject, range: Range, path: Path, context: Context): void {
  const { oldLayout, newLayout } = barrier;
  const { resource } = subject;
  const refuse = (text: string, rule: string): void =>
    context.report({ code: "layout-invalid", text, resource, range, vuid: `${IMAGE}-${rule}`, path });
  if (isInitialLayout(newLayout)) refuse(`an image cannot be moved to ${newLayout}.`, "newLayout-01198");
  if (oldLayout === "ZERO_INITIALIZED_EXT" && !sameRange(range, resource.whole)) {
    refuse("it must leave ZERO_INITIALIZED_EXT all at once.", "oldLayout-10768");
  }
  checkLayoutFits(oldLayout, subject, range, path, context);
  checkLayoutFits(newLayout, subject, range, path, context);
}
