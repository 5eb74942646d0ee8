// Which uses of a format can be taken for granted. Only the driver knows for sure, so the rest are warnings.
import { quote, type Warning } from "../input/input-error.ts";
import { WordMap } from "../input/word-map.ts";
import { ImageUsage } from "../vulkan/flags.ts";
import { type Format, findFormat } from "../vulkan/formats.ts";
import { DEPTH_STENCIL } from "../vulkan/ranges.ts";
import type { ResolvedImage } from "./image-rules.ts";
import type { ResolvedPass, ResolvedResource } from "./model.ts";

const { SAMPLED, STORAGE, COLOR_ATTACHMENT, DEPTH_STENCIL_ATTACHMENT, INPUT_ATTACHMENT } = ImageUsage;
const TRANSFER = ImageUsage.TRANSFER_SRC | ImageUsage.TRANSFER_DST;
const TEXTURE = TRANSFER | SAMPLED;
const RATE = ImageUsage.FRAGMENT_SHADING_RATE_ATTACHMENT_KHR;
const DENSITY = ImageUsage.FRAGMENT_DENSITY_MAP_EXT;
const QUANTIZATION = ImageUsage.VIDEO_ENCODE_QUANTIZATION_DELTA_MAP_KHR;
const VIDEO =
  ImageUsage.VIDEO_DECODE_DST_KHR |
  ImageUsage.VIDEO_DECODE_DPB_KHR |
  ImageUsage.VIDEO_ENCODE_SRC_KHR |
  ImageUsage.VIDEO_ENCODE_DPB_KHR;

export interface FormatSupport {
  readonly format: Format;
  /** The usage flags that most devices allow on a 2D image with one sample and optimal tiling. */
  readonly ordinaryUsage: number;
}

const known = new WordMap<FormatSupport>();

/** Looks a format up by its exact name. */
export function findSupport(name: unknown): FormatSupport | undefined {
  let support = known.get(name);
  if (support) return support;
  const format = findFormat(name);
  if (!format) return undefined;
  support = { format, ordinaryUsage: ordinaryUsageOf(format) };
  known.add(format.name, support);
  return support;
}

function ordinaryUsageOf({ name, aspects, compressed, chroma, numeric, blockBytes, channels }: Format): number {
  if (aspects & DEPTH_STENCIL) return TEXTURE | DEPTH_STENCIL_ATTACHMENT | INPUT_ATTACHMENT;
  if (chroma) return TEXTURE | VIDEO;
  if (compressed || name === "E5B9G9R9_UFLOAT_PACK32") return TEXTURE;
  // Texels of three equal components and the scaled formats are meant for vertex buffers.
  if (blockBytes % 3 === 0 || numeric.endsWith("SCALED")) return TRANSFER;
  const storage = numeric === "SRGB" || name.endsWith("PACK16") ? 0 : STORAGE;
  const maps =
    (name === "R8_UINT" ? RATE : name === "R8G8_UNORM" ? DENSITY : 0) | (channels === "R" ? QUANTIZATION : 0);
  return TEXTURE | COLOR_ATTACHMENT | INPUT_ATTACHMENT | storage | maps;
}

interface Restriction {
  /** Ends the words "an image ...". */
  readonly trait: string;
  readonly applies: (image: ResolvedImage) => boolean;
  readonly leaves: number;
}

// biome-ignore format: a table reads best one row a line
const RESTRICTIONS: readonly Restriction[] = [
  { trait: "with linear tiling", applies: ({ linear }) => linear, leaves: TEXTURE },
  { trait: "with several samples", applies: ({ samples }) => samples > 1, leaves: ~(STORAGE | RATE | DENSITY | QUANTIZATION) },
  { trait: "that is 3D", applies: ({ dimensions, format }) => dimensions === 3 && (format.aspects & DEPTH_STENCIL) !== 0, leaves: 0 },
  { trait: "that is not 2D", applies: ({ dimensions }) => dimensions !== 2, leaves: ~(INPUT_ATTACHMENT | RATE | DENSITY | QUANTIZATION) },
];

/** What is left of its format's ordinary usage, given the image's shape. */
export function restrictedUsage(image: ResolvedImage): number {
  if (image.dimensions === 2 && image.samples === 1 && !image.linear) return image.ordinaryUsage;
  return RESTRICTIONS.reduce(
    (usage, { applies, leaves }) => (applies(image) ? usage & leaves : usage),
    image.ordinaryUsage,
  );
}

/** Gives one warning for each image and usage flag, at the first use. */
export function warnOfRareSupport(
  resources: readonly ResolvedResource[],
  passes: readonly ResolvedPass[],
  warnings: Warning[],
): void {
  let doubted: Map<ResolvedResource, number> | undefined;
  for (const resource of resources) {
    if (resource.format === undefined) continue;
    if (resource.linear) warnOfLinearShape(resource as ResolvedImage, warnings);
    if ((resource.usage & ~resource.ordinaryUsage) === 0) continue;
    doubted ??= new Map();
    doubted.set(resource, resource.usage & ~resource.ordinaryUsage);
  }
  if (!doubted) return;
  for (const pass of passes) {
    for (const [position, { resource, usage, range }] of pass.uses.entries()) {
      const flags = (doubted.get(resource) ?? 0) & (usage.imageUsage ?? 0);
      // A plane is viewed in a plain format of its own.
      if (flags === 0 || (resource.format?.planes.length && range.aspects !== resource.whole.aspects)) continue;
      doubted.set(resource, (doubted.get(resource) as number) & ~flags);
      const image = resource as ResolvedImage;
      const trait = RESTRICTIONS.find(({ applies, leaves }) => applies(image) && flags & ~leaves)?.trait;
      const what = `a ${image.format.name} image${trait ? ` ${trait}` : ""}`;
      const message = `In pass ${quote(pass.name)}, ${quote(image.name)} is used as ${quote(usage.name)}, which many devices do not support on ${what}. Ask vkGetPhysicalDeviceImageFormatProperties.`;
      warnings.push({ code: "rare-format-use", message, path: ["passes", pass.index, "uses", position] });
    }
  }
}

function warnOfLinearShape({ name, dimensions, whole }: ResolvedImage, warnings: Warning[]): void {
  if (dimensions === 2 && whole.mipCount === 1 && whole.count === 1 && !(whole.aspects & DEPTH_STENCIL)) return;
  const message = `${quote(name)} has linear tiling, which many devices support only for 2D colour images with one mip and one layer.`;
  warnings.push({ code: "rare-linear-image", message, path: ["resources", name, "tiling"] });
}
