// The effective hardware layout of an image: the set of compression schemes in force.
import { type Hardware, REACHES } from "../device/hardware.ts";
import type { Queue } from "../device/types.ts";
import { bytesIn } from "../graph/estimates.ts";
import type { ResolvedResource } from "../graph/model.ts";
import { ImageUsage, type ImageUsageName } from "../vulkan/flags.ts";
import type { LayoutName } from "../vulkan/layouts.ts";
import { bitsOf, maskOf } from "../vulkan/masks.ts";
import { Aspect, type Range } from "../vulkan/ranges.ts";
import type { Scheme, TransitionWork } from "./report.ts";

const SCHEME_NAMES = ["fastClear", "dcc", "msaa", "hiZ"] as const satisfies readonly Scheme[];
export const Schemes = bitsOf(SCHEME_NAMES);

/** With these, the main plane means nothing without its meta-surface. Hi-Z only summarizes the plane. */
export const PACKING = Schemes.fastClear | Schemes.dcc | Schemes.msaa;

const { COLOR_ATTACHMENT, DEPTH_STENCIL_ATTACHMENT } = ImageUsage;

interface SchemeRow {
  /** The usage that an image needs, to be given this meta-surface. */
  readonly usage: number;
  readonly fits: (image: ResolvedResource) => boolean;
  /** The meta-surface's bits for each block of 8 × 8 texels. */
  readonly bits: (image: ResolvedResource) => number;
}

// biome-ignore format: a table reads best one row a line
const ROWS: Readonly<Record<Scheme, SchemeRow>> = {
  fastClear: { usage: COLOR_ATTACHMENT, fits: () => true, bits: () => 1 },
  dcc: { usage: COLOR_ATTACHMENT, fits: ({ samples }) => samples === 1, bits: ({ format }) => 2 * (format?.blockBytes ?? 0) },
  msaa: { usage: COLOR_ATTACHMENT | DEPTH_STENCIL_ATTACHMENT, fits: ({ samples }) => samples > 1, bits: ({ samples }) => 64 * samples * Math.log2(samples) },
  hiZ: { usage: DEPTH_STENCIL_ATTACHMENT, fits: ({ whole }) => (whole.aspects & Aspect.DEPTH) !== 0, bits: () => 32 },
};

/** The meta-surfaces that an image is created with. */
export function schemesOfImage(image: ResolvedResource, usage: number, { compression }: Hardware): number {
  if (image.linear) return 0;
  const has = (name: Scheme): boolean =>
    compression[name] !== "none" && (usage & ROWS[name].usage) !== 0 && ROWS[name].fits(image);
  return maskOf(SCHEME_NAMES.filter(has), Schemes);
}

export function metadataBytes(image: ResolvedResource, range: Range, schemes: number): number {
  let blocks = 0;
  for (let mip = range.baseMip; mip < range.baseMip + range.mipCount; mip++) {
    const across = (extent: number): number => Math.ceil((extent >> mip || 1) / 8);
    blocks += across(image.width) * across(image.height) * (image.depth >> mip || 1) * range.count;
  }
  const sizes = SCHEME_NAMES.map((name) => (schemes & Schemes[name] ? (blocks * ROWS[name].bits(image)) / 8 : 0));
  return sizes.reduce((sum, bytes) => sum + Math.ceil(bytes), 0);
}

/** One aspect's share of the main plane. */
export function planeBytes(resource: ResolvedResource, range: Range): number {
  const bytes = bytesIn(resource, range);
  const { aspects } = resource.whole;
  if (range.aspects === aspects) return bytes;
  const blockBytes = resource.format?.blockBytes ?? 1;
  if (range.aspects === Aspect.STENCIL) return bytes / blockBytes;
  if (range.aspects === Aspect.DEPTH) return bytes - bytes / blockBytes;
  return bytes / (resource.format?.planes.length || 1);
}

// How far a scheme must reach for everything that may touch the image to understand it: indices into REACHES.
const [ATTACHMENTS, SHADER_READS, SHADER_WRITES, BEYOND] = [1, 2, 3, 4];

const usages = (...names: ImageUsageName[]): number => maskOf(names, ImageUsage);
const ATTACHMENT_USAGES = usages("COLOR_ATTACHMENT", "DEPTH_STENCIL_ATTACHMENT", "TRANSIENT_ATTACHMENT");
const WRITING_USAGES = usages("STORAGE", "TRANSFER_DST");
const ENGINE_USAGES = usages(
  ...(Object.keys(ImageUsage) as ImageUsageName[]).filter((name) => /^(VIDEO|HOST)_/.test(name)),
);

