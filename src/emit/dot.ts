import type { Device } from "../device/types.ts";
import type { ResolvedGraph } from "../graph/model.ts";
import type { Reasons } from "../plan/reasons.ts";
import type { Plan } from "../plan/types.ts";
import { diagramOf, LANE_COLOURS } from "./story/diagram.ts";
import { outlinePlan } from "./story/outline.ts";

/** The passes and what orders them, for Graphviz. */
export function emitDot(graph: ResolvedGraph, plan: Plan, device: Device, reasons: Reasons): string {
  const { title, nodes, edges } = diagramOf(outlinePlan(graph, plan, device, reasons));
  const statements = [
    `graph [label=${label([title])}, labelloc=t, fontname=Helvetica, fontsize=16, ranksep=0.3]`,
    `node [shape=box, style="rounded,filled", fontname=Helvetica, fontsize=12, margin="0.15,0.07"]`,
    `edge [color="#8792a6", fontcolor="#4a5365", fontname=Helvetica, fontsize=9, arrowsize=0.7]`,
    ...nodes.map(({ id, lines, lane }) => {
      const { fill, stroke } = LANE_COLOURS[lane];
      const culled = lane === "culled" ? `, style="rounded,dashed"` : "";
      return `${id} [label=${nodeLabel(lines)}, fillcolor="${fill}", color="${stroke}"${culled}]`;
    }),
    ...edges.map(({ from, to, lines, crossesQueues, critical }) => {
      const style = `${crossesQueues ? ", style=dashed" : ""}${critical ? `, color="#1b2130", penwidth=2, weight=4` : ""}`;
      return `${from} -> ${to} [label=${label(lines)}${style}]`;
    }),
  ];
  return `digraph {\n${statements.map((statement) => `  ${statement};\n`).join("")}}\n`;
}

function nodeLabel([name, ...facts]: readonly string[]): string {
  return `<<b>${escaped(name)}</b><br/><font point-size="9">${facts.map(escaped).join("<br/>")}</font>>`;
}

/** The spaces keep the text off its edge. */
function label(lines: readonly string[]): string {
  return `<${lines.map((line) => ` ${escaped(line)} `).join("<br/>")}>`;
}

/** These labels are XML, which has no U+FFFE or U+FFFF, and Graphviz expands codes such as \N in them too. */
function escaped(text: string): string {
  const codes: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", "]": "&#93;", "\\": "\\\\" };
  return text.replace(/[&<>\]\\\ufffe\uffff]/g, (char) => codes[char] ?? "\ufffd");
}
