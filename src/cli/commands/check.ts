import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Advice } from "../../api/advice.ts";
import type { Planned } from "../../api/planned.ts";
import { checkPlan } from "../../check/check.ts";
import { emitJson } from "../../emit/json.ts";
import { count } from "../../emit/story/words.ts";
import { isFields } from "../../graph/fields.ts";
import { type CompileOptions, resolveOptions } from "../../passes/options.ts";
import { Exit } from "../exit.ts";
import { Failure, fileFailure } from "../failure.ts";
import { syntaxOf } from "../input/load.ts";
import type { Document } from "../input/source.ts";
import type { Job } from "../job.ts";
import { graphOf, isLarge, loadRequired, optionsOf, type PlanFlags, plannedOf } from "../prepare.ts";
import { type Verdict, verdictText } from "../text/verdict.ts";

interface Flags extends PlanFlags {
  readonly fix?: string;
  readonly json?: boolean;
}

const MANY_BARRIERS = 30;

export async function execute(job: Job, path: string, flags: Flags): Promise<Exit> {
  if (flags.fix !== undefined && flags.plan === undefined) throw new Failure("--fix needs --plan: the plan to mend.");
  const files = filesIn(path);
  if (files) return checkFolder(job, path, files, flags);
  const verdict = await judge(job, await loadRequired(job, "graph", path), await optionsOf(job, flags), flags);
  if (flags.json) job.terminal.result(emitJson(verdict));
  return verdict.ok ? Exit.fine : Exit.faults;
}

/** Prints the verdict too, unless it is wanted as JSON. */
async function judge(job: Job, document: Document, options: CompileOptions, flags: Flags): Promise<Verdict> {
  const planned = await plannedOf(job, graphOf(document, flags), options, flags.plan);
  job.terminal.progress(`checking ${document.file}`, isLarge(planned));
  const result = checkPlan(planned.graph, planned.plan, planned.device);
  const isGiven = flags.plan !== undefined;
  const advice = isGiven && result.ok ? await adviceFor(job, planned, flags.fix) : [];
  const verdict: Verdict = { ...result, advice, warnings: (isGiven ? planned.graph : planned.plan).warnings ?? [] };
  if (!flags.json) job.terminal.result(await verdictText(job, document.file, planned, verdict));
  if (flags.fix !== undefined) {
    const outcome = result.ok ? "written, with the advice taken." : "not written: mend the problems first.";
    job.terminal.say("note", outcome, { file: flags.fix });
  }
  return verdict;
}

async function adviceFor(job: Job, planned: Planned, fixFile: string | undefined): Promise<Advice[]> {
  job.terminal.progress("looking for what could be cheaper", planned.plan.stats.barriers >= MANY_BARRIERS);
  const { advice, fixed } = (await import("../../api/advice.ts")).review(planned);
  if (fixFile !== undefined) job.writeFile(fixFile, emitJson(fixed));
  return advice;
}

/** The files directly in a folder that could be graphs. Undefined when it is no folder. */
function filesIn(folder: string): string[] | undefined {
  const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
  try {
    if (!isFolder(folder)) return undefined;
    const names = readdirSync(folder).filter((name) => syntaxOf(name) && !/^\.|\.d\.[cm]?ts$/.test(name));
    return names.sort().flatMap((name) => (isFolder(join(folder, name)) ? [] : [join(folder, name)]));
  } catch (error) {
    throw fileFailure("read", folder, error);
  }
}

/** A bad file does not stop the others from being checked. */
async function checkFolder(job: Job, folder: string, files: readonly string[], flags: Flags): Promise<Exit> {
  if (flags.plan !== undefined) throw new Failure("--plan needs one graph, and this is a folder.", { file: folder });
  job.dependOn(folder);
  const options = await optionsOf(job, flags);
  // A bad flag is reported once, and not for each file.
  resolveOptions(options);
  const graphs: ({ file: string } & (Verdict | { ok: false; error: string }))[] = [];
  for (const file of files) {
    try {
      const document = await job.load("graph", file);
      const excuse = whyNoGraph(document.value);
      if (excuse) job.terminal.say("note", `passed over: ${excuse}.`, { file });
      else graphs.push({ file, ...(await judge(job, document, options, flags)) });
    } catch (error) {
      graphs.push({ file, ok: false, error: await job.report(error) });
    }
  }
  if (graphs.length === 0) throw new Failure("there is no graph in this folder.", { file: folder });

  const failed = graphs.filter(({ ok }) => !ok).length;
  const summary = `${count(graphs.length, "graph")}: ${graphs.length - failed} passed, ${failed} failed\n`;
  job.terminal.result(flags.json ? emitJson({ ok: failed === 0, graphs }) : summary);
  if (graphs.some((graph) => "error" in graph)) return Exit.badInput;
  return failed > 0 ? Exit.faults : Exit.fine;
}

/** Anything with a trace of a graph counts as one, so that a damaged graph fails and is not passed over. */
function whyNoGraph(value: unknown): string | undefined {
  if (value === undefined) return "the module has no default export";
  if (isFields(value) && "submissions" in value) return "it is a plan";
  return isFields(value) && ("passes" in value || "resources" in value) ? undefined : "it has no passes or resources";
}
