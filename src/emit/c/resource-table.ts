import { groupBy } from "../../collections/multimap.ts";
import { QUEUE_NAMES, type QueueName } from "../../device/types.ts";
import type { ResolvedResource } from "../../graph/model.ts";
import { isConcurrent, plannedResource } from "../../plan/left-out.ts";
import type { PlannedResource } from "../../plan/types.ts";
import type { LayoutName } from "../../vulkan/layouts.ts";
import { Stage } from "../../vulkan/stages.ts";
import { runtimeWord, stringLiteral } from "./names.ts";
import { row, type Source, Table } from "./tables.ts";
import { ordinaryFlags, ordinaryUsage, resourcesInPlan } from "./unplanned.ts";

interface ResourceTables {
  readonly resources: Table;
  readonly placements: Table;
  /** The queues that CONCURRENT resources are shared by. */
  readonly sharers: ReadonlySet<QueueName>;
}

export function resourceTables(source: Source): ResourceTables {
  const { graph, plan, names } = source;
  const used = resourcesInPlan(graph, plan);
  const onHost = new Set(graph.uses.filter(({ stages }) => stages === Stage.HOST).map(({ resource }) => resource));
  const resources = new Table("pg_resource", `${names.prefix}_resources`);
  const sharers = new Set<QueueName>();
  for (const resource of graph.resources) {
    const { name, type, history } = resource;
    const planned = plannedResource(plan, resource);
    const queues = sharersOf(resource, planned, source);
    for (const queue of queues) sharers.add(queue);
    const lifetime = runtimeWord(used.has(resource) ? resource.lifetime : "unused");
    const shared = queues.map((queue) => `1 << ${runtimeWord(queue)}`).join(" | ") || "0";
    const common = [stringLiteral(name), runtimeWord(type), lifetime, history + 1, shared, onHost.has(resource)];
    resources.add(row(common, ...creationFields(resource, planned, used.get(resource) ?? [], source)));
  }
  const transients = graph.resources.filter((resource) => resource.lifetime === "transient" && used.has(resource));
  return { resources, placements: placementTable(transients, source), sharers };
}

function sharersOf(resource: ResolvedResource, planned: PlannedResource, { device }: Source): readonly QueueName[] {
  return isConcurrent(resource, planned) ? (planned.queues ?? QUEUE_NAMES.filter((queue) => device.queues[queue])) : [];
}

function creationFields(
  resource: ResolvedResource,
  planned: PlannedResource,
  layouts: Iterable<LayoutName>,
  { constants }: Source,
): (string | number)[][] {
  const { format, whole, width, height, depth } = resource;
  const needed = planned.usage ?? ordinaryUsage(resource, layouts);
  // One that only the host uses has no usage, which Vulkan refuses (VUID-VkBufferCreateInfo-None-09500).
  const usage = constants.mask(format ? "IMAGE_USAGE" : "BUFFER_USAGE", needed.length > 0 ? needed : ["TRANSFER_SRC"]);
  if (!format) return [[usage, whole.count, "PG_NO_IMAGE"]];
  const flags = planned.flags ?? ordinaryFlags(resource);
  const tiling = resource.linear ? "VK_IMAGE_TILING_LINEAR" : "VK_IMAGE_TILING_OPTIMAL";
  const counts = [whole.mipCount, whole.count, resource.samples, format.planes.length];
  return [
    [usage, 0, constants.mask("CREATE", flags)],
    [`VK_IMAGE_TYPE_${resource.dimensions}D`, constants.format(format), row([width, height, depth]), ...counts],
    [tiling, constants.one("LAYOUT", resource.initialLayout)],
  ];
}

/** Transients with no place in the plan stand in a row, in a heap of their own. */
function placementTable(transients: readonly ResolvedResource[], { plan, names }: Source): Table {
  const table = new Table("pg_placement", `${names.prefix}_placements`);
  const placed = transients.map((resource, index) => ({
    name: names.resources[resource.index],
    ...(plannedResource(plan, resource).memory ?? { heap: undefined, offset: index, size: 1 }),
  }));
  for (const heap of groupBy(placed, ({ heap }) => heap).values()) {
    const edges = heap.flatMap(({ name, offset, size }) => [
      { name, at: offset, starts: true },
      { name, at: offset + Math.max(size, 1), starts: false },
    ]);
    edges.sort((a, b) => a.at - b.at || Number(a.starts) - Number(b.starts));
    for (const { name, starts } of edges) table.add(row([starts ? "PG_STARTS" : "PG_ENDS", name]));
    table.add(row(["PG_HEAP_ENDS", "PG_NONE"]));
  }
  return table;
}
