export type { Kernel, KernelPass, Kernels } from "./emulator/options.ts";
export type { Surface, Texel } from "./emulator/surface.ts";
export {
  type BufferHandle,
  type BuiltGraph,
  defineGraph,
  type GraphBuilder,
  type ImageHandle,
  type PassHandle,
  type PassUse,
  type StructureHandle,
  use,
} from "./graph/builder/index.ts";
export type { Graph, Pass, Resource, Use } from "./graph/types.ts";
export { InputError } from "./input/input-error.ts";
export type { Plan } from "./plan/types.ts";
