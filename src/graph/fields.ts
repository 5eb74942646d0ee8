// Readers for single values of a graph. They run on every compile, so a path is only built once something is wrong.
import { InputError, type Path, quote } from "../input/input-error.ts";
import { suggest } from "../input/suggest.ts";
import type { Vocabulary } from "../input/vocabulary.ts";

export type Fields = Readonly<Record<string, unknown>>;

/** A broken rule, before it is given its place. */
export interface Fault {
  readonly reason: string;
  readonly vuid?: string;
}

/** Throws with a path from the value being read. Each level above adds its own part through `within`. */
export function fail(path: Path, reason: string, vuid?: string): never {
  throw new InputError("graph", path, reason, vuid);
}

export function within(error: unknown, path: Path, context = ""): unknown {
  if (!(error instanceof InputError)) return error;
  return new InputError("graph", [...path, ...error.path], context + error.reason, error.vuid);
}

export function failType(path: Path, expected: string, value: unknown, vuid?: string): never {
  const reason =
    value === undefined ? `missing. Expected ${expected}.` : `expected ${expected}, found ${quote(value)}.`;
  fail(path, reason, vuid);
}

export function failKey(path: Path, key: string, known: readonly string[]): never {
  fail([...path, key], `${quote(key)} is not a known field here.${suggest(key, known)}`);
}

export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function readFields(value: unknown, path: Path, known: readonly string[]): Fields {
  if (!isFields(value)) failType(path, "an object", value);
  for (const key in value) if (!known.includes(key)) failKey(path, key, known);
  return value;
}

export function readWord<Word extends string>(value: unknown, key: string, words: Vocabulary<Word>): Word {
  return words.find(value) ?? fail([key], words.complaint(value));
}

export function readInteger(value: unknown, key: string, least: number, most = Number.MAX_SAFE_INTEGER): number {
  if (Number.isInteger(value) && (value as number) >= least && (value as number) <= most) return value as number;
  const upper = most === Number.MAX_SAFE_INTEGER ? "up" : `to ${most}`;
  return failType([key], `a whole number from ${least} ${upper}`, value);
}

/** A whole number from 1 up, which `vuid` forbids to be 0. */
export function readCount(value: unknown, key: string, vuid: string | undefined, most?: number): number {
  if (value === 0) failType([key], "a whole number from 1 up", value, vuid);
  return readInteger(value, key, 1, most);
}

export function readSwitch(value: unknown, key: string): boolean {
  if (value === undefined) return false;
  return typeof value === "boolean" ? value : failType([key], "true or false", value);
}

export function readName(value: unknown, key: string): string {
  return typeof value === "string" && value !== "" ? value : failType([key], "some text", value);
}
