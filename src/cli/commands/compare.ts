import { compareOn } from "../../api/comparison.ts";
import { PROFILES } from "../../device/profiles.ts";
import { type DeviceInput, resolveDevice } from "../../device/resolve.ts";
import { emitJson } from "../../emit/json.ts";
import { STRATEGIES, type Strategy } from "../../passes/options.ts";
import { Exit } from "../exit.ts";
import type { Job } from "../job.ts";
import { deviceOf, graphOf, loadRequired } from "../prepare.ts";
import { comparisonText } from "../text/comparison.ts";

interface Flags {
  readonly device?: readonly string[];
  readonly strategy?: readonly Strategy[];
  readonly async?: boolean;
  readonly json?: boolean;
}

export async function execute(job: Job, file: string, flags: Flags): Promise<Exit> {
  const { terminal } = job;
  const graph = graphOf(await loadRequired(job, "graph", file), flags);
  const chosen: DeviceInput[] = [];
  for (const given of flags.device ?? []) chosen.push(await deviceOf(job, given));
  const devices = flags.device ? chosen.map((device) => resolveDevice(device)) : PROFILES;
  const comparison = compareOn(graph, devices, flags.strategy ?? STRATEGIES, (step) => terminal.progress(step));
  terminal.result(flags.json ? emitJson(comparison) : comparisonText(comparison, terminal.paint));
  return comparison.rows.every(({ ok }) => ok) ? Exit.fine : Exit.faults;
}
