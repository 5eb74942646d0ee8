import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { Readable } from "node:stream";
import { afterEach, beforeEach } from "vitest";
import { main } from "../../src/cli/main.ts";

export const ROOT = join(import.meta.dirname, "../..");

/** Runs a command line in this process. */
export async function cli(
  args: string | string[],
  { stdin = "" as string | Uint8Array, isTTY = false, env = {} } = {},
) {
  const output = { stdout: "", stderr: "" };
  const read: string[] = [];
  const exit = await main(typeof args === "string" ? args.split(" ") : args, {
    stdin: () => Readable.from([Buffer.from(stdin)]),
    stdout: { isTTY, write: (text) => (output.stdout += text) },
    stderr: { isTTY, write: (text) => (output.stderr += text) },
    env,
    onRead: (file) => read.push(file),
  });
  return { exit, read, ...output };
}

/** Each test of the file works in an empty folder of its own. */
export function inEmptyFolders() {
  let folder: string;
  beforeEach(() => {
    folder = mkdtempSync(join(tmpdir(), "passgraph-"));
    process.chdir(folder);
  });
  afterEach(() => {
    process.chdir(ROOT);
    rmSync(folder, { recursive: true });
  });
}

/** Text and bytes are written as they are, and anything else as JSON. */
export function save(file: string, content: unknown) {
  const isRaw = typeof content === "string" || content instanceof Uint8Array;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, isRaw ? content : JSON.stringify(content, null, 2));
  return file;
}
