// Answers whether the links as they stand meet a hazard, through any chain of barriers and semaphores.
import { Access } from "../vulkan/accesses.ts";
import { ACQUIRE, Trait } from "./events.ts";
import { type Hazards, Route } from "./hazard-table.ts";
import { Link, type Links } from "./links.ts";
import { column, type Groups, groupBy, NONE } from "./packed.ts";
import type { Placement } from "./placement.ts";
import { HOST, QUEUE_COUNT } from "./queues.ts";
import { ALL_COMMANDS, destinationScope, STAGELESS, sourceScope } from "./stage-masks.ts";
import type { Timelines } from "./timelines.ts";

const NEVER = 0x7fffffff;

/**
 * Searches share this many links between them, and each has a few of its own. A frame of some thousand passes never
 * runs out. Past that a search gives up and the barrier stays, which is safe and keeps compile time linear.
 */
const SHARED_REACH = 1 << 18;
const OWN_REACH = 32;

/** The links in the order that they act: by tick, and waits before barriers. */
export function orderLinks(links: Links, period: number): Groups {
  const keys = column(links.count);
  for (let link = 0; link < links.count; link++)
    keys[link] = 2 * links.tick[link] + (links.kind[link] >= Link.WAIT ? 0 : 1);
  return groupBy(keys, links.count, 2 * period);
}

/** SHADER_READ stands for the sampled and storage reads as well. */
export function accessesNamed(access: number): number {
  return access & Access.SHADER_READ ? access | Access.SHADER_SAMPLED_READ | Access.SHADER_STORAGE_READ : access;
}

export class Coverage {
  /** After `meets` says yes: the links that it went through, but for the hazard's own moves. */
  readonly route: number[] = [];
  routeLength = 0;

  private reach = SHARED_REACH;
  // By queue: the stages that follow the hazard's source and its availability, and since when any has.
  private readonly chained = column(QUEUE_COUNT);
  private readonly since = column(QUEUE_COUNT);
  // Entries of one command do not chain, so they see `chained` as it was before that command.
  private readonly chainedBefore = column(QUEUE_COUNT);
  private readonly commandTick = column(QUEUE_COUNT);

  constructor(
    private readonly timelines: Timelines,
    private readonly hazards: Hazards,
    private readonly placement: Placement,
    private readonly links: Links,
    private readonly order: Groups,
  ) {}

  meets(hazard: number): boolean {
    const { hazards, links, chained, chainedBefore, commandTick, since } = this;
    const { events, moves } = this.timelines;
    const { tick, period } = this.placement;
    const from = hazards.from[hazard];
    const to = hazards.to[hazard];
    const fromQueue = events.queue[from];
    const toQueue = events.queue[to];
    const fromMove = events.move[from];
    const toMove = events.move[to];
    let srcStage = hazards.srcStage[hazard];
    const srcAccess = hazards.srcAccess[hazard];
    const dstStage = hazards.dstStage[hazard];
    let invisible = hazards.dstAccess[hazard];
    const needsVisibility = invisible !== 0;
    this.routeLength = 0;

    // The stages that complete the hazard once the chain reaches them.
    let goal = dstStage;
    if (toMove !== NONE) {
      const stages = links.srcStages[toMove];
      goal = moves.kind[toMove] === ACQUIRE && stages === 0 ? STAGELESS : sourceScope(stages);
      const flushes = hazards.route[hazard] === Route.MOVE && stages & srcStage && links.srcAccess[toMove] & srcAccess;
      if (fromQueue === toQueue && (srcAccess === 0 ? goal & srcStage : flushes)) return true;
    }
    if (events.traits[to] & Trait.BEHIND_SIGNAL) goal = -1;
    else if (dstStage & STAGELESS) goal = STAGELESS;
    // The host is shown a write by a barrier on any queue, and must then wait for that barrier.
    const toHost = hazards.route[hazard] === Route.TO_HOST;
    const hostWaits = toHost && !(events.traits[to] & Trait.UNCHECKED);
    let start = 0;
    if (fromMove !== NONE) {
      start = destinationScope(links.dstStages[fromMove]);
      if (fromQueue === toQueue || toHost) {
        if (links.dstStages[fromMove] & dstStage) invisible &= ~accessesNamed(links.dstAccess[fromMove]);
        if (needsVisibility ? invisible === 0 && !hostWaits : start & goal) return true;
      }
    }

    this.restartAt(fromQueue, tick[from]);
    chained[fromQueue] = start;

    const { first, rows } = this.order;
    const frames = hazards.frames[hazard];
    let steps = 0;
    for (let frame = 0; frame <= frames; frame++) {
      const offset = frame * period;
      const end = frame < frames ? rows.length : first[2 * tick[to] + (toMove === NONE ? 2 : 1)];
      for (let position = frame === 0 ? first[2 * tick[from] + 2] : 0; position < end; position++) {
        if (++steps > OWN_REACH && this.reach-- <= 0) return false;
        const link = rows[position];
        const kind = links.kind[link];
        const queue = links.queue[link];
        const now = links.tick[link] + offset;
        let shows = 0;
        if (kind === Link.WAIT) {
          if (since[links.source[link]] > links.signalTick[link] + offset) continue;
          // Whatever is submitted after the host's wait follows it, and sees what was available.
          if (queue === HOST && !(toHost && invisible !== 0)) return this.arrive(link);
          if (queue === HOST) this.reachAllQueues(now);
          else shows = -1;
        } else if (kind === Link.GLOBAL || kind === Link.MOVE) {
          if (commandTick[queue] !== now) {
            commandTick[queue] = now;
            chainedBefore[queue] = chained[queue];
          }
          const scope = sourceScope(links.srcStages[link]);
          const flushes = kind === Link.GLOBAL && links.srcStages[link] & srcStage && links.srcAccess[link] & srcAccess;
          const takesSource = queue === fromQueue && (srcAccess === 0 ? scope & srcStage : flushes);
          if (!takesSource && (scope & chainedBefore[queue]) === 0) continue;
          if (kind === Link.GLOBAL) shows = accessesNamed(links.dstAccess[link]);
        } else {
          continue;
        }

        const reached = destinationScope(links.dstStages[link]);
        const revealed = (queue === toQueue || toHost) && links.dstStages[link] & dstStage ? invisible & shows : 0;
        if (revealed === 0 && (reached & ~chained[queue]) === 0) continue;
        invisible &= ~revealed;
        if (toHost && revealed !== 0 && invisible === 0) {
          if (!hostWaits) return this.arrive(link);
          this.restartAt(queue, now);
          srcStage = 0;
        }
        chained[queue] |= reached;
        since[queue] = Math.min(since[queue], now);
        if (queue === toQueue && (needsVisibility ? invisible === 0 : reached & goal)) return this.arrive(link);
        this.route[this.routeLength++] = link;
      }
    }
    return false;
  }

  /** Every signal is at ALL_COMMANDS, so any later one on that queue takes the source in and flushes it. */
  private restartAt(sourceQueue: number, tick: number): void {
    for (let queue = 0; queue < QUEUE_COUNT; queue++) {
      this.chained[queue] = 0;
      this.since[queue] = this.commandTick[queue] = NEVER;
    }
    this.since[sourceQueue] = tick;
  }

  private reachAllQueues(tick: number): void {
    for (let queue = 0; queue < HOST; queue++) {
      this.chained[queue] = ALL_COMMANDS;
      this.since[queue] = Math.min(this.since[queue], tick);
    }
  }

  private arrive(link: number): true {
    this.route[this.routeLength++] = link;
    return true;
  }
}
