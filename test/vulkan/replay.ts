// Replays many plans, in a few processes.
import { rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { caseFiles, type ReplayCase } from "../../src/emit/replay/files.ts";
import { mustRun, runOnVulkan, type Workshop, writeFolder } from "./workshop.ts";

export interface Verdict {
  /** Each begins with the layer's id for it. */
  readonly errors: string[];
  readonly warnings: string[];
  readonly notes: string[];
}

const LARGEST_BATCH = 400;

/** The verdicts are parallel to the cases. `flags` go to the harness. */
export async function replay(workshop: Workshop, cases: readonly ReplayCase[], ...flags: string[]): Promise<Verdict[]> {
  const size = Math.min(LARGEST_BATCH, Math.ceil(cases.length / availableParallelism()));
  const verdicts: Verdict[][] = [];
  let next = 0;
  const work = async (): Promise<void> => {
    for (let batch = next++; batch * size < cases.length; batch = next++) {
      verdicts[batch] = await replayBatch(workshop, cases.slice(batch * size, (batch + 1) * size), flags);
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return verdicts.flat();
}

async function replayBatch(workshop: Workshop, cases: readonly ReplayCase[], flags: string[]): Promise<Verdict[]> {
  const { harness, includes, libraries } = workshop;
  const folder = writeFolder(workshop, caseFiles(cases));
  const compiler = ["gcc", "-Wall", "-Wextra", "-Werror", `-I${includes}`, `-I${harness}`];
  await mustRun([...compiler, "cases.c", join(harness, "harness.a"), ...libraries, "-o", "replay"], folder);
  const verdicts: Verdict[] = [];
  while (verdicts.length < cases.length) {
    const { status, output } = await runOnVulkan(
      workshop,
      ["./replay", "--from", `${verdicts.length}`, ...flags],
      folder,
    );
    const [opening, ...sections] = output.split(/^case \d+:.*\n/m);
    if (!opening.includes("controls: the layer caught all") || sections.length === 0) {
      throw new Error(`The layer is not really on:\n${output}`);
    }
    verdicts.push(...sections.map(readVerdict));
    if (status === 0 || status === 1) continue;
    // A driver may crash on what the layer has just refused. The other cases go on in a new process.
    verdicts[verdicts.length - 1].errors.push(`REPLAY-stopped: ${output.trim().split("\n").at(-1)}`);
  }
  rmSync(folder, { recursive: true });
  return verdicts;
}

function readVerdict(section: string): Verdict {
  const lines = (kind: string): string[] =>
    Array.from(section.matchAll(new RegExp(`^  ${kind}:? (.*)$`, "gm")), (match) => match[1]);
  return { errors: lines("error"), warnings: lines("warning"), notes: lines("note") };
}
