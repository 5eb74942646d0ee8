import { resolveGraph } from "../graph/resolve.ts";
import type { DefaultReason, HazardReason, Reasons } from "../plan/reasons.ts";
import type { Plan } from "../plan/types.ts";
import type { Compilation } from "./compilation.ts";
import { lazyPlan } from "./lazy-plan.ts";
import { type CompileOptions, resolveOptions } from "./options.ts";
import { withScratch } from "./packed.ts";
import { type PackedPlan, packPlan } from "./packed-plan.ts";
import { runPasses } from "./pipeline.ts";
import { HazardTeller, listDependencies } from "./spell/reasons.ts";
import { spellResources } from "./spell/resources.ts";
import { spellSubmissions } from "./spell/submissions.ts";

export function compile(graph: unknown, options: CompileOptions = {}): Plan {
  return compileThen(graph, options, (plan) => plan);
}

export function compileWithReasons(graph: unknown, options: CompileOptions = {}): { plan: Plan; reasons: Reasons } {
  return compileThen(graph, options, (plan, packed, compilation) => {
    const teller = new HazardTeller(compilation);
    const hazards = new Map<object, HazardReason[]>();
    const defaults = new Map<object, DefaultReason>();
    plan.resources = spellResources(packed, defaults);
    plan.submissions = spellSubmissions(packed, (spelled, source, range) =>
      hazards.set(spelled, teller.reasonsFor(source, range)),
    );
    return { plan, reasons: { hazards, defaults, dependencies: listDependencies(compilation) } };
  });
}

/** `finish` runs while the compilation is still there to read. */
function compileThen<Result>(
  graph: unknown,
  options: CompileOptions,
  finish: (plan: Plan, packed: PackedPlan, compilation: Compilation) => Result,
): Result {
  const settings = resolveOptions(options);
  const resolved = resolveGraph(graph);
  return withScratch(() => {
    const compilation = runPasses(resolved, settings);
    const packed = packPlan(compilation);
    return finish(lazyPlan(packed, [...resolved.warnings, ...compilation.frame.queues.warnings]), packed, compilation);
  });
}
