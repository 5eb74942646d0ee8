import { PROFILES } from "../../device/profiles.ts";
import { resolveDevice } from "../../device/resolve.ts";
import { emitJson } from "../../emit/json.ts";
import { tabulate } from "../../emit/terminal.ts";
import { Exit } from "../exit.ts";
import type { Job } from "../job.ts";
import { deviceOf } from "../prepare.ts";

export async function execute(job: Job, device: string | undefined, flags: { json?: boolean }): Promise<Exit> {
  const { terminal } = job;
  if (device !== undefined) terminal.result(emitJson(resolveDevice(await deviceOf(job, device))));
  else if (flags.json) terminal.result(emitJson(PROFILES));
  else {
    const rows = PROFILES.map(({ name, description }) => [terminal.paint("bold", name), description]);
    terminal.result(`${tabulate(rows).join("\n")}\n`);
  }
  return Exit.fine;
}
