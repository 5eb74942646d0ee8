// A TypeScript or JavaScript module, executed for its default export.
import { realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { createJiti, type ModuleCache } from "jiti";
import { isFields } from "../../graph/fields.ts";
import * as passgraph from "../../index.ts";
import { Failure } from "../failure.ts";
import type { Place } from "../place.ts";
import type { Document, Source } from "./source.ts";

/** The document's value is undefined when the module has no default export. */
export async function runModule(source: Source, onRead: (file: string) => void): Promise<Document> {
  const { file, text } = source;
  const filename = realpathSync(file);
  const jiti = createJiti(filename, {
    // The module gets the running passgraph, so it needs no install beside it and cannot meet another version.
    virtualModules: { passgraph },
    interopDefault: false,
    moduleCache: false,
    fsCache: false,
  });
  const cache: ModuleCache = {};
  try {
    const exports = await jiti.evalModule(text, { filename, cache, async: true, forceTranspile: true });
    const named = isFields(exports) ? exports : {};
    // CommonJS has no default export: there, `module.exports` is the document.
    const value = await ("version" in named && !("default" in named) ? named : named.default);
    // Getters are the module's code too, so they get their chance to throw here.
    JSON.stringify(value);
    return { file, value, kernels: named.kernels, locate: async () => ({ file }) };
  } catch (error) {
    throw moduleFailure(error, source, filename);
  } finally {
    for (const imported of Object.keys(cache)) onRead(imported);
    // jiti leaves JSON to Node. It is an input too, which no output may overwrite.
    for (const loaded of Object.keys(createRequire(filename).cache)) if (loaded.endsWith(".json")) onRead(loaded);
  }
}

/** Keeps the error's first line, and the line of this module that it came through. */
function moduleFailure(error: unknown, source: Source, filename: string): Failure {
  const { message, stack = "" } = error instanceof Error ? error : new Error(`it threw ${String(error)}`);
  // A syntax error has its place in the message, and any other in the stack.
  const [, ...afterName] = `${message}\n${stack}`.split(`${filename}:`);
  const line = afterName.map((rest) => Number.parseInt(rest, 10)).find((number) => number > 0);
  const cause = message.split("\n")[0].trim();
  return new Failure(
    error instanceof passgraph.InputError ? cause : `the module failed: ${cause}`,
    line ? wholeLine(source, line) : { file: source.file },
  );
}

/** Transpiling keeps lines and moves columns. */
function wholeLine(source: Source, number: number): Place {
  const line = [...source.text.matchAll(/^(?<!\r(?=\n))([ \t]*)(.*)/gm)][number - 1];
  return line ? { ...source, offset: line.index + line[1].length, length: line[2].length } : { file: source.file };
}
