// An explanation before it is printed. `explain` writes it as text, and the HTML page as links.

import type { Step } from "./outline.ts";
import { maskWords } from "./words.ts";

/** Our own words, or something that is shown in a way of its own. */
export type Phrase =
  | string
  | { readonly pass: string }
  | { readonly resource: string }
  | { readonly step: Step; readonly label: string }
  /** Any other text of the user's. */
  | { readonly name: string }
  /** Vulkan's enumerants. */
  | { readonly code: string }
  | { readonly term: string };

export type Sentence = readonly Phrase[];

export interface Line {
  readonly text: Sentence;
  readonly details?: readonly Line[];
}

export interface Section {
  readonly heading: string;
  readonly lines: readonly Line[];
}

export interface Note {
  readonly title: Sentence;
  readonly summary: Sentence;
  /** One with no lines is not shown. */
  readonly sections: readonly Section[];
}

export function say(words: TemplateStringsArray, ...values: (Phrase | Sentence | number)[]): Sentence {
  const phrases: Phrase[] = [];
  words.forEach((word, index) => {
    const value = values[index] ?? "";
    if (word) phrases.push(word);
    if (Array.isArray(value)) for (const phrase of value) phrases.push(phrase);
    else if (value !== "") phrases.push(typeof value === "number" ? String(value) : (value as Phrase));
  });
  return phrases;
}

export function line(words: TemplateStringsArray, ...values: (Phrase | Sentence | number)[]): Line {
  return { text: say(words, ...values) };
}

export function joined(items: readonly (Phrase | Sentence)[], separator = ", "): Sentence {
  return items.flatMap((item, index) => say`${index > 0 ? separator : ""}${item}`);
}

export function mask(names: readonly string[]): Phrase {
  return { code: maskWords(names) };
}

/** `showName` gets each piece of the user's own text. */
export function plainText(sentence: Sentence, showName = (name: string): string => name): string {
  const text = (phrase: Phrase): string => {
    if (typeof phrase === "string") return phrase;
    if ("step" in phrase) return phrase.label;
    if ("code" in phrase) return phrase.code;
    if ("term" in phrase) return phrase.term;
    return showName("pass" in phrase ? phrase.pass : "resource" in phrase ? phrase.resource : phrase.name);
  };
  return sentence.map(text).join("");
}