function reachOfUsage(usage: number): number {
  if (usage & ENGINE_USAGES) return BEYOND;
  if (usage & WRITING_USAGES) return SHADER_WRITES;
  return usage & ~ATTACHMENT_USAGES ? SHADER_READS : ATTACHMENTS;
}

/** What each layout lets an image be used for. The rest are for the display, video and other engines. */
const LAYOUT_USAGES: Partial<Record<LayoutName, number>> = {
  GENERAL: -1,
  COLOR_ATTACHMENT_OPTIMAL: ATTACHMENT_USAGES,
  DEPTH_STENCIL_ATTACHMENT_OPTIMAL: ATTACHMENT_USAGES,
  DEPTH_STENCIL_READ_ONLY_OPTIMAL: usages("SAMPLED", "INPUT_ATTACHMENT"),
  ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT: usages("SAMPLED", "INPUT_ATTACHMENT"),
  RENDERING_LOCAL_READ: usages("INPUT_ATTACHMENT", "STORAGE"),
  SHADER_READ_ONLY_OPTIMAL: usages("SAMPLED", "INPUT_ATTACHMENT"),
  TRANSFER_SRC_OPTIMAL: usages("TRANSFER_SRC"),
  TRANSFER_DST_OPTIMAL: usages("TRANSFER_DST"),
};

/** A queue that is undefined stands for the host, or for another device. */
function reachOfQueue(queue: Queue | undefined): number {
  if (queue?.capabilities.includes("GRAPHICS")) return ATTACHMENTS;
  return queue?.capabilities.includes("COMPUTE") ? SHADER_READS : BEYOND;
}

export interface CompressibleImage {
  readonly schemes: number;
  readonly usage: number;
  /** With CONCURRENT: every queue that may touch it at any time. */
  readonly sharers: readonly Queue[];
}

/**
 * The schemes in force for one aspect, in a layout, on the queue that owns it.
 * `unit` is the usage flag of whatever makes an access, which may understand less than the layout promises.
 */
export function hardwareLayout(
  image: CompressibleImage,
  aspect: number,
  layout: LayoutName | undefined,
  owner: Queue | undefined,
  { compression }: Hardware,
  unit = 0,
): number {
  const allowed = layout && LAYOUT_USAGES[layout];
  if (image.schemes === 0 || allowed === undefined) return 0;
  const byQueue = Math.max(reachOfQueue(owner), ...image.sharers.map(reachOfQueue));
  const needed = Math.max(byQueue, reachOfUsage((allowed & image.usage) | unit));
  // Readers can ignore Hi-Z, so read-only depth keeps it for its tests.
  const neededForHiZ = layout === "DEPTH_STENCIL_READ_ONLY_OPTIMAL" ? byQueue : needed;
  const inForce = (name: Scheme): boolean =>
    name === "hiZ"
      ? aspect === Aspect.DEPTH && REACHES.indexOf(compression.hiZ) >= neededForHiZ
      : REACHES.indexOf(compression[name]) >= needed;
  return image.schemes & maskOf(SCHEME_NAMES.filter(inForce), Schemes);
}

/** A change of hardware layout, or one half of it. */
export interface Recoding {
  /** Metadata is reset, whatever it said. */
  readonly initializes: boolean;
  /** Schemes that are expanded into the main plane. */
  readonly expands: number;
  readonly resummarizes: boolean;
}

/** Only the old owner can undo its compression, and only the new one can summarize. */
export function recodingOf(from: number, to: number, fromNothing: boolean, half?: "release" | "acquire"): Recoding {
  return {
    initializes: fromNothing,
    expands: fromNothing || half === "acquire" ? 0 : from & ~to & PACKING,
    resummarizes: !fromNothing && half !== "release" && (to & ~from & Schemes.hiZ) !== 0,
  };
}

/** The work of a recoding, and the bytes that it moves. A decompression also eliminates fast clears. */
export function workOf(
  { initializes, expands, resummarizes }: Recoding,
  image: ResolvedResource,
  range: Range,
  schemes: number,
  { compression }: Hardware,
): [TransitionWork, number][] {
  const plane = planeBytes(image, range);
  const work: [TransitionWork, number][] = [];
  if (initializes && schemes !== 0) work.push(["initialization", metadataBytes(image, range, schemes)]);
  if (expands & ~Schemes.fastClear) work.push(["decompression", plane * (1 + compression.trafficShare)]);
  else if (expands) work.push(["fast-clear-elimination", plane * compression.clearedShare]);
  if (resummarizes) work.push(["resummarization", plane + metadataBytes(image, range, Schemes.hiZ)]);
  return work;
}
