// Chooses where each cell rests between frames: its default layout, and the queue that owns it there.
import type { ResolvedGraph, ResolvedResource } from "../graph/model.ts";
import { KINDS } from "../graph/pass-kinds.ts";
import { InputError, quote } from "../input/input-error.ts";
import type { DefaultReason } from "../plan/reasons.ts";
import { Layout, type LayoutName, layoutOfAspect } from "../vulkan/layouts.ts";
import { splitBits } from "../vulkan/masks.ts";
import { Aspect, overlaps, type Range } from "../vulkan/ranges.ts";
import type { Accesses } from "./accesses.ts";
import { type Cells, cellsPerCopy, DISCARDS, IMPLIED, READS } from "./cells.ts";
import { type Creation, isMapped } from "./creation.ts";
import type { Liveness } from "./cull.ts";
import { depthStencilLayout } from "./layouts.ts";
import type { Settings } from "./options.ts";
import { column, emptyRows, NONE } from "./packed.ts";
import { GRAPHICS, HOST, type Queues, queueId } from "./queues.ts";
import type { Schedule } from "./schedule.ts";
import type { Sharing } from "./sharing.ts";
import type { Visits } from "./visits.ts";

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

/** What the choice is made from. */
export interface FrameUse {
  readonly graph: ResolvedGraph;
  readonly cells: Cells;
  readonly liveness: Liveness;
  readonly queues: Queues;
  readonly schedule: Schedule;
  readonly accesses: Accesses;
  readonly visits: Visits;
  readonly creation: Creation;
  readonly sharing: Sharing;
}

interface State {
  readonly layout: number;
  readonly queue: number;
}

