// The resources as the device holds them: cut into cells, which no use or barrier divides further.

import { append } from "../collections/multimap.ts";
import { lowerBound, sortedDistinct } from "../collections/sorted.ts";
import { QUEUE_NAMES, type Queue } from "../device/types.ts";
import type { ResolvedGraph, ResolvedResource } from "../graph/model.ts";
import { isConcurrent, plannedResource } from "../plan/left-out.ts";
import { commandsIn } from "../plan/parts.ts";
import { rangeIn } from "../plan/ranges.ts";
import type { Plan, PlannedResource, ResourceBarrier } from "../plan/types.ts";
import { ImageUsage, type ImageUsageName } from "../vulkan/flags.ts";
import { maskOf, splitBits } from "../vulkan/masks.ts";
import { type Range, rangeOf } from "../vulkan/ranges.ts";
import { Stage } from "../vulkan/stages.ts";
import { type CompressibleImage, schemesOfImage } from "./compression.ts";
import { refuseOver } from "./limits.ts";
import type { Target } from "./target.ts";

export interface Cell {
  readonly id: number;
  readonly allocation: Allocation;
  /** One aspect of one mip. */
  readonly range: Range;
}

export interface Allocation extends CompressibleImage {
  readonly resource: ResolvedResource;
  readonly planned: PlannedResource;
  /** A pass in the plan uses it, or it must be handed over. */
  readonly inPlan: boolean;
  readonly exclusive: boolean;
  /** It is handed to each frame anew, so each frame has a copy of its own. */
  readonly renewed: boolean;
  /** The layers or bytes where one cell ends and the next begins, with both ends. */
  readonly cuts: readonly number[];
  readonly copies: Cell[][];
}

/** Usages that keep an optimal image in need of transfers, even with maintenance9 [resources-sharing]. */
const ALWAYS_EXCLUSIVE = maskOf(
  [
    ...(["COLOR_ATTACHMENT", "DEPTH_STENCIL_ATTACHMENT", "TRANSIENT_ATTACHMENT", "INPUT_ATTACHMENT"] as const),
    ...(["ATTACHMENT_FEEDBACK_LOOP_EXT", "FRAGMENT_SHADING_RATE_ATTACHMENT_KHR"] as const),
  ],
  ImageUsage,
);

const SIDE_FIELDS = ["queue", "layout", "usage", "stages"] as const;

export class Storage {
  readonly allocations = new Map<ResolvedResource, Allocation>();
  private cellCount = 0;
  private spent = 0;

  constructor(
    readonly graph: ResolvedGraph,
    plan: Plan,
    target: Target,
    frames: number,
  ) {
    const { ranges, inPlan } = survey(graph, plan);
    for (const [resource, named] of ranges) {
      const planned = plannedResource(plan, resource);
      const all = [resource.whole, ...named, ...(planned.defaults ?? []).map((entry) => rangeIn(resource, entry))];
      const cuts = sortedDistinct(all.flatMap(({ start, count }) => [start, start + count]));
      const allocation: Allocation = {
        ...creationOf(resource, planned, target),
        resource,
        planned,
        inPlan: inPlan.has(resource),
        renewed: isRenewed(resource),
        cuts: cuts.filter((cut) => cut <= resource.whole.count),
        copies: [],
      };
      const copies = allocation.renewed ? frames : resource.history + 1;
      while (allocation.copies.length < copies) allocation.copies.push(this.cut(allocation));
      this.allocations.set(resource, allocation);
    }
  }

  /** In frame f, age k is copy (f − k) mod the number of copies. */
  cellsOf(resource: ResolvedResource, range: Range, frame: number, age = 0): Cell[] {
    const { copies, cuts } = this.allocations.get(resource) as Allocation;
    const cells = copies[(((frame - age) % copies.length) + copies.length) % copies.length];
    const columns = cuts.length - 1;
    const first = lowerBound(cuts, range.start);
    const end = Math.min(columns, lowerBound(cuts, range.start + range.count));
    const found: Cell[] = [];
    for (let row = 0; row < cells.length; row += columns) {
      const { aspects, baseMip } = cells[row].range;
      if (!(aspects & range.aspects) || baseMip < range.baseMip || baseMip >= range.baseMip + range.mipCount) continue;
      for (let column = first; column < end; column++) found.push(cells[row + column]);
    }
    this.spend(found.length);
    return found;
  }

