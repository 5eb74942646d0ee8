import { buildPassGraph, type DependencyGraph } from "../emit/story/pass-graph.ts";
import type { CompileOptions } from "../passes/options.ts";
import { compileOutline } from "./outline.ts";

export type { DependencyEdge, DependencyGraph, PassNode } from "../emit/story/pass-graph.ts";

/** What must come before what in one frame, as a graphology graph whose node keys are `pass:NAME`. */
export function dependencyGraph(graph: unknown, options?: CompileOptions): DependencyGraph {
  return buildPassGraph(compileOutline(graph, options));
}
