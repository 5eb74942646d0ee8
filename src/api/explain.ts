import { type DependencyGraph, dependencyGraph as graphOfPasses } from "../explain/dependency-graph.ts";
import { explain as explainName } from "../explain/explain.ts";
import { type CompileOptions, type GraphInput, readCompileOptions } from "./options.ts";

/** Says, in plain text, why the plan treats a pass or a resource as it does. */
export function explain(graph: GraphInput, name: string, options: CompileOptions = {}): string {
  return explainName(graph, name, readCompileOptions(options));
}

/** What must come before what in one frame, as a graphology graph whose node keys are `pass:NAME`. */
export function dependencyGraph(graph: GraphInput, options: CompileOptions = {}): DependencyGraph {
  return graphOfPasses(graph, readCompileOptions(options));
}
