import { PlanCache as Cache } from "../passes/cache.ts";
import { compile as compileGraph } from "../passes/compile.ts";
import type { CompileOptions as CompilerOptions } from "../passes/options.ts";
import type { Plan } from "../plan/types.ts";
import { asObject, type CompileOptions, type GraphInput, readCompileOptions } from "./options.ts";

/** Gives every barrier, event, semaphore and ownership transfer that a frame needs. Throws an InputError for a bad graph. */
export function compile(graph: GraphInput, options: CompileOptions = {}): Plan {
  return compileGraph(graph, readCompileOptions(options));
}

/** Remembers the plans of graphs that are frozen throughout, as the builder's are. It compiles any other each time. */
export class PlanCache {
  readonly #cache = new Cache((graph, options) => compile(graph as GraphInput, options));

  /** As `compile`. A remembered plan comes back in constant time, and is shared: copy it before you change it. */
  compile(graph: GraphInput, options: CompileOptions = {}): Plan {
    return this.#cache.compile(graph, asObject(options) as CompilerOptions);
  }
}
