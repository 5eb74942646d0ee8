import { checkPlan } from "../check/check.ts";
import type { Device } from "../device/types.ts";
import type { Counts } from "../emulator/report.ts";
import { runCosts } from "../emulator/run-costs.ts";
import { InputError } from "../input/input-error.ts";
import { resolveOptions, type Strategy } from "../passes/options.ts";
import type { Stats } from "../plan/types.ts";
import { compilePlanned } from "./planned.ts";

export interface Comparison {
  /** By device, and then by strategy. */
  readonly rows: readonly ComparisonRow[];
  /** Where the graph does not compile, and why. */
  readonly refusals: readonly { readonly device: string; readonly strategy: Strategy; readonly message: string }[];
  /** Says that the times are a model and not a measurement. Show it wherever they are shown. */
  readonly note: string;
}

/** One frame of one strategy's plan on one device. */
export interface ComparisonRow {
  readonly device: string;
  readonly strategy: Strategy;
  /** The checker accepts the plan, and the emulator runs it to the end. */
  readonly ok: boolean;
  readonly stats: Stats;
  readonly counts: Counts;
  readonly frameMicroseconds: number;
  readonly stallMicroseconds: number;
  readonly peakBytes: number;
}

/** Throws when the graph compiles nowhere. */
export function compareOn(
  input: unknown,
  devices: readonly Device[],
  strategies: readonly Strategy[],
  onStep?: (step: string) => void,
): Comparison {
  const cases = devices.flatMap((device) => strategies.map((strategy) => resolveOptions({ device, strategy })));
  const rows: ComparisonRow[] = [];
  const refused: { device: string; strategy: Strategy; error: InputError }[] = [];
  let note = "";
  for (const [index, { device, strategy }] of cases.entries()) {
    onStep?.(`${index + 1} of ${cases.length}: ${strategy} on ${device.name}`);
    try {
      const { graph, plan } = compilePlanned(input, { device, strategy });
      const { time, counts, memory, deadlocks } = runCosts(graph, plan, device, {});
      rows.push({
        device: device.name,
        strategy,
        ok: deadlocks.length === 0 && checkPlan(graph, plan, device, { stopAtFirst: true }).ok,
        stats: plan.stats,
        counts,
        frameMicroseconds: time.frameMicroseconds,
        stallMicroseconds: time.stallMicroseconds,
        peakBytes: memory.peakBytes,
      });
      note = time.note;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refused.push({ device: device.name, strategy, error });
    }
  }
  if (rows.length === 0) throw refused[0].error;
  return { rows, refusals: refused.map(({ error, ...where }) => ({ ...where, message: error.message })), note };
}
