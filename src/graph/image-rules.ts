// What Vulkan demands of an image's own fields. docs/creation-rules.md lists these rules.

import type { Format } from "../vulkan/formats.ts";
import { DEPTH_STENCIL } from "../vulkan/ranges.ts";
import { fail } from "./fields.ts";
import type { ResolvedResource } from "./model.ts";

export type ResolvedImage = ResolvedResource & { readonly format: Format };

interface ImageRule {
  /** The field to blame. */
  readonly key: string;
  /** The end of a VUID of VkImageCreateInfo. */
  readonly id?: string;
  /** Says what is wrong, if anything. */
  readonly fault: (image: ResolvedImage) => string | false;
}

export function fullMipCount({ width, height, depth }: ResolvedResource): number {
  return 32 - Math.clz32(Math.max(width, height, depth));
}

export const SAMPLE_COUNTS = [1, 2, 4, 8, 16, 32, 64];

const multisampled = (key: string, breaks: (image: ResolvedImage) => boolean, must: string): ImageRule => ({
  key,
  id: "samples-02257",
  fault: (image) => image.samples > 1 && breaks(image) && `a multisampled image must ${must}.`,
});

const ycbcr = (key: string, id: string, breaks: (image: ResolvedImage) => boolean, must: string): ImageRule => ({
  key,
  id,
  fault: (image) => image.format.chroma !== undefined && breaks(image) && `a ${image.format.name} image must ${must}.`,
});

const swapchain = (key: string, breaks: (image: ResolvedImage) => boolean, must: string): ImageRule => ({
  key,
  fault: (image) =>
    image.lifetime === "swapchain" &&
    breaks(image) &&
    `a swapchain image must ${must} [swapchain-wsi-image-create-info].`,
});

// biome-ignore format: a table reads best a line or two a row
const RULES: readonly ImageRule[] = [
  { key: "samples", id: "samples-parameter",
    fault: ({ samples }) => !SAMPLE_COUNTS.includes(samples) && `there is no sample count ${samples}. Choose from ${SAMPLE_COUNTS.join(", ")}.` },
  { key: "mips", id: "mipLevels-00958",
    fault: (image) => image.whole.mipCount > fullMipCount(image) && `an image of this size has at most ${fullMipCount(image)} mips. "full" gives them all.` },
  { key: "layers", id: "imageType-00961",
    fault: ({ dimensions, whole }) => dimensions === 3 && whole.count > 1 && "a 3D image has one layer. For an array of 2D images, make the size [w, h]." },
  { key: "size", id: "flags-00949", fault: ({ cube, dimensions }) => cube && dimensions !== 2 && "a cube's size is [w, h]." },
  { key: "size", id: "flags-08865", fault: ({ cube, width, height }) => cube && width !== height && "a cube's faces must be square." },
  { key: "layers", id: "flags-08866", fault: ({ cube, whole }) => cube && whole.count < 6 && `a cube needs "layers": 6 or more, one for each face.` },
  { key: "initialLayout", id: "initialLayout-12478",
    fault: ({ initialLayout, linear }) => initialLayout === "PREINITIALIZED" && !linear && `PREINITIALIZED needs "tiling": "linear".` },

  multisampled("size", ({ dimensions }) => dimensions !== 2, "be 2D"),
  multisampled("cube", ({ cube }) => cube, "not be a cube"),
  multisampled("mips", ({ whole }) => whole.mipCount > 1, "have one mip"),
  multisampled("tiling", ({ linear }) => linear, "have optimal tiling"),

  ycbcr("mips", "format-06410", ({ whole }) => whole.mipCount > 1, "have one mip"),
  ycbcr("samples", "format-06411", ({ samples }) => samples > 1, "have one sample"),
  ycbcr("size", "format-06412", ({ dimensions }) => dimensions !== 2, "be 2D"),
  ycbcr("size", "format-04712", ({ format, width }) => format.chroma !== "444" && width % 2 === 1, "have an even width"),
  ycbcr("size", "format-04713", ({ format, height }) => format.chroma === "420" && height % 2 === 1, "have an even height"),

  swapchain("size", ({ dimensions }) => dimensions !== 2, "be 2D"),
  swapchain("mips", ({ whole }) => whole.mipCount > 1, "have one mip"),
  swapchain("samples", ({ samples }) => samples > 1, `have one sample. Draw to another image, and use this one as its "resolve-attachment"`),
  swapchain("cube", ({ cube }) => cube, "not be a cube"),
  swapchain("tiling", ({ linear }) => linear, "have optimal tiling"),
  swapchain("format", ({ format }) => format.compressed || (format.aspects & DEPTH_STENCIL) !== 0, "have a colour format"),
];

export function checkImage(image: ResolvedImage): void {
  const { whole, samples, cube, linear, lifetime, initialLayout, format } = image;
  const plain = whole.mipCount === 1 && whole.count === 1 && samples === 1 && !cube && !linear;
  if (plain && lifetime !== "swapchain" && initialLayout === "UNDEFINED" && !format.chroma) return;
  for (const { key, id, fault } of RULES) {
    const reason = fault(image);
    if (reason) fail([key], reason, id && `VUID-VkImageCreateInfo-${id}`);
  }
}
