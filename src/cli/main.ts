import { CommanderError } from "commander";
import { Exit } from "./exit.ts";
import type { Io } from "./io.ts";
import { Job } from "./job.ts";
import { type Action, defineProgram } from "./program.ts";
import { Terminal } from "./terminal.ts";

/** Runs one command line, and gives its exit code. */
export async function main(args: readonly string[], io: Io): Promise<Exit> {
  const terminal = new Terminal(io);
  const job = new Job(io, terminal);
  let exit: Exit = Exit.fine;
  const perform = async (action: Action, watches: boolean): Promise<void> => {
    try {
      if (watches && !io.env.PASSGRAPH_WATCHED) await (await import("./watch.ts")).watch(args, terminal);
      exit = await action(job);
    } catch (error) {
      await job.report(error);
      exit = Exit.badInput;
    }
  };
  try {
    await defineProgram(io, perform).parseAsync(args, { from: "user" });
    return exit;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? Exit.fine : Exit.badInput;
    terminal.say("error", "this is a bug in passgraph, and no fault of your input. Please report it.");
    io.stderr.write(`${error instanceof Error ? error.stack : error}\n`);
    return Exit.bug;
  } finally {
    terminal.clearProgress();
  }
}
