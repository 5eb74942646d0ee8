// Which layouts a graph may ask for between frames, by a pin or by an import's `initial` and `final`.
import { quote } from "../input/input-error.ts";
import { type ImageRole, LAYOUT_RULES, layoutAllows } from "../vulkan/layout-rules.ts";
import { isInitialLayout, type LayoutName } from "../vulkan/layouts.ts";
import { splitBits } from "../vulkan/masks.ts";
import { Aspect, DEPTH_STENCIL, rangeOf } from "../vulkan/ranges.ts";
import { fail } from "./fields.ts";
import type { ResolvedResource } from "./model.ts";
import { USAGES, type Usage } from "./usages.ts";
import { faultOfUse } from "./use-rules.ts";

const BARRIER = "VUID-VkImageMemoryBarrier2";

/** A usage's role is the first that its optimal layout lists, but for those that share a layout. */
function roleOf({ name, layout = "GENERAL" }: Usage): ImageRole {
  if (layout === "GENERAL") return name.startsWith("host-") ? "host" : "storage";
  return name === "input-attachment" ? name : LAYOUT_RULES[layout].roles[0];
}

/** Video uses count in GENERAL, which some devices allow. */
function serves(layout: LayoutName, aspect: number, usage: Usage): boolean {
  return layoutAllows(layout, aspect, roleOf(usage), true);
}

/** Refuses a layout that these aspects of the image could not be put in. `key` is the field to blame. */
export function checkRestingLayout(image: ResolvedResource, aspects: number, layout: LayoutName, key: string): void {
  if (isInitialLayout(layout)) fail([key], `an image cannot be moved to ${layout}.`, `${BARRIER}-newLayout-01198`);
  if (layout === "SHARED_PRESENT_KHR") fail([key], `${layout} is only for a swapchain with "sharedPresent": true.`);
  // An engine may acquire and present for itself, and import the image.
  if (layout === "PRESENT_SRC_KHR" && image.lifetime === "imported") return;
  if (layout === "PRESENT_SRC_KHR")
    fail([key], `${layout} is only for presentable images. Use the lifetime "swapchain".`);

  const { aspects: allowed = -1, usageRule } = LAYOUT_RULES[layout];
  const stray = aspects & ~allowed;
  if (stray & DEPTH_STENCIL && allowed & DEPTH_STENCIL) {
    const [aspect, id] = stray === Aspect.DEPTH ? ["depth", "08702"] : ["stencil", "08703"];
    fail([key], `the ${aspect} aspect cannot be in ${layout}.`, `${BARRIER}-aspectMask-${id}`);
  }
  const isUseful = (aspect: number): boolean =>
    Object.values(USAGES).some(
      (usage) =>
        usage.layout !== undefined &&
        !(usage.attachment && usage.replaces) &&
        serves(layout, aspect, usage) &&
        !faultOfUse({ resource: image, usage, range: rangeOf(aspect, 0, 1, 0, 1) }),
    );
  if (stray === 0 && splitBits(aspects).every(isUseful)) return;
  fail([key], `this ${image.format?.name} image can have no use in ${layout}.`, usageRule && `${BARRIER}-${usageRule}`);
}

/** Refuses an outside use in a layout that does not allow it. */
export function checkLayoutOfUse(image: ResolvedResource, layout: LayoutName, usage: Usage): void {
  if (splitBits(image.whole.aspects).some((aspect) => serves(layout, aspect, usage))) return;
  const reason = `an image in ${layout} cannot be used as ${quote(usage.name)} [resources-image-layouts]. Leave "layout" out to get ${usage.layout}.`;
  fail(["layout"], reason);
}
