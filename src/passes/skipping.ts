// What `when` adds to the hazards. Barriers run even when their pass is skipped, so execution and availability
// always chain through it. What a skipped pass can take away is visibility.
import { Access } from "../vulkan/accesses.ts";
import type { Epoch } from "./epoch.ts";
import { Trait } from "./events.ts";
import type { FrameUse } from "./frame-use.ts";
import type { Hazards } from "./hazard-table.ts";
import { NONE } from "./packed.ts";
import { HOST } from "./queues.ts";
import type { Timelines } from "./timelines.ts";

/** How far to look back for the write that shows through, before assuming the worst. */
const MOST_EVENTS_SEARCHED = 256;

export class Skipping {
  constructor(
    private readonly frame: FrameUse,
    private readonly timelines: Timelines,
    private readonly hazards: Hazards,
    private readonly epoch: Epoch,
  ) {}

  flagOf(event: number): number {
    const { useTable, flags } = this.frame.graph;
    const use = flags.length === 0 ? NONE : this.timelines.events.use[event];
    return use === NONE ? NONE : useTable.passOf(use).flag;
  }

  /**
   * Whether the epoch's write can reach the next, `to`, with no read between. After a read, execution order is
   * enough. A move asks only that the write be available, and the barrier for a skipped read sees to that too.
   */
  mayBeUnread(to: number, frames: number): boolean {
    const { events } = this.timelines;
    const { reads, readFrames, readCount, ownReads, firstWrite } = this.epoch;
    let readWithWriter = false;
    for (let index = ownReads; index < readCount; index++) {
      if (events.has(reads[index], Trait.UNCHECKED)) continue;
      const flag = this.flagOf(reads[index]);
      if (flag === NONE || (to !== NONE && events.move[to] !== NONE)) return false;
      // A later host write counts on the barrier before this one, so that must hold for every setting.
      if (to !== NONE && events.queue[to] !== HOST && flag === this.flagOf(to) && readFrames[index] === frames)
        return false;
      readWithWriter ||= flag === this.flagOf(firstWrite) && readFrames[index] === 0;
    }
    return !readWithWriter || !this.serveOlderWrite(to, frames);
  }

  /**
   * When a coherent write is skipped an older one shows through, and that may not be coherent.
   * Asks for it to be visible, or returns false when it is out of sight.
   */
  serveCoherentUse(write: number, to: number, frames: number, access: number): boolean {
    if (this.flagOf(write) === NONE || (frames === 0 && this.flagOf(write) === this.flagOf(to))) return true;
    const { events, firstEvent } = this.timelines;
    // The search ends with a visit that always writes or is not coherent, or with this one a frame ago.
    let hides = false;
    const last = this.findOlder((event, sameFrame) => {
      if (sameFrame && this.flagOf(event) === this.flagOf(write)) return false;
      const plain = events.writes(event) && !events.has(event, Trait.COHERENT);
      if (plain) this.hazards.require(event, to, sameFrame ? frames : frames + 1, events.flushOf(event), access);
      hides ||= plain || event === this.epoch.firstWrite || (events.writes(event) && this.flagOf(event) === NONE);
      return hides && (event === firstEvent[this.epoch.cell] || events.tick[event - 1] !== events.tick[event]);
    });
    return last !== NONE;
  }

  /** The barrier before a host write names only that write. If it is skipped, a host read meets the device's data. */
  forHostReadsBehind(
    write: number,
    writeCell: number,
    writeFrames: number,
    serve: (read: number, frames: number) => void,
  ): void {
    const { events, firstEvent } = this.timelines;
    let cell = writeCell;
    let event = events.endOfVisit(write, firstEvent[cell + 1]);
    for (let frames = writeFrames; frames <= writeFrames + this.epoch.resource.history + 1; frames++) {
      while (event < firstEvent[cell + 1]) {
        const onHost = events.queue[event] === HOST;
        const flag = this.flagOf(event);
        const hides = events.has(event, Trait.EXCLUSIVE) && (!onHost || flag === NONE);
        const runsWithWrite = frames === writeFrames && flag === this.flagOf(write);
        for (const end = events.endOfVisit(event, firstEvent[cell + 1]); event < end; event++) {
          if (onHost && events.inAccess[event] & Access.HOST_READ && !runsWithWrite) serve(event, frames);
        }
        if (hides) return;
      }
      if (!this.epoch.loops) return;
      cell = this.epoch.nextCopy(cell, this.frame.cells);
      event = firstEvent[cell];
    }
  }

  /**
   * The epoch's write is read whenever it runs. When it does not, an older write may be unread:
   * asks for that one to be visible to `to`, or returns false when that cannot be done.
   */
  private serveOlderWrite(to: number, frames: number): boolean {
    const { events, firstEvent } = this.timelines;
    // The flags whose writes, further back in the same frame, are either skipped or read.
    let harmless = new Set([this.flagOf(this.epoch.firstWrite)]);
    let inSameFrame = true;
    let unread = false;
    const last = this.findOlder((event, sameFrame) => {
      if (inSameFrame !== sameFrame) [harmless, inSameFrame] = [new Set(), false];
      if (events.has(event, Trait.EXCLUSIVE)) unread = !harmless.has(this.flagOf(event));
      else if (!events.has(event, Trait.UNCHECKED)) harmless.add(this.flagOf(event));
      return unread || harmless.has(NONE) || (!sameFrame && event === firstEvent[this.epoch.cell]);
    });
    if (last === NONE || !unread) return last !== NONE;
    if (to === NONE || events.queue[last] === HOST) return false;
    for (let from = last; from >= firstEvent[this.epoch.cell] && events.tick[from] === events.tick[last]; from--) {
      const coherent = events.traits[from] & events.traits[to] & Trait.COHERENT && this.flagOf(from) === NONE;
      if (!events.writes(from) || coherent) continue;
      this.hazards.require(from, to, inSameFrame ? frames : frames + 1, events.flushOf(from), events.inAccess[to]);
    }
    return true;
  }

  /** The nearest such event before the epoch's write, looking back into the previous frame. NONE if unsure. */
  private findOlder(matches: (event: number, sameFrame: boolean) => boolean): number {
    const { cell, firstWrite, loops, resource, isSucceeded } = this.epoch;
    const [first, end] = this.timelines.firstEvent.subarray(cell, cell + 2);
    const wraps = loops && resource.history === 0 && !isSucceeded;
    for (let back = 1; back <= MOST_EVENTS_SEARCHED; back++) {
      const sameFrame = firstWrite - back >= first;
      const event = sameFrame ? firstWrite - back : firstWrite - back + end - first;
      if (event < first || !(sameFrame || wraps)) break;
      if (matches(event, sameFrame)) return event;
    }
    return NONE;
  }
}
