import type { Plan } from "../plan/types.ts";
import { compile } from "./compile.ts";
import type { CompileOptions } from "./options.ts";

interface Entry {
  readonly options: CompileOptions;
  readonly plan: Plan;
}

/** The most sets of options that one graph is remembered with. */
const MOST_ENTRIES = 16;

/**
 * Gives the same plan again, in constant time, for a graph that cannot have changed: one that is frozen
 * throughout, as the builder's are. Any other graph is compiled each time. A plan is forgotten with its graph.
 */
export class PlanCache {
  private readonly entries = new WeakMap<object, Entry[]>();

  constructor(private readonly compileGraph: (graph: unknown, options: CompileOptions) => Plan = compile) {}

  compile(graph: unknown, options: CompileOptions = {}): Plan {
    const known = this.entries.get(graph as object);
    const hit = known?.find((entry) => sameOptions(entry.options, options));
    if (hit) return hit.plan;
    const plan = this.compileGraph(graph, options);
    if ((known || isFrozenThroughout(graph)) && isFrozenThroughout(options.device)) {
      this.entries.set(graph as object, [{ options: { ...options }, plan }, ...(known ?? [])].slice(0, MOST_ENTRIES));
    }
    return plan;
  }
}

function sameOptions(a: CompileOptions, b: CompileOptions): boolean {
  const keys = [...Object.keys(a), ...Object.keys(b)] as (keyof CompileOptions)[];
  return keys.every((key) => a[key] === b[key]);
}

/** Only called on what compiled, so it is shallow and has no cycle. */
function isFrozenThroughout(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return true;
  return Object.isFrozen(value) && Object.values(value).every(isFrozenThroughout);
}
