import type { Planned } from "../../api/planned.ts";
import type { CheckResult } from "../../check/check.ts";
import { count } from "../../emit/story/words.ts";
import { printable } from "../../emit/terminal.ts";
import { formatPath, type Path, type Warning } from "../../input/input-error.ts";
import type { Job } from "../job.ts";
import { diagnostic, type Severity } from "./diagnostic.ts";

export interface Verdict extends CheckResult {
  readonly advice: readonly Remark[];
  readonly warnings: readonly Warning[];
}

/** A problem, or a piece of advice. */
interface Remark {
  readonly code: string;
  readonly message: string;
  readonly vuid?: string;
  readonly fix?: string;
  readonly path?: Path;
}

const MOST_LISTED = 50;

export async function verdictText(
  job: Job,
  file: string,
  { plan, device }: Planned,
  verdict: Verdict,
): Promise<string> {
  const { paint } = job.terminal;
  const { ok, problems, advice } = verdict;
  const [severity, remarks]: [Severity, readonly Remark[]] = ok ? ["advice", advice] : ["error", problems];
  const parts: string[] = [];
  for (const { code, message, vuid, fix, path = [] } of remarks.slice(0, MOST_LISTED)) {
    const place = (await job.locate("plan", path)) ?? { file };
    const where = place.text === undefined && path.length > 0 ? `${formatPath(path)}: ` : "";
    parts.push(diagnostic(severity, `${where}${message} [${vuid ? `${code}, ${vuid}` : code}]`, place, paint));
    parts.push(fix ? `  ${paint("green", "fix:")} ${printable(fix)}\n\n` : "\n");
  }
  if (remarks.length > MOST_LISTED) parts.push(`And ${remarks.length - MOST_LISTED} more, which --json lists.\n`);

  const { barrierCommands, transitions } = plan.stats;
  const figures = ok ? [count(barrierCommands, "barrier command"), count(transitions, "transition")] : [];
  if (advice.length > 0) figures.push(count(advice.length, "piece of advice", "pieces of advice"));
  const outcome = ok ? paint("green", "ok") : paint("red", count(problems.length, "problem"));
  const details = ok ? ` (${figures.join(", ")})` : "";
  return `${parts.join("")}${printable(file)}: ${outcome} on ${printable(device.name)}${details}\n`;
}
