// What must hold of every compiled plan. The tests try a few graphs, and tools/soak.ts very many.
import { checkPlan } from "../../src/check/check.ts";
import { PROFILES } from "../../src/device/profiles.ts";
import { resolveDevice } from "../../src/device/resolve.ts";
import { resolveGraph } from "../../src/graph/resolve.ts";
import type { Graph } from "../../src/graph/types.ts";
import { InputError } from "../../src/input/input-error.ts";
import { compile } from "../../src/passes/compile.ts";
import { type CompileOptions, STRATEGIES } from "../../src/passes/options.ts";
import type { MemoryBarrier, Plan } from "../../src/plan/types.ts";
import { type Mutant, planMutants } from "../../src/testing/index.ts";

/** Walks through the devices, and through the strategies and switches more slowly. Half are the defaults. */
export function optionsFor(run: number): CompileOptions {
  const device = PROFILES[run % PROFILES.length].name;
  const round = Math.floor(run / PROFILES.length);
  if (round % 2 === 0) return { device };
  const variant = (round >> 1) % 10;
  if (variant < 4) return { device, strategy: STRATEGIES[variant + 1] };
  return {
    device,
    ...[
      { reorder: false },
      { alias: false },
      { split: true },
      { merge: true },
      { eliminate: false },
      { merge: true, reorder: false },
    ][variant - 4],
  };
}

/** Undefined where the device lacks what the graph needs: separate aspect layouts, or a feedback loop in GENERAL. */
export function compileOrRefuse(graph: Graph, options: CompileOptions): Plan | undefined {
  try {
    return compile(graph, options);
  } catch (error) {
    if (error instanceof InputError && /03320|12338/.test(error.vuid ?? "")) return undefined;
    throw error;
  }
}

export function problemsOf(graph: Graph, plan: Plan): string[] {
  return checkPlan(resolveGraph(graph), plan, resolveDevice(plan.device)).problems.map(
    ({ code, message }) => `${code}: ${message}`,
  );
}

/** The conventions of docs/minimal-plans.md: mask bits that stay although the checker could do without them. */
function conventionFor(plan: Plan, { kind, path, field, bit }: Mutant): string | undefined {
  if (kind !== "delete-mask-bit") return undefined;
  const entry = path.reduce<unknown>((value, key) => (value as never)[key], plan) as MemoryBarrier;
  if ((field === "srcStageMask" || field === "dstStageMask") && "resource" in entry && entry[field].length === 1) {
    return "explicit chain";
  }
  if (path.at(-2) === "signals") return "explicit chain";
  if (field !== "dstAccessMask" || !bit) return undefined;
  if (bit.endsWith("ATTACHMENT_WRITE") && entry[field].includes(bit.replace("WRITE", "READ") as never))
    return "loaded attachment";
  return undefined;
}

interface Deletions {
  tried: number;
  /** How many the checker let pass, by convention. */
  conventional: Record<string, number>;
  /** Those that it let pass for no such reason. */
  needless: Mutant[];
}

/** Deletes each entry, wait and mask bit in turn, and sees whether the checker minds. */
export function tryDeletions(graph: Graph, plan: Plan): Deletions {
  const resolved = resolveGraph(graph);
  const device = resolveDevice(plan.device);
  const result: Deletions = { tried: 0, conventional: {}, needless: [] };
  for (const mutant of planMutants(plan)) {
    if (mutant.kind === "change-layout") continue;
    result.tried++;
    if (!checkPlan(resolved, mutant.plan, device, { stopAtFirst: true }).ok) continue;
    const convention = conventionFor(plan, mutant);
    if (convention) result.conventional[convention] = (result.conventional[convention] ?? 0) + 1;
    else result.needless.push(mutant);
  }
  return result;
}
