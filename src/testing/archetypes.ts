// The sorts of resource in a random graph, each with the uses that real devices support on it.
import type { ImageResource, Resource } from "../graph/types.ts";
import type { UsageName } from "../graph/usages.ts";
import type { FormatName } from "../vulkan/formats.ts";
import type { Choice, Dice, Draft } from "./dice.ts";

export interface Archetype {
  /** The stem of its resources' names. */
  readonly stem: string;
  readonly usages: readonly Choice<UsageName>[];
  /** `side` is the width and height of most of the graph's images, so that they can be drawn to together. */
  shape(dice: Dice, side: number): Draft<Resource>;
}

type Usages = Archetype["usages"];

const COPIES: Usages = [
  [2, "copy-src"],
  [2, "copy-dst"],
];
const TRANSFERS: Usages = [...COPIES, [1, "blit-src"], [1, "blit-dst"], [1, "clear"]];
const STORAGE: Usages = [
  [2, "storage-read"],
  [3, "storage-write"],
  [2, "storage-read-write"],
];
const HOST: Usages = [
  [2, "host-read", "host"],
  [2, "host-write", "host"],
];
const TEXTURE: Usages = [[7, "sampled"], ...STORAGE, ...TRANSFERS];
const INPUT: Choice<UsageName> = [1, "input-attachment", "input-attachments"];
const TARGET: Usages = [...TEXTURE, [8, "color-attachment"], INPUT, [1, "resolve-dst", "msaa"]];
const DEPTH_TARGET: Usages = [[8, "depth-stencil-attachment"], [4, "depth-stencil-read"], [5, "sampled"], INPUT];

const COLOR_FORMATS = ["R8G8B8A8_UNORM", "R8G8B8A8_UNORM", "R16G16B16A16_SFLOAT", "R32_SFLOAT"] as const;
const DEPTH_FORMATS: readonly Choice<FormatName>[] = [
  [1, "D32_SFLOAT"],
  [1, "D16_UNORM"],
  [4, "D32_SFLOAT_S8_UINT", "stencil"],
];

/** Byte ranges start and end on multiples of this, which suits every device's offset alignments. */
export const BYTE_STEP = 256;

function image(format: FormatName, ...size: ImageResource["size"]): Draft<ImageResource> {
  return { type: "image", format, size };
}

function withMips(dice: Dice, shape: Draft<ImageResource>): Draft<ImageResource> {
  if (dice.chance(45, "mips")) shape.mips = dice.chance(8) ? "full" : dice.between(2, 4);
  return shape;
}

function withLayers(dice: Dice, shape: Draft<ImageResource>): Draft<ImageResource> {
  if (dice.chance(40, "layers")) shape.layers = dice.between(2, 4);
  return shape;
}

function layered(dice: Dice, format: FormatName, side: number): Draft<ImageResource> {
  const scaled = dice.chance(15) ? side * 2 : side;
  const shape = withMips(dice, image(format, scaled, scaled));
  return dice.chance(10, "cube") ? { ...shape, cube: true, layers: dice.pick([6, 6, 12]) } : withLayers(dice, shape);
}

function multisampled(dice: Dice, format: FormatName, side: number): Draft<ImageResource> {
  return withLayers(dice, { ...image(format, side, side), samples: 4 });
}

export const COLOR: Archetype = {
  stem: "color",
  usages: TARGET,
  shape: (dice, side) => layered(dice, dice.pick(COLOR_FORMATS), side),
};

export const DEPTH: Archetype = {
  stem: "depth",
  usages: [...DEPTH_TARGET, ...COPIES, [1, "clear"]],
  shape: (dice, side) => layered(dice, dice.weighted(DEPTH_FORMATS), side),
};

export const SCREEN: Archetype = {
  stem: "screen",
  usages: TARGET,
  shape: (_, side) => ({ ...image("R8G8B8A8_UNORM", side, side), lifetime: "swapchain" }),
};

// biome-ignore format: a table reads best a few lines a row
export const ARCHETYPES: readonly Choice<Archetype>[] = [
  [26, COLOR],
  [14, DEPTH, "depth"],
  [22, { stem: "buffer",
    usages: [...STORAGE, ...STORAGE, ...COPIES, ...HOST, [1, "clear"], [2, "uniform"], [1, "vertex"], [1, "index"], [2, "indirect"],
      [1, "sampled", "texel-buffers"], [1, "build-input", "ray-tracing"], [1, "build-scratch", "ray-tracing"],
      [1, "decode-src", "video"], [1, "encode-dst", "video"]],
    shape: (dice) => ({ type: "buffer", size: BYTE_STEP * dice.pick([1, 2, 4, 4, 8, 512]) }) }],
  [5, { stem: "msaaColor",
    usages: [[10, "color-attachment"], [2, "sampled"], [3, "resolve-src"], [1, "clear"], INPUT],
    shape: (dice, side) => multisampled(dice, dice.pick(COLOR_FORMATS), side) }, "msaa"],
  [3, { stem: "msaaDepth", usages: DEPTH_TARGET,
    shape: (dice, side) => multisampled(dice, dice.weighted(DEPTH_FORMATS), side) }, "msaa", "depth"],
  [1, { stem: "line", usages: TEXTURE,
    shape: (dice, side) => withLayers(dice, withMips(dice, image("R8G8B8A8_UNORM", side))) }, "1d"],
  [3, { stem: "volume", usages: [...TEXTURE, [2, "color-attachment"]],
    shape: (dice) => withMips(dice, image("R8G8B8A8_UNORM", 32, 32, 32)) }, "3d"],
  [2, { stem: "compressed", usages: [[5, "sampled"], ...COPIES, [1, "blit-src"]],
    shape: (dice, side) => layered(dice, "BC7_UNORM_BLOCK", side) }, "compressed"],
  [4, { stem: "linear", usages: [[2, "sampled"], ...COPIES, ...HOST],
    shape: (_, side) => ({ ...image("R8G8B8A8_UNORM", side, side), tiling: "linear" }) }, "linear"],
  [3, { stem: "planar", usages: [[4, "sampled"], ...COPIES, ...STORAGE],
    shape: (dice, side) => image(dice.pick(["G8_B8R8_2PLANE_420_UNORM", "G8_B8_R8_3PLANE_420_UNORM"]), side, side) }, "multi-planar"],
  [5, { stem: "picture",
    usages: [[3, "sampled"], ...COPIES, [4, "decode-dst"], [3, "decode-dpb"], [3, "encode-src"], [2, "encode-dpb"]],
    shape: (dice, side) => withLayers(dice, image("G8_B8R8_2PLANE_420_UNORM", side, side)) }, "video"],
  [1, { stem: "quantization", usages: [[6, "quantization-map"], ...COPIES],
    shape: (_, side) => image("R8_SINT", side / 16, side / 16) }, "video"],
  [2, { stem: "rates", usages: [[8, "shading-rate"], ...STORAGE, ...COPIES],
    shape: (_, side) => image("R8_UINT", side / 4, side / 4) }, "shading-rate"],
  [2, { stem: "density", usages: [[8, "density-map"], ...STORAGE, ...COPIES],
    shape: (_, side) => image("R8G8_UNORM", side / 4, side / 4) }, "density-map"],
  [5, { stem: "structure", usages: [[4, "trace"], [4, "build-dst"], [2, "build-src"]],
    shape: (dice) => (dice.chance(50) ? { type: "acceleration-structure" } : { type: "acceleration-structure", size: 4096 }) }, "ray-tracing"],
];
