import type { Device } from "../device/types.ts";
import type { ResolvedGraph } from "../graph/model.ts";
import type { Reasons } from "../plan/reasons.ts";
import type { Plan } from "../plan/types.ts";
import { diagramOf, LANE_COLOURS, type Lane } from "./story/diagram.ts";
import { outlinePlan } from "./story/outline.ts";

/** The passes and what orders them, as a Mermaid flowchart. */
export function emitMermaid(graph: ResolvedGraph, plan: Plan, device: Device, reasons: Reasons): string {
  const { nodes, edges } = diagramOf(outlinePlan(graph, plan, device, reasons));
  const critical = edges.flatMap((edge, index) => (edge.critical ? index : []));
  const statements = [
    ...nodes.map(({ id, lines, lane }) => `${id}(${label(lines)}):::${className(lane)}`),
    ...edges.map(
      ({ from, to, lines, crossesQueues }) => `${from} ${crossesQueues ? "-.->" : "-->"}|${label(lines)}| ${to}`,
    ),
    ...Array.from(new Set(nodes.map(({ lane }) => lane)), (lane) => {
      const { fill, stroke } = LANE_COLOURS[lane];
      return `classDef ${className(lane)} fill:${fill},stroke:${stroke},color:#1b2130`;
    }),
    ...(critical.length > 0 ? [`linkStyle ${critical.join(",")} stroke-width:3px`] : []),
  ];
  return `flowchart TD\n${statements.map((statement) => `  ${statement}\n`).join("")}`;
}

function className(lane: Lane): string {
  return `on_${lane.replace("-", "_")}`;
}

/** Mermaid finds markup, maths, icons and directives in a label, so all but the plainest characters become codes. */
function label(lines: readonly string[]): string {
  const encode = (line: string): string => line.replace(/[^A-Za-z0-9 ,()]/gu, (char) => `#${char.codePointAt(0)};`);
  // It looks for the $$ of maths and the fa:fa- of icons after it has decoded them.
  return `"${lines
    .map(encode)
    .join("<br>")
    .replace(/#36;(?=#36;)|#58;(?=fa#45;)/g, "$&<wbr>")}"`;
}
