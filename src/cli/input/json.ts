import { FILE_LIMITS } from "./limits.ts";
import type { Document, Source } from "./source.ts";

const [QUOTE, BACKSLASH, COLON, OPEN_LIST, OPEN_OBJECT, CLOSE_LIST, CLOSE_OBJECT] = Array.from('"\\:[{]}', (char) =>
  char.charCodeAt(0),
);

/** Clean JSON goes to JSON.parse. The forgiving parser loads only for comments, faults and places. */
export async function parseJson(source: Source): Promise<Document> {
  const value = parseClean(source.text) ?? (await import("./jsonc.ts")).parseJsonc(source);
  return { file: source.file, value, locate: async (path) => (await import("./jsonc.ts")).locateInJson(source, path) };
}

/** Undefined unless the text is strict JSON within the limits. JSON.parse drops a repeated key, so keys are counted. */
function parseClean(text: string): unknown {
  const written = countWrittenKeys(text);
  if (written === undefined) return undefined;
  try {
    const value: unknown = JSON.parse(text);
    return countKeys(value) === written ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Undefined when the text is nested too deeply. */
function countWrittenKeys(text: string): number | undefined {
  let keys = 0;
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const char = text.charCodeAt(at);
    if (char === QUOTE) {
      for (at++; at < text.length && text.charCodeAt(at) !== QUOTE; at++) if (text.charCodeAt(at) === BACKSLASH) at++;
    } else if (char === COLON) keys++;
    else if (char === CLOSE_LIST || char === CLOSE_OBJECT) depth--;
    else if ((char === OPEN_LIST || char === OPEN_OBJECT) && ++depth > FILE_LIMITS.nesting) return undefined;
  }
  return keys;
}

function countKeys(value: unknown): number {
  if (typeof value !== "object" || value === null) return 0;
  const members = Array.isArray(value) ? value : Object.values(value);
  let keys = members === value ? 0 : members.length;
  for (const member of members) keys += countKeys(member);
  return keys;
}
