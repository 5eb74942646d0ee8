import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { extname } from "node:path";
import { sizeWords } from "../../emit/story/words.ts";
import { Failure, fileFailure } from "../failure.ts";
import type { Io } from "../io.ts";
import { decode } from "./decode.ts";
import { parseJson } from "./json.ts";
import { FILE_LIMITS } from "./limits.ts";
import type { Document } from "./source.ts";

export const STDIN = "-";

type Syntax = "json" | "yaml" | "module";

const SYNTAXES: readonly [extension: RegExp, syntax: Syntax][] = [
  [/^\.json[c5]?$/i, "json"],
  [/^\.ya?ml$/i, "yaml"],
  [/^\.[cm]?[jt]s$/, "module"],
];

export function syntaxOf(file: string): Syntax | undefined {
  return SYNTAXES.find(([extension]) => extension.test(extname(file)))?.[1];
}

/** Reads and parses a file, or standard input. Only a file's extension makes it a module: nothing else is executed. */
export async function loadDocument(path: string, stdin: Io["stdin"], onRead: Io["onRead"]): Promise<Document> {
  const file = path === STDIN ? "<stdin>" : path;
  if (path !== STDIN) onRead(path);
  const source = decode(file, await readBytes(file, path === STDIN ? stdin() : chunksOf(path)));
  const syntax = syntaxOf(path) ?? (/^\s*[{[/]/.test(source.text) ? "json" : "yaml");
  if (syntax === "module") return (await import("./module.ts")).runModule(source, onRead);
  if (source.text.trim() === "") throw new Failure("it is empty.", { file });
  return syntax === "json" ? parseJson(source) : (await import("./yaml.ts")).parseYaml(source);
}

async function readBytes(file: string, chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const read: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of chunks) {
      size += chunk.length;
      refuseOversized(file, size);
      read.push(chunk);
    }
  } catch (error) {
    throw fileFailure("read", file, error);
  }
  return Buffer.concat(read);
}

/** In pieces, since a pipe or a device does not tell its size. */
function* chunksOf(file: string): Generator<Uint8Array> {
  const descriptor = openSync(file, "r");
  try {
    refuseOversized(file, fstatSync(descriptor).size);
    const buffer = Buffer.allocUnsafe(1 << 16);
    for (let size = readSync(descriptor, buffer); size > 0; size = readSync(descriptor, buffer)) {
      yield Buffer.from(buffer.subarray(0, size));
    }
  } finally {
    closeSync(descriptor);
  }
}

function refuseOversized(file: string, size: number): void {
  if (size > FILE_LIMITS.bytes) throw new Failure(`a file can be at most ${sizeWords(FILE_LIMITS.bytes)}.`, { file });
}
