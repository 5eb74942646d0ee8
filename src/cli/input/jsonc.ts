// JSON as people write it, with comments and trailing commas, and the places of its values.
import { type Node, parseTree, printParseErrorCode, visit } from "jsonc-parser";
import { type Path, quote } from "../../input/input-error.ts";
import type { Place } from "../place.ts";
import { duplicateKey, failAt, type Source } from "./source.ts";

const OPTIONS = { allowTrailingComma: true };

const FAULTS: Readonly<Record<string, string>> = {
  InvalidNumberFormat: "this is not a number.",
  PropertyNameExpected: "expected a key in double quotes.",
  ValueExpected: "expected a value.",
  ColonExpected: "expected a colon after the key.",
  CommaExpected: "expected a comma before this.",
  CloseBraceExpected: "expected a closing }.",
  CloseBracketExpected: "expected a closing ].",
  EndOfFileExpected: "expected the end of the file: it holds one object, and that has been closed.",
  UnexpectedEndOfComment: "this comment is never closed.",
  UnexpectedEndOfString: "this text has no closing quote.",
  UnexpectedEndOfNumber: "this number is cut short.",
  InvalidUnicode: "\\u needs four hexadecimal digits.",
  InvalidEscapeCharacter: "this text has an unknown escape. Write a backslash as \\\\.",
  InvalidCharacter: "this text holds a raw tab or control character. Write it as an escape, such as \\t.",
};

/** What a stray token was probably meant to be. */
const HINTS: readonly [start: RegExp, hint: string][] = [
  [/^```/, "Remove the Markdown fence around it."],
  [/^-?(NaN|Infinity)$/, "A number must be finite."],
  [/^['\u2018-\u201e`]/, 'Text goes in straight double quotes (").'],
  [/^#/, "A comment starts with //."],
  [/^(true|false|null|none)$/i, "Write true, false and null in lower case."],
  [/^\p{L}/u, "Keys and text go in double quotes."],
];

function complaint(fault: string, token: string): string {
  if (fault !== "InvalidSymbol") return `${token === "" ? "the file ends too soon: " : ""}${FAULTS[fault]}`;
  return `${quote(token)} is not JSON. ${HINTS.find(([start]) => start.test(token))?.[1] ?? ""}`.trimEnd();
}

/** A list or an object that is still open. */
interface Open {
  readonly values: unknown[];
  /** An object's keys, each with its offset. */
  readonly keys: Map<string, number>;
}

export function parseJsonc(source: Source): unknown {
  const top: Open = { values: [], keys: new Map() };
  const stack = [top];
  const add = (value: unknown): void => void stack[stack.length - 1].values.push(value);
  const open = (): void => void stack.push({ values: [], keys: new Map() });
  visit(
    source.text,
    {
      onObjectBegin: open,
      onArrayBegin: open,
      onLiteralValue: add,
      onArrayEnd: () => add((stack.pop() as Open).values),
      onObjectEnd: () => {
        const { keys, values } = stack.pop() as Open;
        add(Object.fromEntries(Array.from(keys.keys(), (key, index) => [key, values[index]])));
      },
      onObjectProperty: (key, offset, length) => {
        const { keys } = stack[stack.length - 1];
        const first = keys.get(key);
        if (first !== undefined) failAt(source, offset, duplicateKey(source, key, first), length);
        keys.set(key, offset);
      },
      onError: (code, offset, length) =>
        failAt(
          source,
          offset,
          complaint(printParseErrorCode(code), source.text.slice(offset, offset + length)),
          length,
        ),
    },
    OPTIONS,
  );
  return top.values[0];
}

const trees = new WeakMap<Source, Node>();

export function locateInJson(source: Source, path: Path): Place {
  let node = trees.get(source) ?? (parseTree(source.text, [], OPTIONS) as Node);
  trees.set(source, node);
  for (const step of path) {
    const { type, children = [] } = node;
    const member =
      type === "array" ? children[Number(step)] : children.find((pair) => pair.children?.[0].value === step);
    if (!member) break;
    node = member.type === "property" ? (member.children as Node[])[1] : member;
  }
  const { offset } = node.parent?.type === "property" ? node.parent : node;
  return { ...source, offset, length: node.offset + node.length - offset };
}
