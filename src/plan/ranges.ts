// Between the plan's Vulkan-style ranges and the range algebra.
import type { ResolvedResource } from "../graph/model.ts";
import { maskOf, namesIn } from "../vulkan/masks.ts";
import { Aspect, type Range, rangeOf } from "../vulkan/ranges.ts";
import type { Default, SubresourceRange } from "./types.ts";

/** A barrier's or a default's range. COLOR stands for every plane of a multi-planar image. */
export function rangeIn({ whole, format }: ResolvedResource, { range, offset = 0, size }: Default): Range {
  if (!format) return rangeOf(whole.aspects, 0, 1, offset, size ?? whole.count - offset);
  if (!range) return whole;
  const named = maskOf(range.aspectMask, Aspect);
  const aspects = format.planes.length > 0 && named & Aspect.COLOR ? whole.aspects : named;
  return rangeOf(aspects, range.baseMipLevel, range.levelCount, range.baseArrayLayer, range.layerCount);
}

/** The range as a barrier names it. */
export function subresourceRange({ whole, format }: ResolvedResource, range: Range): SubresourceRange {
  return {
    aspectMask: format?.planes.length && range.aspects === whole.aspects ? ["COLOR"] : namesIn(range.aspects, Aspect),
    baseMipLevel: range.baseMip,
    levelCount: range.mipCount,
    baseArrayLayer: range.start,
    layerCount: range.count,
  };
}

/** Says what part of a range lies outside its resource, if any does. */
export function overrunOf(
  { whole, format }: ResolvedResource,
  range: Range,
): { reason: string; vuid: string } | undefined {
  const { baseMip, mipCount, start, count } = range;
  if (baseMip + mipCount <= whole.mipCount && start + count <= whole.count) return undefined;
  const image = "VUID-VkImageMemoryBarrier2-subresourceRange";
  const past = (noun: string, first: number, count: number, total: number, starts: string, ends: string) => ({
    reason: `${noun} ${first + count - 1} is past the end: the resource's last ${noun} is ${total - 1}.`,
    vuid: first >= total ? starts : ends,
  });
  if (baseMip + mipCount > whole.mipCount) {
    return past("mip", baseMip, mipCount, whole.mipCount, `${image}-01486`, `${image}-01724`);
  }
  if (format) return past("layer", start, count, whole.count, `${image}-01488`, `${image}-01725`);
  const buffer = "VUID-VkBufferMemoryBarrier2";
  return past("byte", start, count, whole.count, `${buffer}-offset-01187`, `${buffer}-size-01189`);
}
