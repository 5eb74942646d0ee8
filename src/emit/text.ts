// A plan as a frame's timeline, queue by queue, with the default layouts on top.

import { QUEUE_NAMES } from "../device/types.ts";
import type { ResolvedGraph, ResolvedResource } from "../graph/model.ts";
import { commandsIn } from "../plan/parts.ts";
import { rangeIn } from "../plan/ranges.ts";
import type { Plan, PlannedResource, Stats, Submission } from "../plan/types.ts";
import { count, rangeWords, sizeWords } from "./story/words.ts";
import { type Paint, PLAIN, printable, tabulate } from "./terminal.ts";
import { Timeline } from "./text-timeline.ts";

export function emitText(graph: ResolvedGraph, plan: Plan, paint: Paint = PLAIN): string {
  const section = (title: string, lines: readonly string[]): string =>
    lines.length > 0 ? `${paint("bold", title)}\n  ${lines.join("\n  ")}\n` : "";
  const byQueue = (title: string, submissions: readonly Submission[]): string[] =>
    [...QUEUE_NAMES, "host"].map((queue) =>
      section(`${title}: ${queue}`, new Timeline(graph, paint).ofQueue(queue, submissions)),
    );
  const passes = count(graph.passes.length - plan.stats.culledPasses, "pass", "passes");
  return [
    `${paint("bold", printable(graph.name))}: ${passes} on ${printable(plan.device)}\n`,
    section("Default layouts", defaultLines(graph, plan, paint)),
    ...byQueue("Setup, once", plan.setup),
    ...byQueue("Each frame", plan.submissions),
    section("Culled", culledPasses(graph, plan)),
    section("Totals for a frame", totals(plan.stats)),
  ]
    .filter((part) => part !== "")
    .join("\n");
}

/** Images come first, since only they have layouts. */
function defaultLines(graph: ResolvedGraph, { resources }: Plan, paint: Paint): string[] {
  const planned = graph.resources.filter(({ name }) => Object.hasOwn(resources, name));
  const imagesFirst = planned.toSorted((a, b) => Number(!a.format) - Number(!b.format));
  const rows = imagesFirst.flatMap((resource) => {
    const { defaults, sharingMode } = resources[resource.name];
    return (defaults?.length ? defaults : [{}]).map((entry, index) => [
      printable(resource.name) + rangeWords(resource, rangeIn(resource, entry)),
      entry.layout ? paint("cyan", entry.layout) : paint("dim", resource.type),
      sharingMode === "CONCURRENT" ? "concurrent" : (entry.queue ?? ""),
      paint("dim", index === 0 ? lifeWords(resource, resources[resource.name]) : ""),
    ]);
  });
  return tabulate(rows);
}

function lifeWords({ lifetime, history }: ResolvedResource, { memory }: PlannedResource): string {
  if (memory) return `${lifetime}, ${sizeWords(memory.size)} at ${sizeWords(memory.offset)} in heap ${memory.heap}`;
  return history > 0 ? `${lifetime}, ${history + 1} copies` : lifetime;
}

function culledPasses(graph: ResolvedGraph, { submissions }: Plan): string[] {
  const commands = commandsIn(submissions);
  const kept = new Set(commands.map((command) => command.op === "pass" && command.name));
  return graph.passes.filter(({ name }) => !kept.has(name)).map(({ name }) => printable(name));
}

function totals(stats: Stats): string[] {
  const { transientBytes, unaliasedBytes } = stats;
  const counts = [
    `${count(stats.barrierCommands, "barrier command")} with ${count(stats.barriers, "barrier")}`,
    count(stats.transitions, "transition"),
    count(stats.ownershipTransfers, "ownership transfer"),
    count(stats.semaphoreWaits, "semaphore wait"),
  ];
  const saving = transientBytes < unaliasedBytes ? ` (${sizeWords(unaliasedBytes)} without aliasing)` : "";
  const memory = transientBytes > 0 ? [`about ${sizeWords(transientBytes)} of transient memory${saving}`] : [];
  return [counts.join(", "), ...memory];
}
