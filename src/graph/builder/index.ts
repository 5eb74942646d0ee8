export { type BuiltGraph, defineGraph, type GraphBuilder, type PassHandle } from "./define-graph.ts";
export type { BufferHandle, ImageHandle, StructureHandle } from "./handles.ts";
export { type PassUse, use } from "./use.ts";
