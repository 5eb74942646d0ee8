// What the DOT and Mermaid drawings show: the passes, what orders them, and what stands before each.
import type { Submission } from "../../plan/types.ts";
import { printable } from "../terminal.ts";
import { findCriticalPath } from "./critical-path.ts";
import { isTransition, type Outline, type Step } from "./outline.ts";
import { buildPassGraph } from "./pass-graph.ts";
import { count } from "./words.ts";

export type Lane = Submission["queue"] | "culled";

interface Diagram {
  readonly title: string;
  readonly nodes: readonly { readonly id: string; readonly lines: readonly string[]; readonly lane: Lane }[];
  readonly edges: readonly DiagramEdge[];
}

interface DiagramEdge {
  readonly from: string;
  readonly to: string;
  readonly lines: readonly string[];
  readonly crossesQueues: boolean;
  readonly critical: boolean;
}

export const LANE_COLOURS: Record<Lane, { readonly fill: string; readonly stroke: string }> = {
  graphics: { fill: "#dbe7fa", stroke: "#4c86e8" },
  compute: { fill: "#faebd5", stroke: "#e59a2c" },
  transfer: { fill: "#d5f0ee", stroke: "#2fb3a8" },
  "video-decode": { fill: "#ebe4fa", stroke: "#9a78e8" },
  "video-encode": { fill: "#f8e1ed", stroke: "#dd6aa6" },
  host: { fill: "#e7e9ed", stroke: "#8792a6" },
  culled: { fill: "#ffffff", stroke: "#b8bec9" },
};

const MOST_EDGE_LINES = 3;
/** Graphviz refuses a string of 16 KiB, and no drawing has room for one. */
const LONGEST_LINE = 120;

/** Names are only ever labels: an id is made of a pass's number. */
export function diagramOf(outline: Outline): Diagram {
  const { graph, device, passSteps } = outline;
  const passGraph = buildPassGraph(outline);
  const path = findCriticalPath(passGraph).passes;
  const nextOnPath = new Map(path.map((pass, index) => [pass, path[index + 1]]));
  const idOf = (name: string): string => `p${graph.passesByName.get(name)?.index}`;
  const preludes = preludesOf(outline);

  const nodes = graph.passes.map(({ name, flag }) => {
    const lane: Lane = passSteps.get(name)?.queue ?? "culled";
    const place = lane === "culled" || lane === "host" ? lane : `${lane} queue`;
    const lines = [name, flag < 0 ? place : `${place}, when ${graph.flags[flag]}`, ...(preludes.get(name) ?? [])];
    return { id: idOf(name), lines: lines.map(labelLine), lane };
  });
  const edges = passGraph.mapEdges((_key, { resources, after }, _source, _target, from, to): DiagramEdge => {
    const causes = after ? ["(after)", ...resources] : resources;
    const shown = causes.length > MOST_EDGE_LINES ? MOST_EDGE_LINES - 1 : causes.length;
    const rest = shown < causes.length ? [`and ${causes.length - shown} more`] : [];
    return {
      from: idOf(from.name),
      to: idOf(to.name),
      lines: [...causes.slice(0, shown), ...rest].map(labelLine),
      crossesQueues: from.queue !== to.queue,
      critical: nextOnPath.get(from) === to,
    };
  });
  return { title: labelLine(`${graph.name} on ${device.name}`), nodes, edges };
}

function labelLine(text: string): string {
  const characters = [...printable(text)];
  return characters.slice(0, LONGEST_LINE).join("") + (characters.length > LONGEST_LINE ? "…" : "");
}

/** By pass name: the waits and barriers since its queue's previous pass, in words. */
function preludesOf({ steps }: Outline): Map<string, string[]> {
  const preludes = new Map<string, string[]>();
  const pending = new Map<Lane, Step[]>();
  for (const step of steps) {
    const before = pending.get(step.queue) ?? [];
    if (step.kind === "pass") preludes.set(step.pass.name, before.flatMap(preludeLine));
    pending.set(step.queue, step.kind === "pass" ? [] : [...before, step]);
  }
  return preludes;
}

function preludeLine(step: Step): string[] {
  if (step.kind === "wait") return [`after a wait for ${step.operation.semaphore}`];
  if (step.kind !== "barrier" && step.kind !== "wait-events") return [];
  const transitions = step.entries.filter(isTransition).length;
  return [`after barrier ${step.number}${transitions > 0 ? ` (${count(transitions, "transition")})` : ""}`];
}
