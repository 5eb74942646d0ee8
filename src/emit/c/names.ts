// Users' text as C identifiers and string literals.
import type { ResolvedGraph } from "../../graph/model.ts";
import { InputError, quote } from "../../input/input-error.ts";

const LONGEST_STEM = 48;

/** Vulkan's prefix, and that of the code which all headers share. */
const RESERVED = /^(pg|vk)(_|$)/i;

/** Never a leading or doubled underscore: C and C++ reserve those. */
function stemOf(text: string): string {
  const words = text.replace(/([a-z0-9])([A-Z])/g, "$1 $2").replace(/[^A-Za-z0-9]+/g, "_");
  return words.replace(/^_/, "").slice(0, LONGEST_STEM).replace(/_$/, "").toUpperCase();
}

/** Names that come to one stem are numbered in order, around those that have that number by themselves. */
function identifiers(head: string, names: readonly string[]): string[] {
  const stems = names.map((name) => stemOf(name) || "UNNAMED");
  const taken = new Set(stems);
  const numbers = new Map<string, number>();
  return stems.map((stem) => {
    let number = (numbers.get(stem) ?? 0) + 1;
    while (number > 1 && taken.has(`${stem}_${number}`)) number++;
    numbers.set(stem, number);
    return number === 1 ? `${head}_${stem}` : `${head}_${stem}_${number}`;
  });
}

/** The identifiers of one header. The lists are parallel to the graph's. */
export interface Names {
  readonly prefix: string;
  readonly upper: string;
  readonly resources: readonly string[];
  readonly passes: readonly string[];
  readonly flags: readonly string[];
}

export function nameEverything(graph: ResolvedGraph, chosen: string | undefined): Names {
  const usable = (text: unknown): text is string =>
    typeof text === "string" && /^[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*$/.test(text) && !RESERVED.test(text);
  if (chosen !== undefined && !usable(chosen)) {
    const rule = `letters and digits, a letter first, with single underscores between words, and not "pg" or "vk"`;
    throw new InputError("options", ["prefix"], `${quote(chosen)} cannot be a prefix. Use ${rule}.`);
  }
  const stem = stemOf(graph.name).toLowerCase();
  const prefix = chosen ?? ([stem, `graph_${stem}`].find(usable) || "graph");
  const upper = prefix.toUpperCase();
  const named = (things: readonly { name: string }[]): string[] => things.map(({ name }) => name);
  return {
    prefix,
    upper,
    resources: identifiers(`${upper}_RESOURCE`, named(graph.resources)),
    passes: identifiers(`${upper}_PASS`, named(graph.passes)),
    flags: identifiers(`${upper}_FLAG`, graph.flags),
  };
}

/** UTF-8 in octal escapes, which end after three digits as hex ones do not. A "?" could begin a trigraph. */
export function stringLiteral(text: string): string {
  const spell = (byte: number): string => {
    const char = String.fromCharCode(byte);
    if (`"\\?`.includes(char)) return `\\${char}`;
    return byte >= 0x20 && byte < 0x7f ? char : `\\${byte.toString(8).padStart(3, "0")}`;
  };
  return `"${Array.from(new TextEncoder().encode(text), spell).join("")}"`;
}

/** The runtime's name for one of the graph's words: "video-decode" is PG_VIDEO_DECODE. */
export function runtimeWord(word: string, head = "PG"): string {
  return `${head}_${word.toUpperCase().replaceAll("-", "_")}`;
}
