import { Failure } from "../failure.ts";
import { failAt, type Source } from "./source.ts";

/**
 * How a file's first bytes tell its encoding: by a byte-order mark, or by the zeros around a first ASCII character.
 * Undefined is any byte. This is the table of YAML 1.2, section 5.2.
 */
const SIGNATURES: readonly [encoding: string, start: readonly (number | undefined)[]][] = [
  ["UTF-32", [0, 0]],
  ["UTF-32", [0xff, 0xfe, 0, 0]],
  ["UTF-32", [undefined, 0, 0, 0]],
  ["UTF-16BE", [0xfe, 0xff]],
  ["UTF-16BE", [0]],
  ["UTF-16LE", [0xff, 0xfe]],
  ["UTF-16LE", [undefined, 0]],
];

const REPLACEMENT = "\ufffd";

/** Reads UTF-8 or UTF-16. A legacy code page cannot be told from its bytes, so it is refused and not guessed. */
export function decode(file: string, bytes: Uint8Array): Source {
  const [encoding = "UTF-8"] =
    SIGNATURES.find(([, start]) => start.every((byte, index) => byte === undefined || byte === bytes[index])) ?? [];
  if (encoding === "UTF-32") throw new Failure("this is UTF-32, or not text at all. Save it as UTF-8.", { file });
  const source = { file, text: new TextDecoder(encoding).decode(bytes).replace(/^\ufeff+/, "") };
  const damaged = source.text.indexOf(REPLACEMENT);
  if (damaged >= 0 && !isValid(bytes, encoding)) {
    failAt(source, damaged, `this is not ${encoding}: it may be in a legacy code page. Save the file as UTF-8.`);
  }
  return source;
}

function isValid(bytes: Uint8Array, encoding: string): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}
