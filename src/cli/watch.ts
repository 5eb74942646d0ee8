import { fork } from "node:child_process";
import { once } from "node:events";
import { readdirSync, statSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { Failure } from "./failure.ts";
import { STDIN } from "./input/load.ts";
import type { Terminal } from "./terminal.ts";

const POLL_MILLISECONDS = 150;

/** The second is how `node --watch` hears of imports. It finds those that jiti leaves to Node: JSON and plain JS. */
const CHILD_ENV = { PASSGRAPH_WATCHED: "1", WATCH_REPORT_DEPENDENCIES: "1" };

/** A file that the run read, or Node's list of the modules that it is loading, which may hold nulls. */
type Message = string | { readonly "watch:require"?: (string | null)[]; readonly "watch:import"?: string[] };

/**
 * Runs the command again whenever a file that it read changes, until it is interrupted. Each run is a new process,
 * so no module is stale. Polling survives editors that save by renaming, and files that are missing for a while.
 */
export async function watch(args: readonly string[], terminal: Terminal): Promise<never> {
  if (args.includes(STDIN)) throw new Failure("--watch needs files: standard input can be read only once.");
  for (;;) {
    const stamps = new Map<string, string>();
    const child = fork(process.argv[1], args, { env: { ...process.env, ...CHILD_ENV } });
    child.on("message", (message: Message) => {
      for (const file of filesOf(message)) stamps.set(file, stamps.get(file) ?? stampOf(file));
    });
    await once(child, "close");
    terminal.say("note", "watching for changes. Press Ctrl+C to stop.");
    let changed: string | undefined;
    while (changed === undefined) {
      await setTimeout(POLL_MILLISECONDS);
      changed = [...stamps.keys()].find((file) => stampOf(file) !== stamps.get(file));
    }
    terminal.say("note", `${changed} has changed.`);
  }
}

function filesOf(message: Message): string[] {
  if (typeof message === "string") return [message];
  const urls = (message["watch:import"] ?? []).filter((url) => url.startsWith("file:"));
  const files = [...(message["watch:require"] ?? []), ...urls.map((url) => fileURLToPath(url))];
  return files.filter((file): file is string => file !== null && !file.includes("node_modules"));
}

function stampOf(file: string): string {
  try {
    const stats = statSync(file);
    return stats.isDirectory() ? readdirSync(file).join("/") : `${stats.ino} ${stats.size} ${stats.mtimeMs}`;
  } catch {
    return "missing";
  }
}
