import type { Device } from "../device/types.ts";
import type { ResolvedGraph } from "../graph/model.ts";
import type { Plan } from "../plan/types.ts";
import { buildProgram } from "./form/program.ts";
import { checkSchedule } from "./form/schedule.ts";
import type { Program } from "./model/program.ts";
import { FlagSettings } from "./model/settings.ts";
import { collectProblems, type Problem } from "./problems.ts";
import { isFramebufferLocal } from "./run/barriers.ts";
import { simulate } from "./run/simulate.ts";

export type { Problem, ProblemCode } from "./problems.ts";

export interface CheckResult {
  readonly ok: boolean;
  readonly problems: readonly Problem[];
}

export interface CheckOptions {
  /** Give only the first problem, which is quicker. */
  readonly stopAtFirst?: boolean;
  /** Seeds the sample of settings for a graph with more than 8 `when` flags. Default: 1. */
  readonly seed?: number;
  /** Run this many frames more than are needed. The verdict must not change. */
  readonly extraFrames?: number;
}

const MOST_PROBLEMS = 1000;

/** Judges a plan against its graph, the Vulkan specification and docs/synchronization-model.md. */
export function checkPlan(graph: ResolvedGraph, plan: Plan, device: Device, options: CheckOptions = {}): CheckResult {
  const { stopAtFirst = false, seed = 1, extraFrames = 0 } = options;
  const problems = collectProblems(stopAtFirst ? 1 : MOST_PROBLEMS, (report, foundAny) => {
    const program = buildProgram(graph, plan, device, new FlagSettings(graph.flags, seed), report);
    if (!program) return;
    checkSchedule(program, report);
    simulate(program, report, false, extraFrames);
    if (!foundAny() && hasLocalBarriers(program)) simulate(program, report, true, extraFrames);
  });
  return { ok: problems.length === 0, problems };
}

function hasLocalBarriers({ frame }: Program): boolean {
  return frame.some(({ steps }) =>
    steps.some((step) => step.op === "barrier" && step.entries.some(isFramebufferLocal)),
  );
}
