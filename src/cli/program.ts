// The commands and their flags. Each command's code loads only when it runs.
import { Command, InvalidArgumentError, Option } from "commander";
import { description, version } from "../../package.json";
import { OUTPUT_FORMATS } from "../api/formats.ts";
import { printable } from "../emit/terminal.ts";
import { STRATEGIES } from "../passes/options.ts";
import type { Exit } from "./exit.ts";
import type { Io } from "./io.ts";
import type { Job } from "./job.ts";

export type Action = (job: Job) => Promise<Exit>;

const GRAPH = "a JSON or YAML file, a TS or JS module (which is executed), or - for stdin";
const DEVICE = "a profile (see `passgraph devices`) or a device file";
const ASYNC = "move compute and transfer passes that name no queue to their own queues";
const PLAN = "use this plan, and not the compiler's";
const JSON_OUTPUT = "print the result as JSON";

const SWITCHES = {
  reorder: "reorder passes to need fewer barrier commands",
  alias: "let transient resources share memory",
  split: "split barriers into events",
  merge: "merge graphics passes into shared rendering scopes",
  eliminate: "delete barriers and waits that others already give",
};

const EXIT_CODES = "\nExit 0: fine. Exit 1: the plan has faults. Exit 2: bad input.";

export function defineProgram(io: Io, perform: (action: Action, watches: boolean) => Promise<void>): Command {
  const program = new Command("passgraph")
    .description(description)
    .version(version)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => io.stdout.write(text),
      writeErr: (text) => io.stderr.write(text),
      outputError: (text, write) => write(`passgraph: ${text.split("\n").map(printable).join("\n")}`),
    })
    .addHelpText("afterAll", EXIT_CODES);

  /** A command's function takes the job, then its operands, then its flags. */
  const runs = <Args extends never[]>(
    command: Command,
    load: () => Promise<{ execute(job: Job, ...args: Args): Promise<Exit> }>,
  ): Command =>
    command.action((...args) =>
      perform(async (job) => (await load()).execute(job, ...(args as Args)), command.opts().watch),
    );

  const onGraph = (name: string, summary: string, graph = GRAPH): Command =>
    program.command(name).description(summary).argument("<graph>", graph);

  const compile = onGraph("compile", "emit a graph's plan, checked first")
    .option("-f, --format <format>", `${OUTPUT_FORMATS.words.join(", ")} (default: by the output's extension, or text)`)
    .option("-o, --output <file>", "write this file, and not stdout")
    .option("--prefix <name>", "what the C header's identifiers start with");
  runs(withCompileFlags(compile), () => import("./commands/compile.ts"));

  const check = onGraph("check", "judge the compiler's plan, or anyone's", `${GRAPH}; or a folder of graphs`)
    .option("--plan <plan>", PLAN)
    .option("--fix <file>", "write the plan with the advice applied to a new file")
    .option("--json", JSON_OUTPUT);
  runs(withCompileFlags(check), () => import("./commands/check.ts"));

  const run = onGraph("run", "execute a plan on the emulator")
    .option("--plan <plan>", PLAN)
    .option("--seed <number>", "picks the interleaving and the cache evictions (default: 0)", wholeNumber)
    .option("--frames <number>", "how many frames to run (default: 3)", wholeNumber)
    .option("--flag <name[=values]>", "set a `when` flag: name, name=off, or name=on,off by frame", collect)
    .option("--trace <file>", "write a trace for Perfetto")
    .option("--dump <folder>", "write the last frame's images as PNGs")
    .option("--resolution <number>", "the longest side of an emulated image (default: 512)", wholeNumber)
    .option("--json", JSON_OUTPUT);
  runs(withCompileFlags(run), () => import("./commands/run.ts"));

  const compare = onGraph("compare", "put the strategies side by side on each device")
    .option("-d, --device <device>", `${DEVICE}; may be repeated (default: every profile)`, collect)
    .option("--strategy <strategy>", "may be repeated (default: all)", collect)
    .option("--async", ASYNC)
    .option("--json", JSON_OUTPUT);
  runs(withWatch(compare), () => import("./commands/compare.ts"));

  const explain = onGraph("explain", "say why a pass or a resource gets its barriers and layouts");
  explain.argument("<name>", "a pass or a resource");
  runs(withCompileFlags(explain), () => import("./commands/explain.ts"));

  const replay = onGraph("replay", "write a C program that runs a plan on your GPU, under validation")
    .requiredOption("-o, --output <folder>", "where to write the program")
    .option("--plan <plan>", PLAN);
  runs(withCompileFlags(replay), () => import("./commands/replay.ts"));

  const devices = program
    .command("devices")
    .description("list the device profiles, or print one as a file")
    .argument("[device]", "a profile's name, or a device file to fill in")
    .option("--json", JSON_OUTPUT);
  runs(devices, () => import("./commands/devices.ts"));

  return program;
}

function withCompileFlags(command: Command): Command {
  const compilerOnly = (flags: string, text: string): Command =>
    command.addOption(new Option(flags, text).conflicts("plan"));
  command.optionsGroup("Compiler options:").option("-d, --device <device>", `${DEVICE} (default: generic)`);
  compilerOnly("--strategy <strategy>", `${STRATEGIES.join(", ")} (default: minimal)`);
  compilerOnly("--async", ASYNC);
  for (const [name, text] of Object.entries(SWITCHES)) {
    compilerOnly(`--${name}`, text);
    compilerOnly(`--no-${name}`, "or do not");
  }
  return withWatch(command.optionsGroup("Options:"));
}

function withWatch(command: Command): Command {
  return command.option("-w, --watch", "run again whenever an input changes");
}

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Expected a whole number.");
  return Number(text);
}

function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}
