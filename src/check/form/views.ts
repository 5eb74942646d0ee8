import type { ResolvedUse } from "../../graph/model.ts";
import type { ImageCreateFlagName, ViewTypeName } from "../../vulkan/flags.ts";

interface ViewFault {
  readonly needs: string;
  readonly vuid: string;
}

/** What a use's image lacks for a view of this type. Where the plan gives no create flags, it has those it needs. */
export function viewFault(
  { resource, range, usage }: ResolvedUse,
  type: ViewTypeName,
  flags: readonly ImageCreateFlagName[] | undefined,
): ViewFault | undefined {
  const fault = (needs: string, rule: string): ViewFault => ({ needs, vuid: `VUID-VkImageViewCreateInfo-${rule}` });
  const has = (flag: ImageCreateFlagName): boolean => flags?.includes(flag) ?? true;
  const cube = type === "CUBE" || type === "CUBE_ARRAY";
  const flat = type === "2D" || type === "2D_ARRAY";
  const slices = flat && resource.dimensions === 3;
  const dimensions = cube ? 2 : Number(type[0]);

  if (resource.dimensions !== dimensions && !slices) return fault(`a ${dimensions}D image`, "subResourceRange-01021");
  if (resource.samples > 1 && !flat) return fault("one sample", "image-04972");
  if (cube && !(flags ? has("CUBE_COMPATIBLE") : resource.cube)) return fault("CUBE_COMPATIBLE", "image-01003");
  if (type === "CUBE" && range.count !== 6) return fault("six layers", "viewType-02960");
  if (type === "CUBE_ARRAY" && range.count % 6 !== 0) return fault("a multiple of six layers", "viewType-02961");
  if (type.length === 2 && range.count !== 1) return fault("one layer", "imageViewType-04973");
  if (slices && !has("2D_ARRAY_COMPATIBLE") && !(type === "2D" && !usage.attachment && has("2D_VIEW_COMPATIBLE_EXT"))) {
    return fault("2D_ARRAY_COMPATIBLE", type === "2D" ? "image-06728" : "image-06723");
  }
  if (slices && range.mipCount > 1) return fault("one mip", "image-04970");
  if (resource.format?.planes.length && range.aspects !== resource.whole.aspects && !has("MUTABLE_FORMAT")) {
    return fault("MUTABLE_FORMAT to see one plane", "image-12397");
  }
  return undefined;
}
