// Decides which resources are CONCURRENT, and which need their ownership transferred between families.
import type { Device } from "../device/types.ts";
import type { ResolvedGraph, ResolvedResource } from "../graph/model.ts";
import { isOutside } from "../graph/resolve-handover.ts";
import { ImageUsage } from "../vulkan/flags.ts";
import { type Cells, WRITES } from "./cells.ts";
import { type Creation, isMapped } from "./creation.ts";
import type { Dependencies } from "./dependencies.ts";
import { column, emptyRows, NONE } from "./packed.ts";
import { GRAPHICS, HOST, QUEUE_COUNT, type Queues, queueId } from "./queues.ts";
import type { Schedule } from "./schedule.ts";
import type { Visits } from "./visits.ts";

/** All by resource. */
export interface Sharing {
  /** For a CONCURRENT resource, a bit for each queue that shares it. Otherwise 0. */
  readonly concurrentOn: Int32Array;
  /** 1 if it can change family with no transfer. */
  readonly roams: Int32Array;
}

/** Images with these keep needing transfers under maintenance9 [resources-sharing]. */
const TIED_TO_A_FAMILY =
  ImageUsage.COLOR_ATTACHMENT |
  ImageUsage.DEPTH_STENCIL_ATTACHMENT |
  ImageUsage.TRANSIENT_ATTACHMENT |
  ImageUsage.INPUT_ATTACHMENT |
  ImageUsage.ATTACHMENT_FEEDBACK_LOOP_EXT |
  ImageUsage.FRAGMENT_SHADING_RATE_ATTACHMENT_KHR;

export function decideSharing(
  graph: ResolvedGraph,
  cells: Cells,
  dependencies: Dependencies,
  queues: Queues,
  schedule: Schedule,
  visits: Visits,
  creation: Creation,
  device: Device,
): Sharing {
  const { maintenance9, optimalImageTransfers } = device.features;
  const concurrentOn = column(graph.resources.length);
  const roams = column(graph.resources.length);
  let clocks: Int32Array | undefined;

  const readAtOnce = ({ index }: ResolvedResource): boolean => {
    clocks ??= latestPredecessors(dependencies, schedule);
    for (let cell = cells.first[index]; cell < cells.first[index + 1]; cell++) {
      if (hasUnorderedReaders(cell, cells, visits, schedule, queues, clocks)) return true;
    }
    return false;
  };
  for (const resource of graph.resources) {
    const { index, sharing, lifetime } = resource;
    if (
      maintenance9 &&
      (resource.linear || (optimalImageTransfers && (creation.usage[index] & TIED_TO_A_FAMILY) === 0))
    ) {
      roams[index] = 1;
    }
    // We do not create imports and swapchains, so only their owner can say that they are concurrent.
    const mayChoose = sharing === "auto" && queues.several && (lifetime === "transient" || lifetime === "persistent");
    if (sharing !== "concurrent" && !mayChoose) continue;
    const users = (creation.queues[index] | boundaryQueues(resource, device)) & ((1 << HOST) - 1);
    const families = new Set(queues.family.filter((_, queue) => users & (1 << queue)));
    if (families.size > 1 && (sharing === "concurrent" || readAtOnce(resource))) {
      // What only the host or the outside touches is moved on the graphics queue.
      const { handover } = resource;
      const passesThrough = handover && isOutside(handover.initial.queue) && isOutside(handover.final.queue);
      concurrentOn[index] = isMapped(creation, index) || passesThrough ? users | (1 << GRAPHICS) : users;
      roams[index] = 1;
    }
  }
  return { concurrentOn, roams };
}

function boundaryQueues({ handover, lifetime, presentQueue }: ResolvedResource, device: Device): number {
  const names = handover
    ? [handover.initial.queue, handover.final.queue]
    : lifetime === "swapchain"
      ? [presentQueue]
      : [];
  return names.reduce((mask, name) => mask | (1 << queueId(name, device)), 0);
}

/** For each step and queue, the last step on that queue that must come before it. */
function latestPredecessors({ edges, firstEdge }: Dependencies, schedule: Schedule): Int32Array {
  const clocks = emptyRows(schedule.stepCount * QUEUE_COUNT);
  const previous = emptyRows(QUEUE_COUNT);
  const follow = (step: number, source: number): void => {
    for (let queue = 0; queue < QUEUE_COUNT; queue++) {
      clocks[step * QUEUE_COUNT + queue] = Math.max(
        clocks[step * QUEUE_COUNT + queue],
        clocks[source * QUEUE_COUNT + queue],
      );
    }
  };
  for (const pass of schedule.passes) {
    const step = schedule.stepOfPass[pass];
    const queue = schedule.queue[step];
    if (previous[queue] !== NONE) follow(step, previous[queue]);
    for (let e = firstEdge[pass]; e < firstEdge[pass + 1]; e++) follow(step, schedule.stepOfPass[edges.source[e]]);
    clocks[step * QUEUE_COUNT + queue] = previous[queue] = step;
  }
  return clocks;
}

/** Two families read it with nothing to order them. With no write in the frame, neighbouring frames do that too. */
function hasUnorderedReaders(
  cell: number,
  cells: Cells,
  visits: Visits,
  schedule: Schedule,
  { family }: Queues,
  clocks: Int32Array,
): boolean {
  const lastRead = new Array<number>(HOST).fill(NONE);
  let written = false;
  let shared = false;
  for (let t = visits.first[cell]; t !== NONE; t = visits.next[t]) {
    const step = visits.step[t];
    const queue = schedule.queue[step];
    if (cells.touches.effects[t] & WRITES) {
      written = true;
      lastRead.fill(NONE);
    } else if (queue !== HOST) {
      for (let other = 0; other < HOST; other++) {
        if (lastRead[other] === NONE || family[other] === family[queue]) continue;
        if (clocks[step * QUEUE_COUNT + other] < lastRead[other]) return true;
        shared = true;
      }
      lastRead[queue] = step;
    }
  }
  return shared && !written;
}
