// Chooses where each cell rests between frames: its default layout, and the queue that owns it there.
import type { ResolvedResource } from "../graph/model.ts";
import type { DefaultReason } from "../plan/reasons.ts";
import { Layout } from "../vulkan/layouts.ts";
import { cellsPerCopy, IMPLIED } from "./cells.ts";
import { cheapestRest, type Passage, passageOf, type Rest, type State } from "./cheapest-rest.ts";
import { isMapped } from "./creation.ts";
import { layoutOfCell, pinnedLayout } from "./fixed-layouts.ts";
import type { FrameUse } from "./frame-use.ts";
import type { Settings } from "./options.ts";
import { column, emptyRows, NONE } from "./packed.ts";
import { GRAPHICS, queueId } from "./queues.ts";

export const DEFAULT_REASONS = [
  "dies-with-frame",
  "same-all-frame",
  "first-use-needs-contents",
  "last-use",
  "fewest-moves",
  "pinned",
  "imported",
  "swapchain",
] as const satisfies readonly DefaultReason[];

/** All by cell. */
export interface Defaults {
  readonly layout: Int32Array;
  readonly queue: Int32Array;
  /** An index into DEFAULT_REASONS. */
  readonly reason: Int32Array;
  /** Where the frame finds it. */
  readonly startLayout: Int32Array;
  readonly startQueue: Int32Array;
  /** 1 if the frame must leave it in its default. */
  readonly returns: Int32Array;
}

export function chooseDefaults(frame: FrameUse, settings: Settings): Defaults {
  const { graph, cells, visits, schedule, accesses, creation } = frame;
  const defaults = {
    layout: emptyRows(cells.count),
    queue: column(cells.count),
    reason: column(cells.count),
    startLayout: column(cells.count),
    startQueue: column(cells.count),
    returns: column(cells.count),
  };
  for (const resource of graph.resources) {
    if (!creation.planned[resource.index]) continue;
    if (resource.lifetime !== "transient") {
      restBetweenFrames(resource, frame, settings, defaults);
      continue;
    }
    for (let cell = cells.first[resource.index]; cell < cells.first[resource.index + 1]; cell++) {
      const touch = visits.first[cell];
      if (touch === NONE) continue;
      let queue = schedule.queue[visits.step[touch]];
      let layout = accesses.layout[cells.touches.use[touch]];
      if (isMapped(creation, resource.index) || cells.touches.effects[touch] & IMPLIED) {
        const passage = passageOf(cell, frame);
        layout = passage?.first.layout ?? NONE;
        // What the host writes into a buffer belongs to the family that used the buffer last.
        queue = deviceQueue(resource.format ? passage?.first : passage?.last);
      }
      defaults.layout[cell] = layout;
      defaults.queue[cell] = defaults.startQueue[cell] = queue;
    }
  }
  return defaults;
}

function deviceQueue(state: State | undefined): number {
  return state === undefined || state.queue === NONE ? GRAPHICS : state.queue;
}

function restBetweenFrames(resource: ResolvedResource, frame: FrameUse, settings: Settings, defaults: Defaults): void {
  const { cells } = frame;
  const { index, handover, lifetime, sharedPresent, format } = resource;
  const perCopy = cellsPerCopy(cells, resource);
  const rests: Rest[] = [];
  for (let piece = 0; piece < perCopy; piece++)
    rests.push(restOf(resource, cells.first[index] + piece, frame, settings));

  // What the frame never touches rests with the rest of the resource.
  const usualLayout =
    rests.find(({ layout }) => layout !== NONE)?.layout ?? (format ? Layout.GENERAL : Layout.UNDEFINED);
  const usualQueue = deviceQueue(rests.find(({ queue }) => queue !== NONE));
  // One barrier must take all of a zeroed image out of that layout, so one family gets it all (VUID 10767).
  const oneOwner = resource.initialLayout === "ZERO_INITIALIZED_EXT";
  for (let cell = cells.first[index]; cell < cells.first[index + 1]; cell++) {
    const { layout, queue, reason } = rests[(cell - cells.first[index]) % perCopy];
    defaults.layout[cell] = defaults.startLayout[cell] = layout === NONE ? usualLayout : layout;
    defaults.queue[cell] = defaults.startQueue[cell] = queue === NONE || oneOwner ? usualQueue : queue;
    defaults.reason[cell] = DEFAULT_REASONS.indexOf(reason);
    defaults.returns[cell] = 1;
    if (lifetime === "swapchain" && !sharedPresent) defaults.startLayout[cell] = Layout.UNDEFINED;
    if (handover) defaults.startQueue[cell] = queueId(handover.initial.queue, settings.device);
    if (handover?.initial.layout)
      defaults.startLayout[cell] = layoutOfCell(handover.initial.layout, cells.range[cell].aspects);
  }
}

/** For a cell of the newest copy, and its older copies with it. */
function restOf(resource: ResolvedResource, cell: number, frame: FrameUse, { device, strategy }: Settings): Rest {
  const { cells, sharing, queues } = frame;
  const { index, handover, lifetime, sharedPresent, presentQueue } = resource;
  if (lifetime === "swapchain") {
    const layout = sharedPresent ? Layout.SHARED_PRESENT_KHR : Layout.PRESENT_SRC_KHR;
    return { layout, queue: queueId(presentQueue, device), reason: "swapchain" };
  }
  const queue = handover ? queueId(handover.final.queue, device) : NONE;
  if (handover?.final.layout)
    return { layout: layoutOfCell(handover.final.layout, cells.range[cell].aspects), queue, reason: "imported" };
  if (handover?.initial.layout)
    return { layout: passageOf(cell, frame)?.last.layout ?? NONE, queue, reason: "last-use" };

  const passages: Passage[] = [];
  for (let copy = cell; copy < cells.first[index + 1]; copy += cellsPerCopy(cells, resource)) {
    const passage = passageOf(copy, frame);
    if (passage) passages.push(passage);
  }
  const fixed = { layout: pinnedLayout(resource, cells.range[cell]), queue };
  // A tracking driver has no defaults: things stay where they were last used.
  return cheapestRest(passages, fixed, sharing.roams[index] ? undefined : queues.family, strategy === "tracking");
}
