// Finds every hazard: on each cell, around the frame loop, and between the resources that share memory.
import type { ResolvedResource } from "../graph/model.ts";
import { entryStages } from "./accesses.ts";
import { EpochWalker } from "./epoch-walker.ts";
import type { Events } from "./events.ts";
import type { FrameUse } from "./frame-use.ts";
import { Hazards } from "./hazard-table.ts";
import { Legacy } from "./legacy.ts";
import type { Memory } from "./memory.ts";
import { groupBy, NONE } from "./packed.ts";
import { stepTick } from "./ticks.ts";
import type { Timelines } from "./timelines.ts";

export function findHazards(frame: FrameUse, timelines: Timelines, { successions }: Memory): Hazards {
  const { graph, cells } = frame;
  const hazards = new Hazards(timelines);
  const legacy = new Legacy(timelines, hazards);
  const walker = new EpochWalker(frame, timelines, hazards);
  const heirs = groupBy(successions.earlier, successions.count, graph.resources.length);
  for (let index = 0; index < graph.resources.length; index++) {
    legacy.clear();
    walker.walk(graph.resources[index], heirs.first[index] < heirs.first[index + 1] ? legacy : undefined);
    for (let position = heirs.first[index]; position < heirs.first[index + 1]; position++) {
      const row = heirs.rows[position];
      const heir = successions.later[row];
      for (let cell = cells.first[heir]; cell < cells.first[heir + 1]; cell++)
        legacy.handTo(cell, successions.frames[row]);
    }
  }
  if (frame.queues.several) requireAfter(frame, timelines.events, hazards);
  for (const { resource } of timelines.presents)
    if (!resource.sharedPresent) followAcquire(resource, frame, timelines, hazards);
  return hazards;
}

/** On one queue `after` is an order of recording. Between two, only a semaphore gives any order. */
function requireAfter({ graph, schedule, liveness }: FrameUse, events: Events, hazards: Hazards): void {
  const eventOf = (pass: number): number => {
    const step = schedule.stepOfPass[pass];
    const { uses, kind } = graph.passes[pass];
    const event = events.add(schedule.queue[step], stepTick(step), 0, NONE);
    events.setAccess(
      event,
      entryStages(uses.reduce((stages, use) => stages | use.stages, 0)) || kind.mainStage,
      0,
      0,
      0,
    );
    return event;
  };
  const queueOf = (pass: number): number => schedule.queue[schedule.stepOfPass[pass]];
  for (const pass of schedule.passes) {
    for (const { index } of graph.passes[pass].after) {
      if (liveness.kept[index] && queueOf(index) !== queueOf(pass))
        hazards.require(eventOf(index), eventOf(pass), 0, 0, 0);
    }
  }
}

/** The first event of each of a swapchain's cells, the earliest first. Each is a move from UNDEFINED. */
export function swapchainEntries(
  { index }: ResolvedResource,
  { cells }: FrameUse,
  { events, firstEvent }: Timelines,
): number[] {
  return [...firstEvent.subarray(cells.first[index], cells.first[index + 1])].sort(
    (a, b) => events.tick[a] - events.tick[b],
  );
}

/** Only one queue can wait on the binary semaphore, so the others follow that one. */
function followAcquire(resource: ResolvedResource, frame: FrameUse, timelines: Timelines, hazards: Hazards): void {
  const { queue } = timelines.events;
  const [first, ...others] = swapchainEntries(resource, frame, timelines);
  for (const other of others) if (queue[other] !== queue[first]) hazards.require(first, other, 0, 0, 0);
}
