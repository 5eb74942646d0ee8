#!/usr/bin/env node
import { Exit } from "./exit.ts";
import { main } from "./main.ts";

// A reader that has seen enough, such as `head`, closes the pipe. That is no error.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  process.stderr.write(`passgraph: error: cannot write the result: ${error.message}\n`);
  process.exit(Exit.badInput);
});
process.stderr.on("error", () => {});

// Only a user's module logs, and that must not end up in the result.
console.log = console.info = console.debug = console.error;

/** Node has nothing left to do, though the command is not done. Only a user's module can bring that about. */
function reportStall(): void {
  process.stderr.write("passgraph: error: a module awaits something that never happens.\n");
  process.exitCode = Exit.badInput;
}
process.once("beforeExit", reportStall);

main(process.argv.slice(2), {
  stdin: () => process.stdin,
  stdout: process.stdout,
  stderr: process.stderr,
  env: process.env,
  // Under --watch each run is a child process, which tells the watcher what it has read.
  onRead: (file) => process.env.PASSGRAPH_WATCHED && process.send?.(file),
}).then((exit) => {
  process.off("beforeExit", reportStall);
  process.exitCode = exit;
});
