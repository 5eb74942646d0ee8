// Finds the resting state from which a cell makes the fewest moves, frame after frame.
import { KINDS } from "../graph/pass-kinds.ts";
import type { DefaultReason } from "../plan/reasons.ts";
import { Layout } from "../vulkan/layouts.ts";
import { DISCARDS, IMPLIED, READS } from "./cells.ts";
import type { FrameUse } from "./frame-use.ts";
import { NONE } from "./packed.ts";
import { HOST } from "./queues.ts";

/** Either part is NONE where it is open. */
export interface State {
  readonly layout: number;
  readonly queue: number;
}

/** One copy's way through the frame. */
export interface Passage {
  readonly first: State;
  readonly last: State;
  readonly needsContents: boolean;
  /** The layout of the first use that takes the old contents in, or NONE. */
  readonly neededIn: number;
}

export interface Rest extends State {
  readonly reason: DefaultReason;
}

/** An implied touch has no layout and a host touch no queue, so the two come from the nearest touches that do. */
export function passageOf(
  cell: number,
  { graph, cells, visits, schedule, accesses, liveness }: FrameUse,
): Passage | undefined {
  if (visits.first[cell] === NONE) return undefined;
  const { use, effects } = cells.touches;
  const first = { layout: NONE, queue: NONE };
  const last = { layout: NONE, queue: NONE };
  let neededIn = NONE;
  let stillOld = true;
  for (let t = visits.first[cell]; t !== NONE; t = visits.next[t]) {
    const queue = schedule.queue[visits.step[t]];
    if (queue !== HOST) last.queue = queue;
    if (first.queue === NONE) first.queue = last.queue;
    if (effects[t] & IMPLIED) continue;
    last.layout = accesses.layout[use[t]];
    if (first.layout === NONE) first.layout = last.layout;
    stillOld &&= liveness.wantedBefore[t] !== 0;
    if (!stillOld || neededIn !== NONE) continue;
    // An upload that may be partial keeps the rest, but it keeps it for the texture's readers.
    if (effects[t] & READS || !(effects[t] & DISCARDS || graph.useTable.passOf(use[t]).kind === KINDS.transfer))
      neededIn = last.layout;
  }
  return { first, last, neededIn, needsContents: liveness.wantedBefore[visits.first[cell]] !== 0 };
}

/**
 * `fixed` is what the graph has pinned. `family` is undefined for a resource that needs no transfers.
 * A tie goes to the first use that needs the old contents, unless `staysPut`, and otherwise to the last use.
 */
export function cheapestRest(
  passages: readonly Passage[],
  fixed: State,
  family: readonly number[] | undefined,
  staysPut: boolean,
): Rest {
  // The usual case is one copy on one queue, where the first and the last layout always tie.
  const only = passages.length === 1 && fixed.layout === NONE && fixed.queue === NONE ? passages[0] : undefined;
  if (only && only.first.queue === only.last.queue) {
    const { first, last, neededIn } = only;
    if (first.layout === last.layout) return { layout: last.layout, queue: last.queue, reason: "same-all-frame" };
    const layout = neededIn === first.layout && !staysPut ? first.layout : last.layout;
    return {
      layout,
      queue: last.queue,
      reason: layout === neededIn && !staysPut ? "first-use-needs-contents" : "last-use",
    };
  }
  if (passages.length === 0)
    return { layout: fixed.layout, queue: fixed.queue, reason: fixed.layout === NONE ? "same-all-frame" : "pinned" };

  const needed = staysPut ? undefined : passages.find(({ neededIn }) => neededIn !== NONE);
  const lasts = passages.map(({ last }) => last);
  const preferred = needed?.neededIn === needed?.first.layout && needed ? [needed.first] : [];
  const states = [...preferred, ...lasts, ...passages.map(({ first }) => first)];
  const owners = family ? states : lasts;
  const candidates = (pinned: number, values: number[]): number[] => {
    const known = values.filter((value) => value !== NONE);
    return pinned !== NONE || known.length === 0 ? [pinned] : known;
  };

  let best = { layout: NONE, queue: NONE, cost: Number.POSITIVE_INFINITY };
  for (const layout of candidates(
    fixed.layout,
    states.map((state) => state.layout),
  )) {
    const queues = [...owners.filter((state) => state.layout === layout), ...owners].map((state) => state.queue);
    for (const queue of candidates(fixed.queue, queues)) {
      const cost = passages.reduce((sum, passage) => sum + costOf({ layout, queue }, passage, family), 0);
      if (cost < best.cost) best = { layout, queue, cost };
    }
  }
  const { layout, queue } = best;
  if (fixed.layout !== NONE) return { layout, queue, reason: "pinned" };
  if (states.every((state) => state.layout === layout)) return { layout, queue, reason: "same-all-frame" };
  if (layout === needed?.neededIn) return { layout, queue, reason: "first-use-needs-contents" };
  return { layout, queue, reason: passages.length === 1 ? "last-use" : "fewest-moves" };
}

/** A transition that rides on a transfer is a little cheaper than one of its own. */
const RIDING = 0.9;

function costOf(rest: State, { first, last, needsContents }: Passage, family: readonly number[] | undefined): number {
  const differs = ({ layout }: State): boolean => layout !== NONE && layout !== rest.layout;
  const crosses = ({ queue }: State): boolean =>
    family !== undefined && queue !== NONE && family[queue] !== family[rest.queue];
  const keeping = (state: State): number =>
    crosses(state) ? 1 + RIDING * Number(differs(state)) : Number(differs(state));
  // Dead contents need no transfer, but an image on a new family starts again from UNDEFINED.
  const restarts = differs(first) || (crosses(first) && rest.layout !== Layout.UNDEFINED);
  return (needsContents ? keeping(first) : Number(restarts)) + keeping(last);
}
