import { PROFILES } from "../device/profiles.ts";
import { resolveGraph } from "../graph/resolve.ts";
import type { DefaultReason, HazardReason, Reasons } from "../plan/reasons.ts";
import { countCommands } from "../plan/stats.ts";
import type { Plan } from "../plan/types.ts";
import type { Compilation } from "./compilation.ts";
import { type CompileOptions, resolveOptions } from "./options.ts";
import { withScratch } from "./packed.ts";
import { type PackedPlan, packPlan } from "./packed-plan.ts";
import { runPasses } from "./pipeline.ts";
import { HazardTeller, listDependencies } from "./spell/reasons.ts";
import { spellResources } from "./spell/resources.ts";
import { spellSetup } from "./spell/setup.ts";
import { spellSubmissions } from "./spell/submissions.ts";

/** Every decision is made here. The plan's larger fields are put into words when they are first read. */
export function compile(graph: unknown, options: CompileOptions = {}): Plan {
  const settings = resolveOptions(options);
  const resolved = resolveGraph(graph);
  return withScratch(() => {
    const compilation = runPasses(resolved, settings);
    return planOf(packPlan(compilation), compilation);
  });
}

export function compileWithReasons(graph: unknown, options: CompileOptions = {}): { plan: Plan; reasons: Reasons } {
  const settings = resolveOptions(options);
  const resolved = resolveGraph(graph);
  return withScratch(() => {
    const compilation = runPasses(resolved, settings);
    const teller = new HazardTeller(compilation);
    const hazards = new Map<object, HazardReason[]>();
    const defaults = new Map<object, DefaultReason>();
    const packed = packPlan(compilation);
    const plan = planOf(packed, compilation);
    plan.resources = spellResources(packed, defaults);
    plan.submissions = spellSubmissions(packed, (spelled, source, range) =>
      hazards.set(spelled, teller.reasonsFor(source, range)),
    );
    return { plan, reasons: { hazards, defaults, dependencies: listDependencies(compilation) } };
  });
}

function planOf(packed: PackedPlan, { frame }: Compilation): Plan {
  const { culledCount, memory, settings } = packed;
  const { device } = settings;
  const plan = { version: 1, device: device.name } as Plan;
  if (!PROFILES.includes(device)) plan.profile = device;
  defineOnDemand(plan, "resources", () => spellResources(packed));
  defineOnDemand(plan, "setup", () => spellSetup(packed));
  defineOnDemand(plan, "submissions", () => spellSubmissions(packed));
  defineOnDemand(plan, "stats", () => ({
    ...countCommands(plan.submissions),
    culledPasses: culledCount,
    transientBytes: memory.transientBytes,
    unaliasedBytes: memory.unaliasedBytes,
  }));
  const warnings = [...frame.graph.warnings, ...frame.queues.warnings];
  if (warnings.length > 0) plan.warnings = warnings;
  return plan;
}

/** The field behaves as a plain one: it can be listed, copied and assigned. */
function defineOnDemand<Key extends keyof Plan>(plan: Plan, key: Key, spell: () => Plan[Key]): void {
  let value: Plan[Key] | undefined;
  Object.defineProperty(plan, key, {
    enumerable: true,
    configurable: true,
    get: (): Plan[Key] => {
      value ??= spell();
      return value;
    },
    set: (replacement: Plan[Key]): void => {
      value = replacement;
    },
  });
}
