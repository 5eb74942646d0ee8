import { type Paint, printable, widthOf } from "../../emit/terminal.ts";
import { type Place, positionOf } from "../place.ts";

const TONES = { error: "red", warning: "yellow", advice: "yellow", note: "cyan" } as const;
export type Severity = keyof typeof TONES;

/** How much of a long line is shown on each side of the spot's start. */
const CONTEXT = 70;

/** `file:line:column: severity: message`, as editors expect it, above the line itself. */
export function diagnostic(severity: Severity, message: string, place: Place | undefined, paint: Paint): string {
  const { file = "passgraph", text, offset = 0, length = 1 } = place ?? {};
  const tone = TONES[severity];
  const headline = (where: string): string =>
    `${paint("bold", `${printable(file)}${where}:`)} ${paint(tone, `${severity}:`)} ${printable(message)}\n`;
  if (text === undefined) return headline("");

  const { line, column, lineStart } = positionOf(text, offset);
  const start = Math.max(lineStart, offset - CONTEXT);
  const before = (start > lineStart ? "…" : "") + shown(text.slice(start, offset)).trimStart();
  const [rest] = text.slice(offset, offset + CONTEXT + 1).split(/[\r\n]/);
  const after = shown(rest.slice(0, CONTEXT)) + (rest.length > CONTEXT ? "…" : "");
  const underline = paint(tone, "^".repeat(Math.max(1, widthOf(shown(rest.slice(0, length)).trimEnd()))));
  const gutter = (label: string): string => paint("dim", `  ${label.padStart(String(line).length)} | `);
  const excerpt = `${gutter(String(line))}${before}${after}\n${gutter("")}${" ".repeat(widthOf(before))}${underline}\n`;
  return headline(`:${line}:${column}`) + excerpt;
}

function shown(source: string): string {
  return printable(source.replaceAll("\t", " "));
}
