import { distance } from "fastest-levenshtein";
import { quote } from "./input-error.ts";

const LONGEST_COMPARED = 200;
const LEAST_PREFIX = 5;
const MOST_LISTED = 12;

/** The end of a message about an unknown name: the nearest known one, or a short list of them all. */
export function suggest(given: unknown, known: Iterable<string>): string {
  const names = [...known];
  if (typeof given === "string" && given.length <= LONGEST_COMPARED) {
    let best: string | undefined;
    let bestDistance = Math.max(2, Math.floor(given.length / 3)) + 1;
    for (const name of names) {
      if (Math.abs(name.length - given.length) >= bestDistance) continue;
      const edits = distance(given.toLowerCase(), name.toLowerCase());
      if (edits < bestDistance) [best, bestDistance] = [name, edits];
    }
    best ??=
      given.length >= LEAST_PREFIX
        ? names.find((name) => name.toLowerCase().startsWith(given.toLowerCase()))
        : undefined;
    if (best !== undefined) return ` Did you mean ${quote(best)}?`;
  }
  return names.length > 0 && names.length <= MOST_LISTED ? ` Choose from ${names.map(quote).join(", ")}.` : "";
}
