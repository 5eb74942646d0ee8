// A hazard is one thing that the plan must guarantee between two events.
import { Stage } from "../vulkan/stages.ts";
import { ACQUIRE, Trait } from "./events.ts";
import { NONE, Table } from "./packed.ts";
import { HOST } from "./queues.ts";
import { firstStage } from "./stage-masks.ts";
import { FRAME_START, gapTick, Phase, stepAt } from "./ticks.ts";
import type { Timelines } from "./timelines.ts";

/** What meets a hazard directly. */
export const Route = {
  /** The masks of a move at one of its ends. */
  MOVE: 0,
  GLOBAL: 1,
  /** A global barrier for the write, and then a later move of the image that takes the memory over. */
  FLUSH: 2,
  SEMAPHORE: 3,
  /** Submitting after a host pass is enough [synchronization-submission-host-writes]. */
  SUBMISSION: 4,
} as const;

export class Hazards extends Table {
  readonly from = this.column();
  readonly to = this.column();
  /** How many frames later `to` happens. */
  readonly frames = this.column();
  /** One stage each, or 0 at a move. The accesses are 0 where no availability, or no visibility, is needed. */
  readonly srcStage = this.column();
  readonly srcAccess = this.column();
  readonly dstStage = this.column();
  readonly dstAccess = this.column();
  readonly route = this.column();

  constructor(
    private readonly timelines: Timelines,
    private readonly stepCount: number,
  ) {
    super(timelines.events.count + (timelines.events.count >> 1) + 16);
  }

  /** Asks for `to` to follow `from`. With `aliased` the two are different resources in the same memory. */
  require(from: number, to: number, frames: number, srcAccess: number, dstAccess: number, aliased = false): void {
    const { events, moves } = this.timelines;
    const queue = events.queue[from];
    const toMove = events.move[to] !== NONE;
    if (queue === HOST) {
      if (toMove && frames === 0) this.add(from, to, 0, 0, 0, 0, 0, Route.SUBMISSION);
    } else if (events.queue[to] === HOST) {
      this.requireOnHost(from, to, frames, srcAccess, dstAccess);
    } else if (events.queue[to] !== queue) {
      // The signal is at ALL_COMMANDS, so one source stage stands for them all.
      this.addEach(from, to, frames, firstStage(events.outStages[from]), srcAccess, dstAccess, Route.SEMAPHORE);
    } else if ((events.traits[to] & Trait.BEHIND_SIGNAL) === 0) {
      const move = events.move[from];
      // A transfer's barrier cannot name the host (VUID 03854).
      const carries = move !== NONE && !(events.inStages[to] === Stage.HOST && moves.kind[move] === ACQUIRE);
      const route = toMove && aliased && srcAccess !== 0 ? Route.FLUSH : toMove || carries ? Route.MOVE : Route.GLOBAL;
      this.addEach(from, to, frames, events.outStages[from], srcAccess, dstAccess, route);
    }
  }

  /** A wait alone shows the host nothing: a barrier must name it first [synchronization-fences-waiting]. */
  private requireOnHost(from: number, to: number, frames: number, srcAccess: number, dstAccess: number): void {
    const { events } = this.timelines;
    if (events.tick[to] === FRAME_START) return;
    let waitedFor = from;
    if (dstAccess !== 0) {
      const gap = frames === 0 ? stepAt(events.tick[to]) : this.stepCount;
      waitedFor = events.add(events.queue[from], gapTick(gap, Phase.PREPARE), 0, events.use[to]);
      events.setAccess(waitedFor, Stage.HOST, dstAccess, 0, 0);
      this.require(from, waitedFor, 0, srcAccess, dstAccess);
    }
    if (events.traits[to] & Trait.UNCHECKED) return;
    this.add(waitedFor, to, frames, firstStage(events.outStages[waitedFor]), 0, Stage.HOST, 0, Route.SEMAPHORE);
  }

  private addEach(
    from: number,
    to: number,
    frames: number,
    srcStages: number,
    srcAccess: number,
    dstAccess: number,
    route: number,
  ): void {
    let sources = srcStages;
    do {
      const srcStage = firstStage(sources);
      let destinations = this.timelines.events.inStages[to];
      do {
        const dstStage = firstStage(destinations);
        this.add(from, to, frames, srcStage, srcAccess, dstStage, dstAccess, route);
        destinations &= ~dstStage;
      } while (destinations !== 0);
      sources &= ~srcStage;
    } while (sources !== 0);
  }

  private add(
    from: number,
    to: number,
    frames: number,
    srcStage: number,
    srcAccess: number,
    dstStage: number,
    dstAccess: number,
    route: number,
  ): void {
    const row = this.addRow();
    this.from[row] = from;
    this.to[row] = to;
    this.frames[row] = frames;
    this.srcStage[row] = srcStage;
    this.srcAccess[row] = srcAccess;
    this.dstStage[row] = dstStage;
    this.dstAccess[row] = dstAccess;
    this.route[row] = route;
  }
}
