// Turns a VkDependencyInfo into entries, and checks all that can be said of each by itself.
import { type Path, quote } from "../../input/input-error.ts";
import { overrunOf, rangeIn } from "../../plan/ranges.ts";
import type { BufferBarrier, Dependency, ImageBarrier, MemoryBarrier } from "../../plan/types.ts";
import type { AccessName } from "../../vulkan/accesses.ts";
import type { DependencyFlagName } from "../../vulkan/flags.ts";
import { isInitialLayout } from "../../vulkan/layouts.ts";
import { maskOf } from "../../vulkan/masks.ts";
import { Aspect, DEPTH_STENCIL, type Range, sameRange } from "../../vulkan/ranges.ts";
import type { StageName } from "../../vulkan/stages.ts";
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
type List = keyof typeof STRUCTS;
const NO_FLAGS: readonly DependencyFlagName[] = [];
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
  const { dependencyFlags: flags = NO_FLAGS, memory, images, buffers } = dependency;
  if (flags.length > 0 && !inEvent) checkBarrierFlags(flags, site, context);
  const entryOf = (barrier: MemoryBarrier, list: List, path: Path, target?: Target): Entry => {
    const half = target?.transfer?.half;
    const scopeOf = (side: Side, stages: readonly StageName[], accesses: readonly AccessName[]): Scope => {
      // A release has no second scope and an acquire no first, but for the stages under maintenance8's flag.
      const ignored = half === (side === "src" ? "acquire" : "release");
      if (ignored && !flags.includes(ALL_STAGES)) return NO_SCOPE;
      const rules = BARRIER_STAGE_RULES[inEvent ? "event" : target ? "resource" : "memory"];
      checkStages(stages, lane, path, rules[side], context.report);
      if (!ignored) checkAccesses(stages, accesses, side, STRUCTS[list], path, context.report);
      const scope = barrierScope(side, stages, ignored ? [] : accesses);
      lane.stages |= scope.named;
      return scope;
    };
    const src = scopeOf("src", barrier.srcStageMask, barrier.srcAccessMask);
    const dst = scopeOf("dst", barrier.dstStageMask, barrier.dstAccessMask);
    return { lane, path, position, src, dst, byRegion: flags.includes("BY_REGION"), target };
  };
  const entries = memory.map((barrier, index) => entryOf(barrier, "memory", site.path.concat("memory", index)));
  const add = (barrier: ImageBarrier | BufferBarrier, list: List, index: number): void => {
    const path = site.path.concat(list, index);
    const target = targetOf(barrier, lane, path, context);
    if (target) entries.push(entryOf(barrier, list, path, target));
  };
  for (let index = 0; index < images.length; index++) add(images[index], "images", index);
  for (let index = 0; index < buffers.length; index++) add(buffers[index], "buffers", index);
  return entries;
}

function checkBarrierFlags(flags: readonly DependencyFlagName[], site: Site, { device, report }: Context): void {
  const refuse = (flag: DependencyFlagName, why: string, vuid?: string): void => {
    if (flags.includes(flag)) report({ code: "dependency-flags", text: `${flag} ${why}.`, vuid, path: site.path });
  };
  if (!device.features.maintenance8) refuse(ALL_STAGES, "needs maintenance8");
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
  if (sameRange(range, resource.whole)) range = resource.whole;
  else subject.ranges.push(range);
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

/** The aspects that a barrier must or may name, with the rule that says so. */
function aspectRule({ resource, joined }: Subject): { aspects: number; all: boolean; words: string; rule: string } {
  const { aspects } = resource.whole;
  if (aspects === Aspect.COLOR) return { aspects, all: true, words: "COLOR", rule: "09241" };
  if (aspects === Aspect.DEPTH) return { aspects, all: true, words: "DEPTH", rule: "10749" };
  if (aspects === Aspect.STENCIL) return { aspects, all: true, words: "STENCIL", rule: "10750" };
  if (aspects === DEPTH_STENCIL) {
    return joined
      ? { aspects, all: true, words: "both DEPTH and STENCIL on this device", rule: "03320" }
      : { aspects, all: false, words: "DEPTH, STENCIL or both", rule: "03319" };
  }
  return joined
    ? { aspects: Aspect.COLOR, all: true, words: "COLOR, as it is not DISJOINT", rule: "09242" }
    : { aspects: aspects | Aspect.COLOR, all: false, words: "COLOR or its planes", rule: "01672" };
}

function aspectFault({ range }: ImageBarrier, subject: Subject): { reason: string; vuid: string } | undefined {
  const named = maskOf(range.aspectMask, Aspect);
  const { aspects, all, words, rule } = aspectRule(subject);
  if (all ? named === aspects : named !== 0 && (named & ~aspects) === 0) return undefined;
  return { reason: `its barriers must name ${words}.`, vuid: `${IMAGE}-image-${rule}` };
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
  const from = srcQueue && holderOf(srcQueue, device);
  const to = dstQueue && holderOf(dstQueue, device);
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
