import {
  type Alias,
  Composer,
  type CST,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  type ParsedNode,
  Parser,
  type YAMLMap,
} from "yaml";
import { sizeWords } from "../../emit/story/words.ts";
import { isFields } from "../../graph/fields.ts";
import type { Path } from "../../input/input-error.ts";
import { Failure } from "../failure.ts";
import type { Place } from "../place.ts";
import { FILE_LIMITS, TOO_DEEP } from "./limits.ts";
import { type Document, duplicateKey, failAt, type Source } from "./source.ts";

export function parseYaml(original: Source): Document {
  const { file } = original;
  if (original.text.length > FILE_LIMITS.yamlBytes) {
    throw new Failure(`a YAML file can be at most ${sizeWords(FILE_LIMITS.yamlBytes)}. Use JSON.`, { file });
  }
  // YAML counts a lone CR as a line break, and the parser does not.
  const source = { file, text: original.text.replace(/\r(?!\n)/g, "\n") };
  // Keys are compared in `Values`: the parser's own check is quadratic.
  const composer = new Composer({ uniqueKeys: false, schema: "core", version: "1.2" });
  const documents = [...composer.compose(tokensOf(source), true, source.text.length)];
  for (const { errors, warnings } of documents) {
    const fault = errors[0] ?? warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
    if (fault)
      failAt(
        source,
        fault.pos[0],
        `this is not valid YAML. ${fault.message.replace(/\.$/, "")}.`,
        fault.pos[1] - fault.pos[0],
      );
  }
  const [root = null, second] = documents.map(({ contents }) => contents).filter((node) => !isNothing(node));
  if (second) failAt(source, second.range[0], "a second YAML document starts here. A file holds one.");
  return { file, value: new Values(source).of(root), locate: async (path) => locate(source, root, path) };
}

function isNothing(node: ParsedNode | null): boolean {
  return node === null || (isScalar(node) && node.value === null);
}

/** Parses, and stops as soon as the nesting is too deep. */
function* tokensOf(source: Source): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(source.text)) {
    const { offset } = parser;
    yield* parser.next(lexeme);
    // The stack also holds the document, and a scalar that is being read.
    if (parser.stack.length > FILE_LIMITS.nesting + 2) failAt(source, offset, TOO_DEEP);
  }
  yield* parser.end();
}

/** A key is a name, whatever it looks like: `1.0` and `null` stay as they were written. */
function keyOf(node: ParsedNode | null): string | undefined {
  return isScalar(node) ? node.source : undefined;
}

/** Turns nodes into plain data, with aliases and merge keys, and counts what the aliases stand for. */
class Values {
  private readonly anchors = new Map<string, { value: unknown; size: number }>();
  private made = 0;
  private aliased = 0;

  constructor(private readonly source: Source) {}

  of(node: ParsedNode | null): unknown {
    if (node === null) return null;
    if (isAlias(node)) return this.ofAlias(node);
    const before = this.made++;
    const value = isMap(node) ? this.ofMap(node) : isSeq(node) ? node.items.map((item) => this.of(item)) : node.value;
    if (node.anchor) this.anchors.set(node.anchor, { value, size: this.made - before });
    return value;
  }

  private ofAlias(alias: Alias.Parsed): unknown {
    const { value, size } = this.anchors.get(alias.source) ?? this.fail(alias, "no earlier value has this anchor.");
    this.made += size;
    this.aliased += size;
    const most = FILE_LIMITS.aliasedValues;
    return this.aliased > most ? this.fail(alias, `a file's aliases can stand for at most ${most} values.`) : value;
  }

  private ofMap(map: YAMLMap.Parsed): object {
    const offsets = new Map<string, number>();
    const own: [string, unknown][] = [];
    let merged: [string, unknown][] = [];
    for (const pair of map.items) {
      const key = keyOf(pair.key) ?? this.fail(pair.key ?? map, "a key must be plain text.");
      const first = offsets.get(key);
      if (first !== undefined) this.fail(pair.key, duplicateKey(this.source, key, first));
      offsets.set(key, pair.key.range[0]);
      this.of(pair.key);
      const value = this.of(pair.value);
      if (key !== "<<" || (isScalar(pair.key) && pair.key.type !== "PLAIN")) own.push([key, value]);
      else merged = this.entriesToMerge(pair.key, value);
    }
    return Object.fromEntries([...merged, ...own]);
  }

  /** Of several merged objects, the earlier wins. */
  private entriesToMerge(key: ParsedNode, value: unknown): [string, unknown][] {
    return [value]
      .flat()
      .reverse()
      .flatMap((part) => (isFields(part) ? Object.entries(part) : this.fail(key, "<< can merge only objects.")));
  }

  private fail({ range: [start, end] }: ParsedNode, message: string): never {
    failAt(this.source, start, message, end - start);
  }
}

function locate(source: Source, root: ParsedNode | null, path: Path): Place {
  let node = root;
  let [offset, end] = root?.range ?? [0, 0];
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => keyOf(key) === step) : undefined;
    const first = pair?.key ?? (isSeq(node) ? node.items[Number(step)] : undefined);
    if (!first) break;
    node = pair ? pair.value : first;
    [offset, end] = [first.range[0], (node ?? first).range[1]];
  }
  return { ...source, offset, length: end - offset };
}
