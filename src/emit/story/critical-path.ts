import { topologicalSort } from "graphology-dag";
import { line, type Section, say } from "./note.ts";
import type { DependencyGraph, PassNode } from "./pass-graph.ts";
import { count, timeWords } from "./words.ts";

/** The costliest chain of dependent passes: no number of queues finishes the frame sooner. */
export interface CriticalPath {
  readonly passes: readonly PassNode[];
  readonly microseconds: number;
  /** By pass name: how much longer it could take before the path grew. */
  readonly slack: ReadonlyMap<string, number>;
}

export function findCriticalPath(graph: DependencyGraph): CriticalPath {
  const order = topologicalSort(graph);
  const upTo = longestChains(graph, order, (key) => graph.inNeighbors(key));
  const onFrom = longestChains(graph, order.toReversed(), (key) => graph.outNeighbors(key));

  const passes: PassNode[] = [];
  const start = longest(
    order.filter((key) => graph.inDegree(key) === 0),
    onFrom,
  );
  for (let key = start; key !== undefined; key = longest(graph.outNeighbors(key), onFrom)) {
    passes.push(graph.getNodeAttributes(key));
  }
  const microseconds = lengthAt(start, onFrom);
  const slack = graph.mapNodes((key, pass): [string, number] => {
    const through = lengthAt(key, upTo) + lengthAt(key, onFrom) - pass.microseconds;
    return [pass.name, Math.max(0, microseconds - through)];
  });
  return { passes, microseconds, slack: new Map(slack) };
}

export function criticalPathSection({ passes, microseconds }: CriticalPath): Section {
  return {
    heading: "Critical path (estimated)",
    lines: [
      {
        text: say`${timeWords(microseconds)} through ${count(passes.length, "pass", "passes")}`,
        details: passes.map((pass) => line`${{ pass: pass.name }} ${timeWords(pass.microseconds)}`),
      },
    ],
  };
}

type Lengths = ReadonlyMap<string, number>;

/** For each pass, the cost of the longest chain that ends with it when the graph is walked in this order. */
function longestChains(graph: DependencyGraph, order: readonly string[], behind: (key: string) => string[]): Lengths {
  const lengths = new Map<string, number>();
  for (const key of order) {
    lengths.set(key, lengthAt(longest(behind(key), lengths), lengths) + graph.getNodeAttribute(key, "microseconds"));
  }
  return lengths;
}

function longest(keys: readonly string[], lengths: Lengths): string | undefined {
  return keys.reduce((best, key) => (lengthAt(key, lengths) > lengthAt(best, lengths) ? key : best), keys[0]);
}

function lengthAt(key: string | undefined, lengths: Lengths): number {
  return key === undefined ? 0 : (lengths.get(key) ?? 0);
}
