import { VK_LAYOUTS } from "./enums.generated.ts";
import { Aspect } from "./ranges.ts";

/** Any VkImageLayout, without its aliases. */
export type LayoutName = keyof typeof VK_LAYOUTS;

export const LAYOUT_NAMES = Object.keys(VK_LAYOUTS) as readonly LayoutName[];

/** Small ids for packed tables: an index into LAYOUT_NAMES. UNDEFINED is 0. */
export const Layout = Object.fromEntries(LAYOUT_NAMES.map((name, id) => [name, id])) as Readonly<
  Record<LayoutName, number>
>;

const WRITABLE = "DEPTH_STENCIL_ATTACHMENT_OPTIMAL";
const READ_ONLY = "DEPTH_STENCIL_READ_ONLY_OPTIMAL";

type Meaning = { color?: LayoutName; depth?: LayoutName; stencil?: LayoutName };

/** Layouts that are another layout's name for some aspect [resources-image-layouts-matching-rule]. */
const MEANINGS: Partial<Record<LayoutName, Meaning>> = {
  ATTACHMENT_OPTIMAL: { color: "COLOR_ATTACHMENT_OPTIMAL", depth: WRITABLE, stencil: WRITABLE },
  READ_ONLY_OPTIMAL: { color: "SHADER_READ_ONLY_OPTIMAL", depth: READ_ONLY, stencil: READ_ONLY },
  DEPTH_ATTACHMENT_OPTIMAL: { depth: WRITABLE },
  DEPTH_READ_ONLY_OPTIMAL: { depth: READ_ONLY },
  STENCIL_ATTACHMENT_OPTIMAL: { stencil: WRITABLE },
  STENCIL_READ_ONLY_OPTIMAL: { stencil: READ_ONLY },
  DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL: { depth: READ_ONLY, stencil: WRITABLE },
  DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL: { depth: WRITABLE, stencil: READ_ONLY },
};

/** What a layout means for one aspect. Two layouts match there when this gives the same name. */
export function layoutOfAspect(layout: LayoutName, aspect: number): LayoutName {
  const key = aspect === Aspect.DEPTH ? "depth" : aspect === Aspect.STENCIL ? "stencil" : "color";
  return MEANINGS[layout]?.[key] ?? layout;
}

/** Layouts that an image can be created in, and never moved to (VUID-VkImageMemoryBarrier2-newLayout-01198). */
export function isInitialLayout(layout: LayoutName): boolean {
  return layout === "UNDEFINED" || layout === "PREINITIALIZED" || layout === "ZERO_INITIALIZED_EXT";
}
