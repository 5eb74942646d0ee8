import { DirectedGraph } from "graphology";
import { passMicroseconds } from "../../graph/estimates.ts";
import type { ResolvedPass, ResolvedUse } from "../../graph/model.ts";
import { usesOverlap } from "../../graph/use-pairs.ts";
import type { PassKind } from "../../graph/words.ts";
import type { Submission } from "../../plan/types.ts";
import type { Outline } from "./outline.ts";

export type PassNode = {
  name: string;
  kind: PassKind;
  /** Where the plan runs it. */
  queue: Submission["queue"];
  /** Its `cost`, or else an estimate from the bytes that it uses. */
  microseconds: number;
};

export type DependencyEdge = {
  /** The resources that order the two passes. */
  resources: string[];
  /** Whether an `after` orders them. */
  after: boolean;
};

/** The passes that were kept, under the keys `pass:NAME`. An edge runs from a pass to one that must follow it. */
export type DependencyGraph = DirectedGraph<PassNode, DependencyEdge>;

/** graphology keeps neighbours in plain objects, where a bare `__proto__` or `constructor` would go astray. */
function passKey(name: string): string {
  return `pass:${name}`;
}

export function buildPassGraph({ graph: { passesByName }, passSteps, device, reasons }: Outline): DependencyGraph {
  const graph: DependencyGraph = new DirectedGraph({ allowSelfLoops: false });
  for (const [name, { pass, queue }] of passSteps) {
    graph.addNode(passKey(name), { name, kind: pass.kind.name, queue, microseconds: passMicroseconds(pass, device) });
  }
  for (const { from, to, resource } of reasons.dependencies) {
    if (graph.hasEdge(passKey(from), passKey(to))) continue;
    const [earlier, later] = [from, to].map((name) => passesByName.get(name) as ResolvedPass);
    const resources = [...new Set([resource ?? [], contestedBy(earlier, later)].flat())];
    // graphology's own edge keys are random.
    graph.addEdgeWithKey(graph.size, passKey(from), passKey(to), { resources, after: later.after.includes(earlier) });
  }
  return graph;
}

/** The compiler needs only one cause for each edge, and a reader wants them all. */
function contestedBy(earlier: ResolvedPass, later: ResolvedPass): string[] {
  const clash = (a: ResolvedUse, b: ResolvedUse): boolean => (a.usage.writes || b.usage.writes) && usesOverlap(a, b);
  return later.uses
    .filter((use) => earlier.uses.some((other) => clash(use, other)))
    .map(({ resource }) => resource.name);
}
