import { printable } from "./printable.ts";

/** The way from the top of a document to one value, such as ["passes", 2, "uses", 0, "as"]. */
export type Path = readonly (string | number)[];

export type InputKind = "graph" | "plan" | "device" | "options";

/** A graph, plan, device or option that cannot be used. The message names the place and the cause. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(
    /** Which document `path` leads into. */
    readonly input: InputKind,
    readonly path: Path,
    /** The message without the place. */
    readonly reason: string,
    readonly vuid?: string,
  ) {
    super(`${path.length > 0 ? formatPath(path) : input}: ${reason}${vuid ? ` (${vuid})` : ""}`);
  }
}

/** Something legal that the author should know about. */
export interface Warning {
  readonly code: string;
  readonly message: string;
  /** Into the graph. */
  readonly path: Path;
}

export function formatPath(path: Path): string {
  const step = (key: string | number, index: number): string => {
    if (typeof key === "number") return `[${key}]`;
    return /^[A-Za-z_]\w*$/.test(key) ? `${index > 0 ? "." : ""}${key}` : `[${quote(key)}]`;
  };
  return path.map(step).join("");
}

/** Shows a user's value in a message: quoted, with no control characters, and cut when it is long. */
export function quote(value: unknown): string {
  if (Array.isArray(value)) return "a list";
  if (typeof value === "function") return "a function";
  if (typeof value === "object" && value !== null) return "an object";
  if (typeof value !== "string") return String(value);
  return printable(JSON.stringify(value.length > 120 ? `${value.slice(0, 120)}…` : value));
}
