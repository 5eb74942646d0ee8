import { resolveDevice } from "../device/resolve.ts";
import { type Outline, outlinePlan } from "../emit/story/outline.ts";
import { resolveGraph } from "../graph/resolve.ts";
import { compileWithReasons } from "../passes/compile.ts";
import type { CompileOptions } from "../passes/options.ts";

export function compileOutline(graph: unknown, options: CompileOptions = {}): Outline {
  const { plan, reasons } = compileWithReasons(graph, options);
  return outlinePlan(resolveGraph(graph), plan, resolveDevice(options.device), reasons);
}
