import { join } from "node:path";
import { replayFiles } from "../../emit/replay/files.ts";
import { Exit } from "../exit.ts";
import type { Job } from "../job.ts";
import { graphOf, loadRequired, optionsOf, type PlanFlags, plannedOf } from "../prepare.ts";
import { makeFolder } from "../write-file.ts";

/** A faulty plan is not refused: the point is the validation layer's second opinion. */
export async function execute(job: Job, file: string, flags: PlanFlags & { output: string }): Promise<Exit> {
  const input = graphOf(await loadRequired(job, "graph", file), flags);
  const { graph, plan, device } = await plannedOf(job, input, await optionsOf(job, flags), flags.plan);
  const files = replayFiles(graph, plan, device);
  makeFolder(flags.output);
  for (const [name, text] of Object.entries(files)) job.writeFile(join(flags.output, name), text);
  job.terminal.say("note", `build and run it with: make -C ${flags.output} run`);
  return Exit.fine;
}
