import { type Path, quote } from "../../input/input-error.ts";
import { Failure } from "../failure.ts";
import { type Place, positionOf } from "../place.ts";

/** A file's text, with the name that messages give it. */
export interface Source {
  readonly file: string;
  readonly text: string;
}

/** A graph, plan or device file that has been parsed, and not yet validated. */
export interface Document {
  readonly file: string;
  readonly value: unknown;
  /** What a module exports as `kernels`. */
  readonly kernels?: unknown;
  /** Where a value stands, or the nearest value around it when it is missing. */
  locate(path: Path): Promise<Place>;
}

export function failAt(source: Source, offset: number, message: string, length = 1): never {
  throw new Failure(message, { ...source, offset, length });
}

export function duplicateKey({ text }: Source, key: string, firstOffset: number): string {
  return `the key ${quote(key)} is here twice. The first is on line ${positionOf(text, firstOffset).line}.`;
}
