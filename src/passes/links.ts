// Meets every hazard directly, with a link: a barrier entry or a semaphore wait.
import { ATTACHMENT_READS } from "./accesses.ts";
import { ACQUIRE, RELEASE, Trait } from "./events.ts";
import type { FrameUse } from "./frame-use.ts";
import { type Hazards, Route } from "./hazard-table.ts";
import { swapchainEntries } from "./hazards.ts";
import type { Settings } from "./options.ts";
import { column, emptyRows, NONE, Table } from "./packed.ts";
import type { Placement } from "./placement.ts";
import { HOST } from "./queues.ts";
import { ALL_COMMANDS } from "./stage-masks.ts";
import { stepAt, stepTick, withinFrame } from "./ticks.ts";
import type { Timelines } from "./timelines.ts";

export enum Link {
  DELETED = 0,
  /** The barrier of the move with the same row. */
  MOVE = 1,
  GLOBAL = 2,
  WAIT = 3,
  /** The wait for a swapchain's image. */
  WAIT_FOR_IMAGE = 4,
}

export class Links extends Table {
  readonly kind = this.column();
  readonly queue = this.column();
  readonly tick = this.column();
  readonly srcStages = this.column();
  readonly srcAccess = this.column();
  readonly dstStages = this.column();
  readonly dstAccess = this.column();
  /** For a wait: the queue that signals (or the swapchain), and after which tick. Below 0 is an earlier frame. */
  readonly source = this.column();
  readonly signalTick = this.column();
  /** The last earlier tick of the frame at which something happens that relies on this link. */
  readonly lastProducer = this.column();

  add(kind: number, queue: number, tick: number): number {
    const row = this.count++;
    if (row === this.capacity) this.grow();
    this.kind[row] = kind;
    this.queue[row] = queue;
    this.tick[row] = tick;
    return row;
  }

  serve(link: number, producerTick: number): void {
    if (producerTick < this.tick[link] && producerTick > this.lastProducer[link])
      this.lastProducer[link] = producerTick;
  }
}

export interface Synchronization {
  readonly links: Links;
  /** By hazard: the global barrier and the wait that were made for it, or NONE. */
  readonly barrier: Int32Array;
  readonly wait: Int32Array;
}

export function linkHazards(
  frame: FrameUse,
  timelines: Timelines,
  hazards: Hazards,
  placement: Placement,
  settings: Settings,
): Synchronization {
  const { events, moves } = timelines;
  const { tick, barrierTick, period } = placement;
  const links = new Links(moves.count + (hazards.count >> 4) + 16);
  for (let move = 0; move < moves.count; move++)
    links.add(Link.MOVE, events.queue[moves.event[move]], tick[moves.event[move]]);

  const shared = new SharedLinks(links, period);
  const barrier = emptyRows(hazards.count);
  const wait = emptyRows(hazards.count);
  for (let h = 0; h < hazards.count; h++) {
    const route = hazards.route[h];
    const from = hazards.from[h];
    const to = hazards.to[h];
    const fromMove = events.move[from];
    const toMove = events.move[to];
    if (toMove !== NONE) links.serve(toMove, tick[from]);
    if (route === Route.SUBMISSION) continue;

    // A move has no stage, so its neighbours meet it at its joint.
    const srcStage = fromMove === NONE ? hazards.srcStage[h] : moves.joint[fromMove];
    const dstStage = route === Route.FLUSH ? srcStage : toMove === NONE ? hazards.dstStage[h] : moves.joint[toMove];
    // A pass that loads an attachment writes it too, and we say so, although the load alone would do.
    const dstAccess = hazards.dstAccess[h] | (hazards.dstAccess[h] & ATTACHMENT_READS ? events.outAccess[to] : 0);

    // The barrier that reaches `to`: a global one, or else the source's own.
    let carrier = route === Route.SEMAPHORE ? NONE : fromMove;
    if (barrierTick[h] !== 0) {
      carrier = barrier[h] = shared.barrier(
        events.queue[from],
        withinFrame(barrierTick[h], period),
        srcStage,
        hazards.srcAccess[h],
      );
      links.serve(carrier, tick[from]);
    }
    if (carrier !== NONE) {
      links.dstStages[carrier] |= dstStage;
      links.dstAccess[carrier] |= dstAccess;
    }
    if (fromMove !== NONE && carrier !== fromMove && moves.kind[fromMove] !== RELEASE)
      links.dstStages[fromMove] |= srcStage;

    const staged = settings.device.features.maintenance8 && dstStage !== ALL_COMMANDS;
    const stageless = toMove !== NONE && moves.kind[toMove] === ACQUIRE && !staged;
    if (toMove !== NONE && route === Route.MOVE && fromMove === NONE) {
      links.srcStages[toMove] |= srcStage;
      links.srcAccess[toMove] |= hazards.srcAccess[h];
    } else if (toMove !== NONE && !stageless) {
      links.srcStages[toMove] |= dstStage;
    }

    if (route === Route.SEMAPHORE || (route === Route.TO_HOST && !(events.traits[to] & Trait.UNCHECKED))) {
      const signalTick = barrierTick[h] || tick[from] - hazards.frames[h] * period;
      const queue = events.queue[to];
      wait[h] = shared.wait(queue, waitTick(tick[to], queue, signalTick), events.queue[from], signalTick);
      links.dstStages[wait[h]] |= stageless ? ALL_COMMANDS : dstStage;
    }
  }
  waitForSwapchains(frame, timelines, links);
  return { links, barrier, wait };
}

