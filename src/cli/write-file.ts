import { chmodSync, mkdirSync, realpathSync, renameSync, rmSync, type Stats, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Failure, fileFailure } from "./failure.ts";

/** Writes the whole file or none of it, and never over one of the run's inputs. */
export function writeWhole(file: string, data: string | Uint8Array, inputs: Iterable<string>): void {
  try {
    const existing = statSync(file, { throwIfNoEntry: false });
    if (!existing) replace(file, data);
    // A pipe or a device cannot be replaced, and holds nothing to lose.
    else if (!existing.isFile()) writeFileSync(file, data);
    else if (![...inputs].some((input) => isSameFile(input, existing)))
      replace(realpathSync(file), data, existing.mode);
    else throw new Failure("it is an input of this run, and would be lost. Name another file.", { file });
  } catch (error) {
    throw fileFailure("write", file, error);
  }
}

function isSameFile(file: string, { dev, ino }: Stats): boolean {
  const other = statSync(file, { throwIfNoEntry: false });
  return other?.dev === dev && other.ino === ino;
}

function replace(file: string, data: string | Uint8Array, mode?: number): void {
  const draft = join(dirname(file), `.passgraph-${Math.random().toString(36).slice(2)}.tmp`);
  try {
    writeFileSync(draft, data, { flag: "wx", flush: true });
    if (mode !== undefined) chmodSync(draft, mode);
    renameSync(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
}

export function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw fileFailure("write", folder, error);
  }
}
