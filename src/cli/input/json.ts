import { FILE_LIMITS, TOO_DEEP } from "./limits.ts";
import { type Document, failAt, type Source } from "./source.ts";

/** Clean JSON goes to JSON.parse. The forgiving parser loads only for comments, faults and places. */
export async function parseJson(source: Source): Promise<Document> {
  const value = parseClean(source.text, survey(source)) ?? (await import("./jsonc.ts")).parseJsonc(source);
  return { file: source.file, value, locate: async (path) => (await import("./jsonc.ts")).locateInJson(source, path) };
}

/** Undefined unless the text is strict JSON. JSON.parse drops a repeated key, so the keys are counted. */
function parseClean(text: string, writtenKeys: number): unknown {
  try {
    const value: unknown = JSON.parse(text);
    return countKeys(value) === writtenKeys ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Counts the keys as they are written, and refuses a runaway file before anything is built from it. */
function survey(source: Source): number {
  const { text } = source;
  let [keys, values, depth] = [0, 0, 0];
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '"' || char === "/") at = endOfTextOrComment(text, at);
    else if (char === ":") keys++;
    else if (char === "]" || char === "}") depth--;
    else if (char === "[" || char === "{" || char === ",") {
      if (char !== "," && ++depth > FILE_LIMITS.nesting) failAt(source, at, TOO_DEEP);
      if (++values > FILE_LIMITS.values) failAt(source, at, `a file can hold at most ${FILE_LIMITS.values} values.`);
    }
  }
  return keys;
}

/** The offset of its last character. Text that is not closed ends with its line, as it does for the parser. */
function endOfTextOrComment(text: string, start: number): number {
  if (text.startsWith("/*", start)) return text.indexOf("*/", start + 2) + 1 || text.length;
  const isText = text[start] === '"';
  let at = start + 1;
  while (at < text.length && text[at] !== "\n" && text[at] !== "\r" && !(isText && text[at] === '"')) {
    at += isText && text[at] === "\\" ? 2 : 1;
  }
  return at;
}

function countKeys(value: unknown): number {
  if (typeof value !== "object" || value === null) return 0;
  const members = Array.isArray(value) ? value : Object.values(value);
  let keys = members === value ? 0 : members.length;
  for (const member of members) keys += countKeys(member);
  return keys;
}
