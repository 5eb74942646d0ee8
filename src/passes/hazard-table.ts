// A hazard is one thing that the plan must guarantee between two events.
import { Trait } from "./events.ts";
import { NONE, Table } from "./packed.ts";
import { HOST } from "./queues.ts";
import { firstStage } from "./stage-masks.ts";
import { FRAME_START } from "./ticks.ts";
import type { Timelines } from "./timelines.ts";

/** What meets a hazard directly. */
export enum Route {
  /** The masks of a move at one of its ends. */
  MOVE = 0,
  GLOBAL = 1,
  /** A global barrier for the write, and then a later move of the image that takes the memory over. */
  FLUSH = 2,
  SEMAPHORE = 3,
  /** Submitting after a host pass is enough [synchronization-submission-host-writes]. */
  SUBMISSION = 4,
  /** A barrier that names the host, and then a wait: the wait alone shows it nothing [synchronization-fences-waiting]. */
  TO_HOST = 5,
}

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

  constructor(private readonly timelines: Timelines) {
    super(timelines.events.count + 16);
  }

  /** Asks for `to` to follow `from`. With `aliased` the two are different resources in the same memory. */
  require(from: number, to: number, frames: number, srcAccess: number, dstAccess: number, aliased = false): void {
    const { events } = this.timelines;
    const queue = events.queue[from];
    const toMove = events.move[to] !== NONE;
    if (queue === HOST) {
      if (toMove && frames === 0) this.add(from, to, 0, 0, 0, 0, 0, Route.SUBMISSION);
    } else if (events.queue[to] === HOST) {
      // An import's owner waits by itself before it uses the host.
      const needed = events.traits[to] & Trait.UNCHECKED ? dstAccess !== 0 && events.tick[to] !== FRAME_START : true;
      const route = dstAccess === 0 ? Route.SEMAPHORE : Route.TO_HOST;
      if (needed) this.addEach(from, to, frames, events.outStages[from], srcAccess, dstAccess, route);
    } else if (events.queue[to] !== queue) {
      // The signal is at ALL_COMMANDS, so one source stage stands for them all.
      this.addEach(from, to, frames, firstStage(events.outStages[from]), srcAccess, dstAccess, Route.SEMAPHORE);
    } else if ((events.traits[to] & Trait.BEHIND_SIGNAL) === 0) {
      const ordinary = toMove || events.move[from] !== NONE ? Route.MOVE : Route.GLOBAL;
      const route = toMove && aliased && srcAccess !== 0 ? Route.FLUSH : ordinary;
      this.addEach(from, to, frames, events.outStages[from], srcAccess, dstAccess, route);
    }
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
    const row = this.count++;
    if (row === this.capacity) this.grow();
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
