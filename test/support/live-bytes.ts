import { bytesIn } from "../../src/graph/estimates.ts";
import type { ResolvedGraph } from "../../src/graph/model.ts";
import type { Plan } from "../../src/plan/types.ts";

/** The most transient bytes, with no padding, that are between their first and last use during one pass of the plan. */
export function liveBytesAtPeak(graph: ResolvedGraph, plan: Plan): number {
  const passes = plan.submissions.flatMap(({ commands }) => commands).filter((command) => command.op === "pass");
  const used = passes.map(({ name }) => graph.passesByName.get(name)?.uses.map(({ resource }) => resource) ?? []);
  const live = passes.map(() => 0);
  for (const resource of graph.resources.filter(({ lifetime }) => lifetime === "transient")) {
    const last = used.findLastIndex((resources) => resources.includes(resource));
    const first = used.findIndex((resources) => resources.includes(resource));
    for (let position = Math.max(0, first); position <= last; position++)
      live[position] += bytesIn(resource, resource.whole);
  }
  return Math.max(0, ...live);
}
