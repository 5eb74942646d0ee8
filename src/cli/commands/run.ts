import { join } from "node:path";
import { emitJson } from "../../emit/json.ts";
import { emulatePlan } from "../../emulator/emulate.ts";
import type { Kernels, RunOptions } from "../../emulator/options.ts";
import type { Picture } from "../../emulator/report.ts";
import { perfettoTrace } from "../../emulator/trace.ts";
import { Exit } from "../exit.ts";
import type { Job } from "../job.ts";
import { graphOf, isLarge, loadRequired, optionsOf, type PlanFlags, plannedOf } from "../prepare.ts";
import { reportText } from "../text/report.ts";
import { makeFolder } from "../write-file.ts";

interface Flags extends PlanFlags, Pick<RunOptions, "seed" | "frames" | "resolution"> {
  readonly flag?: readonly string[];
  readonly trace?: string;
  readonly dump?: string;
  readonly json?: boolean;
}

const MANY_FRAMES = 20;

export async function execute(job: Job, file: string, flags: Flags): Promise<Exit> {
  const { seed, frames, resolution, trace, dump } = flags;
  const document = await loadRequired(job, "graph", file);
  const planned = await plannedOf(job, graphOf(document, flags), await optionsOf(job, flags), flags.plan);
  const { graph, plan, device } = planned;

  const kernels = document.kernels as Kernels | undefined;
  job.terminal.progress("emulating", isLarge(planned) || kernels !== undefined || (frames ?? 0) >= MANY_FRAMES);
  const { images = [], ...report } = emulatePlan(graph, plan, device, {
    seed,
    frames,
    resolution,
    kernels,
    flags: Object.fromEntries((flags.flag ?? []).map(readFlag)),
    images: dump !== undefined,
  });

  if (trace !== undefined) job.writeFile(trace, perfettoTrace(report));
  if (dump !== undefined) await dumpImages(job, dump, images);
  job.terminal.result(flags.json ? emitJson(report) : reportText(graph.name, report, job.terminal.paint));
  return report.ok ? Exit.fine : Exit.faults;
}

const TRUTH = /^(?:(on|true|yes|1)|off|false|no|0)$/i;

/** `name`, `name=off` or `name=on,off`. A name may hold an equals sign itself. */
function readFlag(text: string): [name: string, values: boolean[]] {
  const split = text.lastIndexOf("=");
  const words = text
    .slice(split + 1)
    .split(",")
    .map((word) => TRUTH.exec(word.trim()));
  if (split < 0 || words.includes(null)) return [text, [true]];
  return [text.slice(0, split), words.map((word) => word?.[1] !== undefined)];
}

async function dumpImages(job: Job, folder: string, images: readonly Picture[]): Promise<void> {
  const { encodePng } = await import("../../emulator/png.ts");
  makeFolder(folder);
  const taken = new Set<string>();
  for (const image of images) job.writeFile(join(folder, `${fileNameOf(image.resource, taken)}.png`), encodePng(image));
}

const LONGEST_NAME = 50;

/** A name that stays inside the folder, and differs from the others even where case does not count. */
function fileNameOf(resource: string, taken: Set<string>): string {
  const safe = resource.normalize().replace(/[^\p{L}\p{M}\p{N}_-]+/gu, "_");
  const stem = [...safe].slice(0, LONGEST_NAME).join("");
  let name = stem;
  for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${stem}-${copy}`;
  taken.add(name.toLowerCase());
  return name;
}
