// Builds and runs C programs against the Vulkan stack, in a temporary folder.
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Files, harnessFiles } from "../../src/emit/replay/files.ts";
import { type Stack, vulkanStack } from "./stack.ts";

/** Plain data, so that the set-up can hand it to the test workers. */
export interface Workshop {
  readonly stack: Stack;
  readonly folder: string;
  /** The built harness, without cases. */
  readonly harness: string;
  readonly includes: string;
  readonly libraries: readonly string[];
}

interface Finished {
  /** Undefined after a crash or a timeout. */
  readonly status: number | undefined;
  readonly output: string;
}

export const inRepository = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** The command line, from its sources. */
export const cli = [inRepository("node_modules/.bin/tsx"), inRepository("src/cli/bin.ts")];

type Environment = Record<string, string>;

function run(command: readonly string[], cwd: string, env: Environment = {}): Promise<Finished> {
  const options = { cwd, env: { ...process.env, ...env }, maxBuffer: 1 << 30, timeout: 300_000, killSignal: 9 };
  return new Promise((done) => {
    execFile(command[0], command.slice(1), options, (error, stdout, stderr) => {
      const status = !error ? 0 : typeof error.code === "number" ? error.code : undefined;
      done({ status, output: stdout + stderr });
    });
  });
}

export async function mustRun(command: readonly string[], cwd: string, env?: Environment): Promise<string> {
  const { status, output } = await run(command, cwd, env);
  if (status !== 0) throw new Error(`${command.join(" ")} failed in ${cwd}:\n${output.slice(0, 6000)}`);
  return output;
}

export function writeFolder(workshop: Pick<Workshop, "folder">, files: Files): string {
  const folder = mkdtempSync(join(workshop.folder, "job-"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

export function make({ includes, libraries }: Workshop, folder: string, ...targets: string[]): Promise<string> {
  const variables = [`CPPFLAGS=-I${includes}`, "CFLAGS=-Wall -Wextra -Werror", `LDLIBS=${libraries.join(" ")}`];
  return mustRun(["make", "-j2", ...variables, ...targets], folder);
}

/** Runs a program on lavapipe, with the validation layer and ours within its reach. */
export function runOnVulkan(
  workshop: Workshop,
  command: readonly string[],
  cwd: string,
  env?: Environment,
): Promise<Finished> {
  const { stack, harness, folder } = workshop;
  return run([...stack.launcher, ...command], cwd, {
    VK_DRIVER_FILES: stack.driver,
    VK_LAYER_PATH: `${stack.layers}:${harness}`,
    VK_LOADER_LAYERS_DISABLE: "~implicit~",
    MESA_SHADER_CACHE_DIR: join(folder, "shader-cache"),
    // Each shader runs a few times on one pixel: compiling it is all of its cost.
    GALLIVM_PERF: "nopt",
    LP_NUM_THREADS: "0",
    ...env,
  });
}

export async function openWorkshop(): Promise<Workshop> {
  const stack = vulkanStack();
  const folder = mkdtempSync(join(tmpdir(), "passgraph-vulkan-"));
  // Only Vulkan's headers are taken from the root: its C library's would not suit the host's compiler.
  const includes = join(folder, "include");
  mkdirSync(includes);
  for (const name of ["vulkan", "vk_video"]) symlinkSync(join(stack.root, "usr/include", name), join(includes, name));
  const libraries = [join(stack.libraries, "libvulkan.so.1"), "-Wl,--allow-shlib-undefined"];
  const workshop = { stack, folder, includes, libraries, harness: writeFolder({ folder }, harnessFiles()) };
  await make(workshop, workshop.harness, "harness.a", "families-layer.so");
  return workshop;
}

export function closeWorkshop({ folder }: Workshop): void {
  rmSync(folder, { recursive: true, force: true });
}
