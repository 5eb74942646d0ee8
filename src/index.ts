// The public interface. test/api/surface.test.ts pins it: what is exported here must keep working.
export type { Advice } from "./api/advice.ts";
export { advise, type CheckOptions, check, fix } from "./api/check.ts";
export { type CompareOptions, compare } from "./api/compare.ts";
export type { Comparison } from "./api/comparison.ts";
export { compile, PlanCache } from "./api/compile.ts";
export { type EmitOptions, emit } from "./api/emit.ts";
export { type EmulateOptions, emulate } from "./api/emulate.ts";
export { dependencyGraph, explain } from "./api/explain.ts";
export type { OutputFormat } from "./api/formats.ts";
export type { CompileOptions } from "./api/options.ts";
export type { CheckResult, Problem, ProblemCode } from "./check/check.ts";
export { PROFILES as devices } from "./device/profiles.ts";
export type { DeviceFile } from "./device/schema.ts";
export type { Device } from "./device/types.ts";
export {
  type RecordedDependency,
  type RecordedPass,
  type RecordedSubmission,
  type Recorder,
  record,
} from "./emit/record.ts";
export type { Kernel, KernelPass, Kernels } from "./emulator/options.ts";
export type { Report } from "./emulator/report.ts";
export type { Surface, Texel } from "./emulator/surface.ts";
export type { DependencyGraph } from "./explain/dependency-graph.ts";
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
export { InputError, type Warning } from "./input/input-error.ts";
export type { Strategy } from "./passes/options.ts";
export type { Command, Plan, Submission } from "./plan/types.ts";
