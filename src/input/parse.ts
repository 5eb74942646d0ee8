import type { z } from "zod";
import { InputError, type InputKind, type Path, quote } from "./input-error.ts";

/** Runs a schema, and turns its first complaint into an InputError. A misspelt key explains the rest, so it leads. */
export function parse<Schema extends z.ZodType>(
  input: InputKind,
  schema: Schema,
  value: unknown,
  at: Path = [],
): z.output<Schema> {
  const result = schema.safeParse(value, { error: complain });
  if (result.success) return result.data;
  const { issues } = result.error;
  const issue =
    issues.find(({ path }) => path[0] === "version") ??
    issues.find(({ code }) => code === "unrecognized_keys") ??
    issues[0];
  const key = issue.code === "unrecognized_keys" ? [issue.keys[0]] : [];
  throw new InputError(input, [...at, ...(issue.path as Path), ...key], issue.message);
}

const NOUNS: Readonly<Record<string, string>> = {
  array: "a list",
  object: "an object",
  record: "an object",
  string: "some text",
  boolean: "true or false",
  number: "a whole number",
  int: "a whole number",
};

function complain(issue: z.core.$ZodRawIssue): string | undefined {
  const expect = (what: string): string =>
    issue.input === undefined ? `missing. Expected ${what}.` : `expected ${what}, found ${quote(issue.input)}.`;
  switch (issue.code) {
    case "invalid_type":
      return expect(NOUNS[issue.expected] ?? issue.expected);
    case "invalid_value":
      return expect(issue.values.map(quote).join(" or "));
    case "too_small":
      return typeof issue.input === "number" ? expect(`${issue.minimum} or more`) : "it cannot be empty.";
    case "too_big":
      return Array.isArray(issue.input)
        ? `a list here holds at most ${issue.maximum} items.`
        : expect(`${issue.maximum} or less`);
    default:
      return undefined;
  }
}