  cellsOfBarrier(barrier: ResourceBarrier, frame: number): Cell[] {
    const resource = resourceOf(barrier, this.graph);
    return this.cellsOf(resource, rangeOfBarrier(barrier, resource), frame, -(barrier.frame ?? 0));
  }

  /** A second cell for the same subresource, in a tile's memory. */
  twinOf({ allocation, range }: Cell): Cell {
    return { id: this.cellCount++, allocation: { ...allocation, planned: {} }, range };
  }

  private cut(allocation: Allocation): Cell[] {
    const { resource, cuts } = allocation;
    const cells: Cell[] = [];
    for (const aspect of splitBits(resource.whole.aspects)) {
      for (let mip = 0; mip < resource.whole.mipCount; mip++) {
        this.spend(cuts.length - 1);
        for (let column = 1; column < cuts.length; column++) {
          const range = rangeOf(aspect, mip, 1, cuts[column - 1], cuts[column] - cuts[column - 1]);
          cells.push({ id: this.cellCount++, allocation, range });
        }
      }
    }
    return cells;
  }

  private spend(cells: number): void {
    this.spent += cells;
    refuseOver("pieces of resources", this.spent);
  }
}

export function resourceOf(barrier: ResourceBarrier, graph: ResolvedGraph): ResolvedResource {
  return graph.resourcesByName.get(barrier.resource) as ResolvedResource;
}

export function rangeOfBarrier(barrier: ResourceBarrier, resource: ResolvedResource): Range {
  return rangeIn(resource, barrier as Parameters<typeof rangeIn>[1]);
}

function survey(
  graph: ResolvedGraph,
  plan: Plan,
): { ranges: Map<ResolvedResource, Range[]>; inPlan: Set<ResolvedResource> } {
  const ranges = new Map<ResolvedResource, Range[]>();
  const inPlan = new Set<ResolvedResource>();
  for (const use of graph.uses) append(ranges, use.resource, use.range);
  // An import whose sides differ is handed over even when no pass uses it.
  for (const resource of graph.resources) {
    const { initial, final } = resource.handover ?? {};
    if (SIDE_FIELDS.every((field) => initial?.[field] === final?.[field])) continue;
    append(ranges, resource, resource.whole);
    inPlan.add(resource);
  }
  for (const command of commandsIn([...plan.setup, ...plan.submissions])) {
    if (command.op === "pass") {
      for (const use of graph.passesByName.get(command.name)?.uses ?? []) inPlan.add(use.resource);
    } else if ("images" in command) {
      for (const barrier of [...command.images, ...command.buffers]) {
        const resource = resourceOf(barrier, graph);
        append(ranges, resource, rangeOfBarrier(barrier, resource));
      }
    }
  }
  return { ranges, inPlan };
}

function creationOf(
  resource: ResolvedResource,
  planned: PlannedResource,
  target: Target,
): CompressibleImage & { exclusive: boolean } {
  const { maintenance9, optimalImageTransfers } = target.device.features;
  const { handover, format, linear } = resource;
  const outside = (handover?.initial.usage?.imageUsage ?? 0) | (handover?.final.usage?.imageUsage ?? 0);
  const declared = format && planned.usage ? maskOf(planned.usage as ImageUsageName[], ImageUsage) : resource.usage;
  const usage = declared | outside;
  const concurrent = isConcurrent(resource, planned);
  const transfersOptional = maintenance9 && (linear || (optimalImageTransfers && !(usage & ALWAYS_EXCLUSIVE)));
  return {
    usage,
    schemes: schemesOfImage(resource, usage, target.hardware),
    sharers: concurrent ? (planned.queues ?? QUEUE_NAMES).map((name) => target.queueOf(name) as Queue) : [],
    exclusive: !concurrent && !transfersOptional,
  };
}

/** Whether something outside works on the resource between frames, and orders that work after ours. */
function isRenewed({ lifetime, sharedPresent, handover }: ResolvedResource): boolean {
  if (!handover) return lifetime === "swapchain" && !sharedPresent;
  const { initial, final, carriesOver } = handover;
  return !carriesOver || initial.layout !== final.layout || final.stages === Stage.HOST;
}