/** One copy's passage through the frame. */
interface Passage {
  readonly first: State;
  readonly last: State;
  readonly needsContents: boolean;
  /** The layout of the first use that takes the old contents in. */
  readonly neededIn: number;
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

/** An implied touch has no layout and a host touch no queue, so the two come from the nearest touches that do. */
function passageOf(
  cell: number,
  { graph, cells, visits, schedule, accesses, liveness }: FrameUse,
): Passage | undefined {
  const { use, effects } = cells.touches;
  const first = { layout: NONE, queue: NONE };
  const last = { layout: NONE, queue: NONE };
  let neededIn = NONE;
  for (let t = visits.first[cell]; t !== NONE; t = visits.next[t]) {
    const queue = schedule.queue[visits.step[t]];
    if (queue !== HOST) last.queue = queue;
    if (first.queue === NONE) first.queue = last.queue;
    if (effects[t] & IMPLIED) continue;
    last.layout = accesses.layout[use[t]];
    if (first.layout === NONE) first.layout = last.layout;
    // An upload that may be partial keeps the rest, but it is the texture's readers that the rest is kept for.
    const takesIn = effects[t] & READS || !(effects[t] & DISCARDS || graph.uses[use[t]].pass.kind === KINDS.transfer);
    if (liveness.wantedBefore[t] === 0) neededIn = Math.max(neededIn, Layout.UNDEFINED);
    if (neededIn === NONE && takesIn) neededIn = last.layout;
  }
  if (visits.first[cell] === NONE) return undefined;
  return { first, last, neededIn, needsContents: liveness.wantedBefore[visits.first[cell]] !== 0 };
}

function restBetweenFrames(resource: ResolvedResource, frame: FrameUse, settings: Settings, defaults: Defaults): void {
  const { cells } = frame;
  const { device } = settings;
  const { handover, lifetime, sharedPresent } = resource;
  const base = cells.first[resource.index];
  const perCopy = cellsPerCopy(cells, resource);
  const copiesOf = (piece: number): number[] =>
    Array.from({ length: resource.history + 1 }, (_, age) => base + age * perCopy + piece);

  const choices = Array.from({ length: perCopy }, (_, piece) => {
    const passages = copiesOf(piece).flatMap((cell) => passageOf(cell, frame) ?? []);
    const pinned = pinnedLayout(resource, cells.range[base + piece]);
    return {
      pinned,
      ...cheapestRest(passages, pinned, frame.sharing.roams[resource.index] === 1, frame.queues, settings),
    };
  });
  // What the frame never touches rests with the rest of the resource.
  const usualLayout =
    choices.find(({ layout }) => layout !== NONE)?.layout ?? (resource.format ? Layout.GENERAL : Layout.UNDEFINED);
  const usualQueue = deviceQueue(choices.find(({ queue }) => queue !== NONE));

  choices.forEach((choice, piece) => {
    const { aspects } = cells.range[base + piece];
    let layout = choice.layout === NONE ? usualLayout : choice.layout;
    let queue = choice.queue === NONE || resource.initialLayout === "ZERO_INITIALIZED_EXT" ? usualQueue : choice.queue;
    let reason: DefaultReason = choice.pinned === NONE ? choice.reason : "pinned";
    let start: State = { layout, queue };
    if (handover) {
      const { initial, final } = handover;
      if (final.layout) [layout, reason] = [layoutOfCell(final.layout, aspects), "imported"];
      else if (initial.layout && choice.lastLayout !== NONE) [layout, reason] = [choice.lastLayout, "last-use"];
      queue = queueId(final.queue, device);
      start = {
        layout: initial.layout ? layoutOfCell(initial.layout, aspects) : layout,
        queue: queueId(initial.queue, device),
      };
    } else if (lifetime === "swapchain") {
      [layout, reason] = [sharedPresent ? Layout.SHARED_PRESENT_KHR : Layout.PRESENT_SRC_KHR, "swapchain"];
      queue = queueId(resource.presentQueue, device);
      start = { layout: sharedPresent ? layout : Layout.UNDEFINED, queue };
    }
    for (const cell of copiesOf(piece)) {
      defaults.layout[cell] = layout;
      defaults.queue[cell] = queue;
      defaults.reason[cell] = DEFAULT_REASONS.indexOf(reason);
      defaults.startLayout[cell] = start.layout;
      defaults.startQueue[cell] = start.queue;
      defaults.returns[cell] = 1;
    }
  });
}

interface Rest extends State {
  readonly reason: DefaultReason;
  readonly lastLayout: number;
}

/** The state with the fewest transitions and transfers around the frame loop. Ties go to the earlier candidate. */
function cheapestRest(
  passages: readonly Passage[],
  pinned: number,
  roams: boolean,
  { family }: Queues,
  { strategy }: Settings,
): Rest {
  // A tracking driver has no defaults: things stay where they were last used.
  const needed = strategy === "tracking" ? undefined : passages.find(({ neededIn }) => neededIn > Layout.UNDEFINED);
  const lasts = passages.map(({ last }) => last);
  const firsts = passages.map(({ first }) => first);
  const states =
    needed && needed.neededIn === needed.first.layout ? [needed.first, ...lasts, ...firsts] : [...lasts, ...firsts];
  const known = (values: number[]): number[] =>
    values.some((value) => value !== NONE) ? values.filter((value) => value !== NONE) : [NONE];

  const costOf = ({ layout, queue }: State): number => {
    let cost = 0;
    for (const { first, last, needsContents } of passages) {
      const differs = (state: State): boolean => state.layout !== NONE && state.layout !== layout;
      const crosses = (state: State): boolean =>
        !roams && state.queue !== NONE && family[state.queue] !== family[queue];
      cost += Number(differs(last)) + Number(crosses(last));
      // Dead contents need no transfer, but an image on a new family starts again from UNDEFINED.
      const restarts = differs(first) || (crosses(first) && layout !== Layout.UNDEFINED);
      cost += needsContents ? Number(differs(first)) + Number(crosses(first)) : Number(restarts);
    }
    return cost;
  };
  let best = { layout: NONE, queue: NONE, cost: Number.POSITIVE_INFINITY };
  for (const layout of pinned === NONE ? known(states.map((state) => state.layout)) : [pinned]) {
    const matching = (roams ? lasts : states).filter((state) => state.layout === layout);
    for (const queue of known([...matching, ...(roams ? lasts : states)].map((state) => state.queue))) {
      const cost = costOf({ layout, queue });
      if (cost < best.cost) best = { layout, queue, cost };
    }
  }

  const { layout, queue } = best;
  const lastLayout = lasts[0]?.layout ?? NONE;
  if (states.every((state) => state.layout === layout)) return { layout, queue, lastLayout, reason: "same-all-frame" };
  if (layout === needed?.neededIn) return { layout, queue, lastLayout, reason: "first-use-needs-contents" };
  return { layout, queue, lastLayout, reason: passages.length === 1 ? "last-use" : "fewest-moves" };
}

/** The one name that the compiler uses for a layout on these aspects. */
function layoutOfCell(name: LayoutName, aspects: number): number {
  return joinAspectLayouts(splitBits(aspects).map((aspect) => layoutOfAspect(name, aspect)));
}

/** NONE if no layout means both. */
function joinAspectLayouts(layouts: readonly LayoutName[]): number {
  if (layouts.every((name) => name === layouts[0])) return Layout[layouts[0]];
  const [WRITABLE, READ_ONLY] = ["DEPTH_STENCIL_ATTACHMENT_OPTIMAL", "DEPTH_STENCIL_READ_ONLY_OPTIMAL"] as const;
  if (!layouts.includes(WRITABLE) || !layouts.includes(READ_ONLY)) return NONE;
  return depthStencilLayout(layouts[0] === WRITABLE ? Aspect.DEPTH : Aspect.STENCIL);
}

function pinnedLayout({ pins, name }: ResolvedResource, range: Range): number {
  if (pins.length === 0) return NONE;
  const layouts = splitBits(range.aspects).flatMap((aspect) => {
    const pin = pins.findLast((candidate) => overlaps(candidate.range, { ...range, aspects: aspect }));
    return pin ? [layoutOfAspect(pin.layout, aspect)] : [];
  });
  if (layouts.length === 0) return NONE;
  const layout = joinAspectLayouts(layouts);
  if (layout !== NONE) return layout;
  const reason = `the aspects of ${quote(name)} move together on this device, so they cannot rest in ${layouts.join(" and ")}.`;
  throw new InputError("graph", ["resources", name, "defaultLayout"], reason, "VUID-VkImageMemoryBarrier2-image-03320");
}
