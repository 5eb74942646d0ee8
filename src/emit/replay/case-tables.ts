// The tables of replay/cases.h, for one plan.

import { groupBy } from "../../collections/multimap.ts";
import { sortedDistinct } from "../../collections/sorted.ts";
import { plannedFamily, standIn } from "../../device/queues.ts";
import { type Device, QUEUE_NAMES, type QueueName } from "../../device/types.ts";
import type { ResolvedResource } from "../../graph/model.ts";
import { commandsIn } from "../../plan/parts.ts";
import type { Plan } from "../../plan/types.ts";
import { type Format, findFormat } from "../../vulkan/formats.ts";
import type { QueueCapability } from "../../vulkan/stages.ts";
import { runtimeWord } from "../c/names.ts";
import { useRow } from "../c/pass-table.ts";
import { rangeRow, row, type Source, Table } from "../c/tables.ts";
import { resourcesInPlan } from "../c/unplanned.ts";
import { arrivalsOf } from "./arrivals.ts";
import { outsideAccesses } from "./outside-accesses.ts";

/** VkQueueFlags. A compute family stands in for a video one. */
const QUEUE_FLAGS: Record<QueueCapability, number> = {
  GRAPHICS: 7,
  COMPUTE: 6,
  TRANSFER: 4,
  VIDEO_DECODE_KHR: 6,
  VIDEO_ENCODE_KHR: 6,
};

export function caseTables(source: Source): string {
  const { graph, plan, device, names, constants } = source;
  const facts = new Table("ResourceFacts", `${names.prefix}_facts`);
  const arrivals = new Table("Arrival", `${names.prefix}_arrivals`);
  const outside = new Table("OutsideAccess", `${names.prefix}_outside`);
  const used = resourcesInPlan(graph, plan);
  const cuts = cutsOfBuffers(source);
  for (const resource of graph.resources) {
    const name = names.resources[resource.index];
    facts.add(factsRow(resource, cuts.get(resource.name) ?? [], source), name);
    if (!used.has(resource)) continue;
    for (const { range, layout } of arrivalsOf(resource, graph, plan)) {
      arrivals.add(row([name, rangeRow(range, constants), constants.one("LAYOUT", layout)]));
    }
    for (const { final, queue, use, layout } of outsideAccesses(resource)) {
      const where = [final, runtimeWord(standIn(queue, device)), runtimeWord(use.pass.kind.name, "PG_KIND")];
      outside.add(row(where, [useRow(use, { layout }, source)]));
    }
  }
  const fields = row(
    [`${names.prefix}_plan`, row(QUEUE_NAMES.map((queue) => needsOf(queue, device))), facts.pointer],
    [arrivals.pointer, arrivals.length, outside.pointer, outside.length],
  );
  const parts = [
    constants.definitions(),
    facts,
    arrivals,
    outside,
    `static const Case ${names.prefix}_case =\n  ${fields};`,
  ];
  return parts.map(String).filter(Boolean).join("\n\n");
}

function needsOf(queue: QueueName, device: Device): number {
  const siblings = QUEUE_NAMES.filter((other) => plannedFamily(other, device) === plannedFamily(queue, device));
  const capabilities = siblings.flatMap((other) => device.queues[other]?.capabilities ?? []);
  return capabilities.reduce((flags, capability) => flags | QUEUE_FLAGS[capability], 0);
}

function bufferBarriers({ setup, submissions }: Plan): { resource: string; offset: number; size: number }[] {
  const commands = commandsIn([...setup, ...submissions]);
  return commands.flatMap((command) => ("buffers" in command ? command.buffers : []));
}

function cutsOfBuffers({ graph, plan }: Source): Map<string, number[]> {
  const wholes = graph.resources.map((resource) => ({ resource, range: resource.whole }));
  const spans = [...wholes, ...graph.uses]
    .filter(({ resource }) => !resource.format)
    .map(({ resource, range }) => ({ resource: resource.name, offset: range.start, size: range.count }));
  const groups = groupBy([...spans, ...bufferBarriers(plan)], ({ resource }) => resource);
  return new Map(
    Array.from(groups, ([name, group]) => [
      name,
      sortedDistinct(group.flatMap(({ offset, size }) => [offset, offset + size])),
    ]),
  );
}

function factsRow(resource: ResolvedResource, cuts: readonly number[], { constants }: Source): string {
  const { format, handover } = resource;
  const planes = (format?.planes ?? []).map(({ compatible, widthDivisor, heightDivisor }) =>
    row([constants.format(findFormat(compatible) as Format), widthDivisor, heightDivisor]),
  );
  const fields = [
    format && `.aspects = ${format.aspects}`,
    format?.numeric.endsWith("INT") && `.numeric = ${format.numeric === "UINT" ? "UNSIGNED" : "SIGNED"}`,
    planes.length > 0 && `.planes = ${row(planes)}`,
    !format && `.cuts = (const VkDeviceSize[])${row([...cuts])}, .cut_count = ${cuts.length}`,
    handover?.initial.layout === "PREINITIALIZED" && ".preinitialized = true",
    handover &&
      (!handover.carriesOver || handover.initial.layout !== handover.final.layout) &&
      ".new_each_frame = true",
  ];
  return row(fields.filter((field) => typeof field === "string"));
}
