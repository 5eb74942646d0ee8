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

process.exitCode = await main(process.argv.slice(2), {
  stdin: () => process.stdin,
  stdout: process.stdout,
  stderr: process.stderr,
  env: process.env,
  // Under --watch each run is a child process, which tells the watcher what it has read.
  onRead: (file) => process.env.PASSGRAPH_WATCHED && process.send?.(file),
});
