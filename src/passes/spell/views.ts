// The image view that a use goes through, and the create flags that allow it.
import type { ResolvedUse } from "../../graph/model.ts";
import { KINDS } from "../../graph/pass-kinds.ts";
import { USAGES } from "../../graph/usages.ts";
import { VK_IMAGE_CREATE_FLAGS } from "../../vulkan/enums.generated.ts";
import type { ViewTypeName } from "../../vulkan/flags.ts";

/** Undefined for transfers and the host, which need no view. */
export function viewTypeOf({ resource, range, usage, pass }: ResolvedUse): ViewTypeName | undefined {
  if (!resource.format || pass.kind === KINDS.transfer || pass.kind === KINDS.host) return undefined;
  if (resource.dimensions === 1) return range.count > 1 ? "1D_ARRAY" : "1D";
  // An attachment cannot be a 3D view. It sees the slices as layers.
  if (resource.dimensions === 3) return usage.oneMip ? "2D_ARRAY" : "3D";
  const seesFaces = resource.cube && usage.stages === 0 && range.count % 6 === 0;
  if (seesFaces) return range.count > 6 ? "CUBE_ARRAY" : "CUBE";
  return range.count > 1 ? "2D_ARRAY" : "2D";
}

export function createFlagsFor(use: ResolvedUse): number {
  const { resource, range } = use;
  const viewType = viewTypeOf(use);
  if (viewType === "2D_ARRAY" && resource.dimensions === 3) return VK_IMAGE_CREATE_FLAGS["2D_ARRAY_COMPATIBLE"];
  // A plane is viewed through its own format (VUID-VkImageViewCreateInfo-image-01762).
  const viewsPlane = viewType && resource.format?.planes.length && range.aspects !== resource.whole.aspects;
  if (!viewsPlane) return 0;
  // Only the plane's format can be expected to support storage or drawing.
  const { MUTABLE_FORMAT, EXTENDED_USAGE } = VK_IMAGE_CREATE_FLAGS;
  return use.usage === USAGES.sampled ? MUTABLE_FORMAT : MUTABLE_FORMAT | EXTENDED_USAGE;
}
