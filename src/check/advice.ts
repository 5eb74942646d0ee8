import type { Device } from "../device/types.ts";
import type { ResolvedGraph } from "../graph/model.ts";
import { countCommands } from "../plan/stats.ts";
import type { Plan } from "../plan/types.ts";
import { deleteBarriers, deleteWaits } from "./advice/deletions.ts";
import { type Advice, Editor, patched } from "./advice/editor.ts";
import { narrowBarrier, narrowWait, workloadOf } from "./advice/masks.ts";
import { discardOldContents, makeExclusive, mergeLongLists } from "./advice/rewrites.ts";
import { checkPlan } from "./check.ts";

export type { Advice };

interface AdviceOptions {
  /** The most work to do: checks, times the passes, uses, barriers and waits of each. Default: 1,000,000. */
  readonly effort?: number;
}

/** How a legal plan could be cheaper. The checker has accepted each step. A plan with problems gets no advice. */
export function advise(
  graph: ResolvedGraph,
  plan: Plan,
  device: Device,
  { effort = 1_000_000 }: AdviceOptions = {},
): Advice[] {
  if (!checkPlan(graph, plan, device, { stopAtFirst: true }).ok) return [];
  const editor = new Editor(graph, plan, device, effort);
  const workload = workloadOf(graph, plan);
  makeExclusive(editor);
  const sites = deleteBarriers(editor);
  const waits = deleteWaits(editor);
  for (const site of sites) discardOldContents(editor, site);
  for (const site of sites) if (!editor.exhausted) narrowBarrier(editor, site, workload);
  waits.forEach((origins, submission) => {
    for (const [position, origin] of origins.entries()) narrowWait(editor, submission, position, origin, workload);
  });
  mergeLongLists(editor, sites);
  if (!editor.exhausted) return editor.advice;
  const message = "The plan is too large to try every change, so there may be more to gain.";
  return [...editor.advice, { code: "unfinished", message, path: [], patches: [] }];
}

/** A new plan with the advice taken: all of what `advise` gave, or a first part of it. */
export function applyAdvice(plan: Plan, advice: readonly Advice[]): Plan {
  const mended = patched(
    plan,
    advice.flatMap(({ patches }) => patches),
  );
  return { ...mended, stats: { ...mended.stats, ...countCommands(mended.submissions) } };
}
