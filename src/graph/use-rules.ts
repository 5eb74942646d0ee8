// What one use demands of its resource. docs/creation-rules.md lists these rules.
import { quote } from "../input/input-error.ts";
import { DEPTH_STENCIL, type Range } from "../vulkan/ranges.ts";
import { Stage } from "../vulkan/stages.ts";
import type { Fault } from "./fields.ts";
import type { ResolvedResource, ResolvedUse } from "./model.ts";
import type { Usage, UsageName } from "./usages.ts";

type Subject = Pick<ResolvedUse, "resource" | "usage" | "range">;

interface Need {
  /** Ends the sentence "this usage needs ...". */
  readonly what: string;
  readonly lacks: (use: Subject) => boolean;
}

const isDepth = ({ range }: Subject): boolean => (range.aspects & DEPTH_STENCIL) !== 0;
const isCompressed = ({ resource }: Subject): boolean => resource.format?.compressed === true;
const isAllPlanes = ({ resource, range }: Subject): boolean =>
  Boolean(resource.format?.planes.length) && range.aspects === resource.whole.aspects;

// biome-ignore format: a table reads best one row a line
const NEEDS = {
  color: { what: "an uncompressed colour format, or one plane", lacks: (use) => isDepth(use) || isCompressed(use) || isAllPlanes(use) },
  depth: { what: "a depth or stencil format", lacks: (use) => !isDepth(use) },
  noDepth: { what: `a colour format. Resolve depth with a "resolve-attachment"`, lacks: isDepth },
  drawable: { what: "a format that can be drawn to, or one plane", lacks: (use) => isCompressed(use) || isAllPlanes(use) },
  uncompressed: { what: "an uncompressed format", lacks: isCompressed },
  noYcbcr: { what: "a format that is not Y'CbCr", lacks: ({ resource }) => resource.format?.chroma !== undefined },
  oneMip: { what: `one mip. Give "mip" a number`, lacks: ({ range }) => range.mipCount > 1 },
  oneSample: { what: "an image with one sample", lacks: ({ resource }) => resource.samples > 1 },
  samples: { what: "a multisampled image", lacks: ({ resource }) => resource.samples === 1 },
  twoD: { what: "a 2D image", lacks: ({ resource }) => resource.dimensions !== 2 },
  no3D: { what: "an image that is not 3D", lacks: ({ resource }) => resource.dimensions === 3 },
  linear: { what: `"tiling": "linear". Or copy through a buffer`, lacks: ({ resource }) => !resource.linear },
  wordOffset: { what: "an offset that is a multiple of 4", lacks: ({ resource, range }) => !resource.format && range.start % 4 !== 0 },
  wordSize: { what: "a size that is a multiple of 4",
    lacks: ({ resource, range }) => !resource.format && range.count % 4 !== 0 && range.start + range.count < resource.whole.count },
} satisfies Record<string, Need>;

/** Each need with its VUID. */
type Rules = { readonly [Name in keyof typeof NEEDS]?: string };

const ONE_MIP = "VkRenderingAttachmentInfo-imageView-12486";
const DEPTH: Rules = { depth: "VkImageViewCreateInfo-usage-02277", oneMip: ONE_MIP };
const HOST: Rules = { linear: "vkGetImageSubresourceLayout-image-07790" };
const DECODED: Rules = { twoD: "VkImageViewCreateInfo-image-04817" };
const ENCODED: Rules = { twoD: "VkImageViewCreateInfo-image-04818" };

// biome-ignore format: a table reads best one row a line
const RULES: Partial<Record<UsageName, Rules>> = {
  "color-attachment": { color: "VkImageViewCreateInfo-usage-02276", oneMip: ONE_MIP },
  "depth-stencil-attachment": DEPTH,
  "depth-stencil-read": DEPTH,
  "input-attachment": { drawable: "VkImageViewCreateInfo-usage-08932", no3D: "VkDescriptorImageInfo-imageView-07795", oneMip: ONE_MIP },
  "resolve-attachment": { oneSample: "VkRenderingAttachmentInfo-imageView-06864", oneMip: "VkRenderingAttachmentInfo-resolveImageView-12487" },
  "shading-rate": { color: "VkImageViewCreateInfo-usage-04550", twoD: "VkImageCreateInfo-imageType-02082", oneSample: "VkImageCreateInfo-samples-02083", oneMip: "VkFramebufferCreateInfo-pAttachments-00883" },
  "density-map": { color: "VkImageViewCreateInfo-usage-12488", twoD: "VkImageCreateInfo-flags-02557", oneSample: "VkImageCreateInfo-samples-02558", oneMip: "VkImageViewCreateInfo-image-02571" },
  "blit-src": { oneSample: "vkCmdBlitImage-srcImage-00233", noYcbcr: "vkCmdBlitImage-srcImage-06421" },
  "blit-dst": { oneSample: "vkCmdBlitImage-dstImage-00234", noYcbcr: "vkCmdBlitImage-dstImage-06422", uncompressed: "vkCmdBlitImage-dstImage-02000" },
  "resolve-src": { samples: "vkCmdResolveImage-srcImage-00257", noDepth: "vkCmdResolveImage-dstImage-02003" },
  "resolve-dst": { oneSample: "vkCmdResolveImage-dstImage-00259", noDepth: "vkCmdResolveImage-dstImage-02003", drawable: "vkCmdResolveImage-dstImage-02003" },
  clear: { uncompressed: "vkCmdClearColorImage-image-00007", noYcbcr: "vkCmdClearColorImage-image-01545", wordOffset: "vkCmdFillBuffer-dstOffset-00025", wordSize: "vkCmdFillBuffer-size-00028" },
  "host-read": HOST,
  "host-write": HOST,
  "decode-dst": DECODED,
  "decode-dpb": DECODED,
  "encode-src": ENCODED,
  "encode-dpb": ENCODED,
  "quantization-map": { twoD: "VkImageCreateInfo-usage-10252", oneSample: "VkImageCreateInfo-usage-10253" },
};

/** Commands whose rules the usage flags do not tell apart. */
const EXACTING_STAGES = Stage.BLIT | Stage.RESOLVE | Stage.CLEAR | Stage.HOST;

/** False for nearly every use, and then `faultOfUse` would find nothing. */
export function mayBreakRule(usage: Usage, resource: ResolvedResource, stages: number, range: Range): boolean {
  if ((stages & EXACTING_STAGES) !== 0) return true;
  if (resource.format === undefined) return false;
  if (((usage.imageUsage as number) & ~resource.ordinaryUsage) !== 0) return true;
  return usage.oneMip && (range.mipCount > 1 || resource.samples > 1);
}

export function faultOfUse(use: Subject): Fault | undefined {
  const { usage, resource } = use;
  const rules = RULES[usage.name];
  for (const key in rules) {
    const need = key as keyof Rules;
    if (!NEEDS[need].lacks(use)) continue;
    const subject = resource.format ? `${resource.format.name} image` : resource.type;
    return {
      reason: `the ${subject} ${quote(resource.name)} cannot be used as ${quote(usage.name)}, which needs ${NEEDS[need].what}.`,
      vuid: `VUID-${rules[need]}`,
    };
  }
  return undefined;
}
