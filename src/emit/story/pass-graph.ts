import { DirectedGraph } from "graphology";
import { passMicroseconds } from "../../graph/estimates.ts";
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
export function passKey(name: string): string {
  return `pass:${name}`;
}

export function buildPassGraph({ passSteps, device, reasons }: Outline): DependencyGraph {
  const graph: DependencyGraph = new DirectedGraph({ allowSelfLoops: false });
  for (const [name, { pass, queue }] of passSteps) {
    graph.addNode(passKey(name), { name, kind: pass.kind.name, queue, microseconds: passMicroseconds(pass, device) });
  }
  for (const { from, to, resource } of reasons.dependencies) {
    const [source, target] = [passKey(from), passKey(to)];
    // graphology's own edge keys are random.
    if (!graph.hasEdge(source, target))
      graph.addEdgeWithKey(graph.size, source, target, { resources: [], after: false });
    const edge = graph.getEdgeAttributes(source, target);
    if (resource === undefined) edge.after = true;
    else if (!edge.resources.includes(resource)) edge.resources.push(resource);
  }
  return graph;
}
