import type { Place } from "../place.ts";

/** Names are compared exactly, so text that looks right can be wrong. Says so when that may explain an error. */
export function lookalikeAt({ text = "", offset = 0, length = 1 }: Place): string | undefined {
  const [spot] = text.slice(offset, offset + length).split(/[\r\n]/, 1);
  const [odd] = /(?! )[\p{Zs}\p{Cf}\uff01-\uff5e]/u.exec(spot) ?? [];
  if (odd) {
    const code = `U+${odd.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`;
    const plain = odd.normalize("NFKC");
    return `this holds ${code}, which ${plain === odd ? "cannot be seen" : `only looks like "${plain}"`}.`;
  }
  const hasAccents = spot.normalize("NFC") !== spot.normalize("NFD");
  return hasAccents && text !== text.normalize("NFC")
    ? "this file has accents that are characters of their own (NFD). They look the same as joined ones, and do not match them."
    : undefined;
}
