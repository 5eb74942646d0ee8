// Pieces of zod schemas that complain in our words.
import { z } from "zod";
import { quote } from "./input-error.ts";
import { suggest } from "./suggest.ts";
import type { Vocabulary } from "./vocabulary.ts";

/** One word of a vocabulary, in any spelling that it knows. */
export function word<Word extends string>(vocabulary: Vocabulary<Word>) {
  const exact = z.enum(vocabulary.words as [Word, ...Word[]], { error: ({ input }) => vocabulary.complaint(input) });
  return z.preprocess((text) => vocabulary.find(text) ?? text, exact);
}

/** An object that refuses unknown keys, and suggests the nearest known one. */
export function fields<Shape extends z.ZodRawShape>(shape: Shape) {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `${quote(issue.keys[0])} is not a known field here.${suggest(issue.keys[0], Object.keys(shape))}`
        : undefined,
  });
}
