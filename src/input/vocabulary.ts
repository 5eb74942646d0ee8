import { quote } from "./input-error.ts";
import { suggest } from "./suggest.ts";

const VENDOR = /_(KHR|EXT|NV|ARM|QCOM|HUAWEI|AMDX|IMG)$/;

/**
 * A closed set of words, read as people write them: in any case, with - or _, and for Vulkan's enumerants
 * with or without the prefix, _BIT and the vendor suffix.
 */
export class Vocabulary<Word extends string> {
  private readonly exact: ReadonlySet<unknown>;
  private spellings: Map<string, Word> | undefined;

  constructor(
    /** What one word is, for messages: "format". */
    readonly noun: string,
    readonly words: readonly Word[],
    /** Matches the Vulkan prefix that a word may carry, in upper case. */
    private readonly prefix?: RegExp,
    private readonly aliases: Readonly<Record<string, string>> = {},
  ) {
    this.exact = new Set(words);
  }

  find(text: unknown): Word | undefined {
    if (this.exact.has(text)) return text as Word;
    if (typeof text !== "string") return undefined;
    this.spellings ??= this.indexSpellings();
    const spelling = this.simplify(text);
    return this.spellings.get(spelling) ?? this.spellings.get(spelling.replace(VENDOR, ""));
  }

  /** Says why `find` found nothing. */
  complaint(text: unknown): string {
    if (text === undefined) return `the ${this.noun} is missing.${suggest(text, this.words)}`;
    const bare = typeof text === "string" && this.prefix ? this.simplify(text) : text;
    return `${quote(text)} is not a known ${this.noun}.${suggest(bare, this.words)}`;
  }

  private simplify(text: string): string {
    const upper = text.trim().toUpperCase().replaceAll("-", "_");
    return this.prefix ? upper.replace(this.prefix, "").replace(/_BIT(?=_[A-Z]+$|$)/, "") : upper;
  }

  private indexSpellings(): Map<string, Word> {
    const named = this.words.map((word): [string, Word] => [this.simplify(word), word]);
    for (const [alias, word] of Object.entries(this.aliases)) {
      if (this.exact.has(word)) named.unshift([this.simplify(alias), word as Word]);
    }
    return new Map([...named.map(([name, word]): [string, Word] => [name.replace(VENDOR, ""), word]), ...named]);
  }
}
