// A handle names part of a resource. Its type says what sort of part, so that a misuse does not compile.
import type { FormatName } from "../../vulkan/formats.ts";
import type { Span, Use } from "../types.ts";
import type { ResourceType } from "../words.ts";

export type ImageClass = "color" | "depth" | "stencil" | "depth-stencil" | "compressed" | "multi-planar";

/** A format that is only known at run time gets `never`, which fits every use: `compile` judges it. */
// biome-ignore format: a table reads best one row a line
export type ClassOf<Format extends FormatName> =
  FormatName extends Format ? never
  : Format extends `D${string}_S8_UINT` ? "depth-stencil"
  : Format extends `D${string}` | `X8_D24${string}` ? "depth"
  : Format extends "S8_UINT" ? "stencil"
  : Format extends `${string}_BLOCK${string}` ? "compressed"
  : Format extends `${string}PLANE${string}` ? "multi-planar"
  : "color";

/** The fields of a use that say what is used. */
export type Part = Pick<Use, "resource" | "mip" | "layer" | "aspect" | "bytes" | "frame">;

/** `Writable` is false for an earlier frame's copy. */
export interface Handle<Type extends ResourceType = ResourceType, Writable extends boolean = boolean> {
  readonly type: Type;
  readonly part: Part;
  /** Only in the type. */
  readonly writable?: Writable;
}

export interface ImageHandle<Class extends ImageClass = ImageClass, Writable extends boolean = true>
  extends Handle<"image", Writable> {
  /** Only in the type. */
  readonly class?: Class;
  mip(level: number): ImageHandle<Class, Writable>;
  /** Without `count`, to the last one. */
  mips(base: number, count?: number): ImageHandle<Class, Writable>;
  layer(index: number): ImageHandle<Class, Writable>;
  layers(base: number, count?: number): ImageHandle<Class, Writable>;
  depth(this: { readonly class?: "depth" | "depth-stencil" }): ImageHandle<"depth", Writable>;
  stencil(this: { readonly class?: "stencil" | "depth-stencil" }): ImageHandle<"stencil", Writable>;
  plane(this: { readonly class?: "multi-planar" }, index: 0 | 1 | 2): ImageHandle<"color", Writable>;
  /** As it was some frames ago. The resource needs that much `history`. */
  previous(frames?: number): ImageHandle<Class, false>;
}

export interface BufferHandle<Writable extends boolean = true> extends Handle<"buffer", Writable> {
  /** Without `size`, to the end. */
  bytes(offset: number, size?: number): BufferHandle<Writable>;
  previous(frames?: number): BufferHandle<false>;
}

export interface StructureHandle<Writable extends boolean = true> extends Handle<"acceleration-structure", Writable> {
  previous(frames?: number): StructureHandle<false>;
}

const span = (base: number, count?: number): Span => (count === undefined ? { base } : { base, count });

/** Each call sets one field, counted from the start of the resource and not of the handle. */
export function imageHandle<Class extends ImageClass, Writable extends boolean>(
  part: Part,
): ImageHandle<Class, Writable> {
  return {
    type: "image",
    part,
    mip: (mip) => imageHandle({ ...part, mip }),
    mips: (base, count) => imageHandle({ ...part, mip: span(base, count) }),
    layer: (layer) => imageHandle({ ...part, layer }),
    layers: (base, count) => imageHandle({ ...part, layer: span(base, count) }),
    depth: () => imageHandle({ ...part, aspect: "depth" }),
    stencil: () => imageHandle({ ...part, aspect: "stencil" }),
    plane: (index) => imageHandle({ ...part, aspect: `plane${index}` }),
    previous: (frames = 1) => imageHandle({ ...part, frame: -frames }),
  };
}

export function bufferHandle<Writable extends boolean>(part: Part): BufferHandle<Writable> {
  return {
    type: "buffer",
    part,
    bytes: (offset, size) => bufferHandle({ ...part, bytes: size === undefined ? { offset } : { offset, size } }),
    previous: (frames = 1) => bufferHandle({ ...part, frame: -frames }),
  };
}

export function structureHandle<Writable extends boolean>(part: Part): StructureHandle<Writable> {
  return {
    type: "acceleration-structure",
    part,
    previous: (frames = 1) => structureHandle({ ...part, frame: -frames }),
  };
}
