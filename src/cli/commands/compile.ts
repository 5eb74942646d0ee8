import { extname } from "node:path";
import { FORMAT_EXTENSIONS, OUTPUT_FORMATS, type OutputFormat, readFormat } from "../../api/formats.ts";
import type { Planned } from "../../api/planned.ts";
import { checkPlan } from "../../check/check.ts";
import { emitJson } from "../../emit/json.ts";
import { PLAIN } from "../../emit/terminal.ts";
import { emitText } from "../../emit/text.ts";
import { Exit } from "../exit.ts";
import { Failure } from "../failure.ts";
import type { Job } from "../job.ts";
import { type CompileFlags, graphOf, isLarge, loadRequired, optionsOf, plannedOf } from "../prepare.ts";

interface Flags extends CompileFlags {
  readonly format?: string;
  readonly output?: string;
  readonly prefix?: string;
}

export async function execute(job: Job, file: string, flags: Flags): Promise<Exit> {
  const { output, prefix } = flags;
  const format = flags.format === undefined ? formatOfFile(output) : readFormat(flags.format);
  if (prefix !== undefined && format !== "c") throw new Failure("--prefix is for --format c.");
  const input = graphOf(await loadRequired(job, "graph", file), flags);
  const options = await optionsOf(job, flags);
  const planned = await plannedOf(job, input, options);
  if (!passesChecker(job, planned)) return Exit.faults;

  job.terminal.progress(`writing ${format}`, isLarge(planned));
  const { graph, plan, device } = planned;
  const emit = async (): Promise<string> => {
    if (format === "text") return emitText(graph, plan, output ? PLAIN : job.terminal.paint);
    if (format === "json") return emitJson(plan);
    if (format === "c") return (await import("../../emit/c/header.ts")).emitC(graph, plan, device, { prefix });
    return (await import("../../api/draw.ts")).draw(input, format, options);
  };
  job.write(output, await emit());
  return Exit.fine;
}

function formatOfFile(file = ""): OutputFormat {
  const extension = extname(file).toLowerCase();
  return OUTPUT_FORMATS.words.find((name) => FORMAT_EXTENSIONS[name].some((known) => known === extension)) ?? "text";
}

function passesChecker(job: Job, planned: Planned): boolean {
  job.terminal.progress("checking", isLarge(planned));
  const { ok, problems } = checkPlan(planned.graph, planned.plan, planned.device);
  if (ok) return true;
  job.terminal.say("error", `the checker rejects the plan, so nothing is written. ${problems[0].message}`);
  job.terminal.say("note", "`passgraph check` with the same flags lists every problem.");
  return false;
}
