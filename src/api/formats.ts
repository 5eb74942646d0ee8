import { InputError } from "../input/input-error.ts";
import { Vocabulary } from "../input/vocabulary.ts";

/** Each output format, with the file extensions that stand for it. */
export const FORMAT_EXTENSIONS = {
  text: [".txt"],
  json: [".json"],
  c: [".h", ".hpp", ".c"],
  dot: [".dot", ".gv"],
  mermaid: [".mmd", ".mermaid"],
  html: [".html", ".htm"],
} as const;

export type OutputFormat = keyof typeof FORMAT_EXTENSIONS;

export const OUTPUT_FORMATS = new Vocabulary("output format", Object.keys(FORMAT_EXTENSIONS) as OutputFormat[]);

export function readFormat(given: unknown): OutputFormat {
  const format = OUTPUT_FORMATS.find(given);
  if (!format) throw new InputError("options", ["format"], OUTPUT_FORMATS.complaint(given));
  return format;
}
