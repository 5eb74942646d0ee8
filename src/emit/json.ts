import { printable } from "./terminal.ts";

const LINE_WIDTH = 120;

/** JSON that reads and diffs well: what fits on a line stays on one. The same value gives the same bytes. */
export function emitJson(value: unknown): string {
  return `${block(value, "", 0)}\n`;
}

/** `taken` is how much of the line the value's key has used. */
function block(value: unknown, indent: string, taken: number): string {
  if (typeof value !== "object" || value === null) return scalar(value);
  const line = inline(value, LINE_WIDTH - indent.length - taken - 1);
  if (line !== undefined) return line;
  const inner = `${indent}  `;
  const lines = membersOf(value).map(([label, member]) => inner + label + block(member, inner, label.length));
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  return lines.length > 0 ? `${open}\n${lines.join(",\n")}\n${indent}${close}` : open + close;
}

/** The value on one line, or undefined as soon as that would take more than `room`. */
function inline(value: unknown, room: number): string | undefined {
  if (typeof value !== "object" || value === null) return scalar(value);
  if (Array.isArray(value) && value.length > room) return undefined;
  let text = "";
  for (const [label, member] of membersOf(value)) {
    const part = inline(member, room - text.length - label.length);
    if (part === undefined) return undefined;
    text += (text && ", ") + label + part;
    if (text.length + 4 > room) return undefined;
  }
  if (Array.isArray(value)) return `[${text}]`;
  return text ? `{ ${text} }` : "{}";
}

function membersOf(value: object): [label: string, member: unknown][] {
  if (Array.isArray(value)) return value.map((item) => ["", item]);
  return Object.entries(value)
    .filter(([, member]) => member !== undefined)
    .map(([key, member]) => [`${scalar(key)}: `, member]);
}

/** JSON often ends up in a terminal, so it also escapes what JSON.stringify leaves raw. */
function scalar(value: unknown): string {
  return printable(JSON.stringify(value) ?? "null");
}
