import { fork } from "node:child_process";
import { once } from "node:events";
import { readdirSync, statSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { Failure } from "./failure.ts";
import { STDIN } from "./input/load.ts";
import type { Terminal } from "./terminal.ts";

const POLL_MILLISECONDS = 150;

/**
 * Runs the command again whenever a file that it read changes, until it is interrupted. Each run is a new process,
 * so no module is stale. Polling survives editors that save by renaming, and files that are missing for a while.
 */
export async function watch(args: readonly string[], terminal: Terminal): Promise<never> {
  if (args.includes(STDIN)) throw new Failure("--watch needs files: standard input can be read only once.");
  for (;;) {
    const stamps = new Map<string, string>();
    const child = fork(process.argv[1], args, { env: { ...process.env, PASSGRAPH_WATCHED: "1" } });
    child.on("message", (file: string) => stamps.set(file, stamps.get(file) ?? stampOf(file)));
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

function stampOf(file: string): string {
  try {
    const stats = statSync(file);
    return stats.isDirectory() ? readdirSync(file).join("/") : `${stats.ino} ${stats.size} ${stats.mtimeMs}`;
  } catch {
    return "missing";
  }
}
