import { explain } from "../../explain/explain.ts";
import { Exit } from "../exit.ts";
import type { Job } from "../job.ts";
import { type CompileFlags, graphOf, loadRequired, optionsOf } from "../prepare.ts";

export async function execute(job: Job, file: string, name: string, flags: CompileFlags): Promise<Exit> {
  const graph = graphOf(await loadRequired(job, "graph", file), flags);
  job.terminal.result(explain(graph, name, await optionsOf(job, flags)));
  return Exit.fine;
}