/** A pass's wait goes before its barriers where it can, so that they stay in one submission. */
function waitTick(consumerTick: number, queue: number, signalTick: number): number {
  const isPass = queue !== HOST && consumerTick === stepTick(stepAt(consumerTick));
  return isPass && signalTick < consumerTick - 1 ? consumerTick - 1 : consumerTick;
}

/** The presentation engine may still read the image, so its first transition chains from the wait's stage. */
function waitForSwapchains(frame: FrameUse, timelines: Timelines, links: Links): void {
  const { events, moves } = timelines;
  for (const { resource } of timelines.presents) {
    if (resource.sharedPresent) continue;
    const entries = swapchainEntries(resource, frame, timelines).map((event) => events.move[event]);
    const [first] = entries;
    const onQueue = entries.filter((move) => links.queue[move] === links.queue[first]);
    const wait = links.add(
      Link.WAIT_FOR_IMAGE,
      links.queue[first],
      Math.min(...onQueue.map((move) => links.tick[move])),
    );
    links.source[wait] = resource.index;
    links.dstStages[wait] = moves.joint[first];
    for (const move of onQueue) links.srcStages[move] = moves.joint[first];
  }
}

/** Finds the link that a hazard can share with others at the same tick, or makes it. */
class SharedLinks {
  /** By tick, a list of the links there. Rows are stored plus 1. */
  private readonly latest: Int32Array;
  private readonly earlier: number[] = [];
  private readonly firstRow: number;

  constructor(
    private readonly links: Links,
    period: number,
  ) {
    this.latest = column(period);
    this.firstRow = links.count;
  }

  /** Entries with different sources stay apart, so that nothing waits for a stage that it has no hazard with. */
  barrier(queue: number, tick: number, srcStage: number, srcAccess: number): number {
    const { links } = this;
    for (let link = this.latest[tick] - 1; link !== NONE; link = this.earlier[link - this.firstRow]) {
      const sameSource = links.srcStages[link] === srcStage && links.srcAccess[link] === srcAccess;
      if (sameSource && links.kind[link] === Link.GLOBAL && links.queue[link] === queue) return link;
    }
    const link = this.add(Link.GLOBAL, queue, tick);
    links.srcStages[link] = srcStage;
    links.srcAccess[link] = srcAccess;
    return link;
  }

  wait(queue: number, tick: number, source: number, signalTick: number): number {
    const { links } = this;
    for (let link = this.latest[tick] - 1; link !== NONE; link = this.earlier[link - this.firstRow]) {
      if (links.kind[link] !== Link.WAIT || links.queue[link] !== queue || links.source[link] !== source) continue;
      links.signalTick[link] = Math.max(links.signalTick[link], signalTick);
      return link;
    }
    const link = this.add(Link.WAIT, queue, tick);
    links.source[link] = source;
    links.signalTick[link] = signalTick;
    return link;
  }

  private add(kind: number, queue: number, tick: number): number {
    const link = this.links.add(kind, queue, tick);
    this.earlier.push(this.latest[tick] - 1);
    this.latest[tick] = link + 1;
    return link;
  }
}
