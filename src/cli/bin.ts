// The real process, and what can go wrong with it.
import { printable } from "../emit/terminal.ts";
import { Exit } from "./exit.ts";
import { main } from "./main.ts";

const { stdout, stderr } = process;

function abandon(cause: string): never {
  stderr.write(`passgraph: error: ${printable(cause)}\n`);
  process.exit(Exit.badInput);
}

// A reader that has seen enough, such as `head`, closes the pipe. That is no error.
stdout.on("error", ({ code, message }: NodeJS.ErrnoException) => {
  if (code !== "EPIPE") abandon(`cannot write the result: ${message}`);
});
stderr.on("error", () => {});

// Only a user's module can log, throw behind our back, stall, or leave timers running.
console.log = console.info = console.debug = console.error;
process.on("uncaughtException", (error) => abandon(`a module failed in the background: ${error?.message ?? error}`));
process.on("beforeExit", () => abandon("a module awaits something that never happens."));

main(process.argv.slice(2), {
  stdin: () => process.stdin,
  stdout,
  stderr,
  env: process.env,
  // Under --watch each run is a child process, which tells the watcher what it has read.
  onRead: (file) => process.env.PASSGRAPH_WATCHED && process.send?.(file),
}).then(async (exit) => {
  for (const stream of [stdout, stderr]) await new Promise((flushed) => stream.write("", flushed));
  process.exit(exit);
});
