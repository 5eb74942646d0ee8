// The layouts that a graph names itself, as the compiler's ids.
import type { ResolvedResource } from "../graph/model.ts";
import { InputError, quote } from "../input/input-error.ts";
import { Layout, type LayoutName, layoutOfAspect } from "../vulkan/layouts.ts";
import { splitBits } from "../vulkan/masks.ts";
import { Aspect, overlaps, type Range } from "../vulkan/ranges.ts";
import { NONE } from "./packed.ts";

/** The layout in which these aspects can be drawn to and the other is read-only. */
export function depthStencilLayout(writable: number): number {
  if (writable === Aspect.DEPTH) return Layout.DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL;
  if (writable === Aspect.STENCIL) return Layout.DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL;
  return writable === 0 ? Layout.DEPTH_STENCIL_READ_ONLY_OPTIMAL : Layout.DEPTH_STENCIL_ATTACHMENT_OPTIMAL;
}

/** The one name that the compiler uses for a layout on these aspects. */
export function layoutOfCell(name: LayoutName, aspects: number): number {
  return joinAspectLayouts(splitBits(aspects).map((aspect) => layoutOfAspect(name, aspect)));
}

/** NONE if no layout means both. */
function joinAspectLayouts(layouts: readonly LayoutName[]): number {
  if (layouts.every((name) => name === layouts[0])) return Layout[layouts[0]];
  const [WRITABLE, READ_ONLY] = ["DEPTH_STENCIL_ATTACHMENT_OPTIMAL", "DEPTH_STENCIL_READ_ONLY_OPTIMAL"] as const;
  if (!layouts.includes(WRITABLE) || !layouts.includes(READ_ONLY)) return NONE;
  return depthStencilLayout(layouts[0] === WRITABLE ? Aspect.DEPTH : Aspect.STENCIL);
}

/** NONE if no pin covers the cell. */
export function pinnedLayout({ pins, name }: ResolvedResource, range: Range): number {
  if (pins.length === 0) return NONE;
  const layouts = splitBits(range.aspects).flatMap((aspect) => {
    const pin = pins.findLast((candidate) => overlaps(candidate.range, { ...range, aspects: aspect }));
    return pin ? [layoutOfAspect(pin.layout, aspect)] : [];
  });
  if (layouts.length === 0) return NONE;
  const layout = joinAspectLayouts(layouts);
  if (layout !== NONE) return layout;
  const reason = `the aspects of ${quote(name)} move together on this device, so they cannot rest in ${layouts.join(" and ")}.`;
  throw new InputError("graph", ["resources", name, "defaultLayout"], reason, "VUID-VkImageMemoryBarrier2-image-03320");
}
