// Finds the hazards on one resource, epoch by epoch: reads after the write, and the next write after both.
import type { ResolvedResource } from "../graph/model.ts";
import { Access, READ_ACCESSES } from "../vulkan/accesses.ts";
import { Epoch } from "./epoch.ts";
import { type Events, Trait } from "./events.ts";
import type { FrameUse } from "./frame-use.ts";
import type { Hazards } from "./hazard-table.ts";
import type { Legacy } from "./legacy.ts";
import { column, NONE } from "./packed.ts";
import { HOST, QUEUE_COUNT } from "./queues.ts";
import { Skipping } from "./skipping.ts";
import { sourceScope } from "./stage-masks.ts";
import type { Timelines } from "./timelines.ts";

export class EpochWalker {
  private readonly events: Events;
  private readonly firstEvent: Int32Array;
  private readonly epoch = new Epoch();
  private readonly skipping: Skipping;
  /** The epoch's reads that visibility was asked for: the first of each kind serves the later ones. */
  private readonly served: number[] = [];
  private servedCount = 0;
  /** By queue: the stages whose reads a later read stands for. */
  private readonly covered = column(QUEUE_COUNT);

  constructor(
    private readonly frame: FrameUse,
    timelines: Timelines,
    private readonly hazards: Hazards,
  ) {
    this.events = timelines.events;
    this.firstEvent = timelines.firstEvent;
    this.skipping = new Skipping(frame, timelines, hazards, this.epoch);
  }

  /** `legacy` is given when other resources take this one's memory over, and is filled for them. */
  walk(resource: ResolvedResource, legacy: Legacy | undefined): void {
    const { events, firstEvent, epoch } = this;
    const { index, handover, lifetime, sharedPresent } = resource;
    epoch.resource = resource;
    epoch.loops = handover ? handover.carriesOver : lifetime !== "swapchain" || sharedPresent;
    epoch.isSucceeded = legacy !== undefined;
    for (let cell = this.frame.cells.first[index]; cell < this.frame.cells.first[index + 1]; cell++) {
      const end = firstEvent[cell + 1];
      let event = firstEvent[cell];
      // With no frame before it, the first reads follow no write of ours.
      if (!epoch.loops && event < end && !events.has(event, Trait.EXCLUSIVE))
        this.walkEpoch(cell, event, event, legacy);
      while (event < end) {
        if (!events.has(event, Trait.EXCLUSIVE)) event++;
        else event = this.walkEpoch(cell, event, events.endOfVisit(event, end), legacy);
      }
    }
  }

  /** Returns where the walk of the cell goes on. */
  private walkEpoch(startCell: number, firstWrite: number, endOfWrite: number, legacy: Legacy | undefined): number {
    const { events, firstEvent, epoch, skipping } = this;
    epoch.cell = startCell;
    epoch.firstWrite = firstWrite;
    epoch.endOfWrite = endOfWrite;
    epoch.readCount = this.servedCount = 0;
    for (let event = firstWrite; event < endOfWrite; event++) if (!events.writes(event)) epoch.addRead(event, 0);
    epoch.ownReads = epoch.readCount;

    let cell = startCell;
    let frames = 0;
    let event = endOfWrite;
    while (event === firstEvent[cell + 1] || !events.has(event, Trait.EXCLUSIVE)) {
      if (event < firstEvent[cell + 1]) {
        this.requireVisible(event, frames, events.inAccess[event]);
        epoch.addRead(event++, frames);
        continue;
      }
      if (!epoch.loops || (legacy && !this.bequeath(legacy))) return firstEvent[startCell + 1];
      cell = epoch.nextCopy(cell, this.frame.cells);
      event = firstEvent[cell];
      frames++;
    }

    const end = events.endOfVisit(event, firstEvent[cell + 1]);
    for (let to = event; to < end; to++) {
      const access = events.inAccess[to];
      const writes = events.writes(to);
      if (writes && (epoch.readCount === 0 || skipping.mayBeUnread(to, frames))) this.requireWrite(to, frames, access);
      else if (access & READ_ACCESSES) this.requireVisible(to, frames, access & READ_ACCESSES);
      if (writes && epoch.readCount > 0) this.requireReadsDone(to, frames);
    }
    if (events.queue[event] === HOST && skipping.flagOf(event) !== NONE) {
      skipping.forHostReadsBehind(event, cell, frames, (read, later) =>
        this.requireVisible(read, later, Access.HOST_READ),
      );
    }
    return frames === 0 ? event : firstEvent[startCell + 1];
  }

  private requireVisible(to: number, frames: number, access: number): void {
    const { queue, inStages, inAccess, traits } = this.events;
    if (inStages[to] === 0) return;
    for (let index = 0; index < this.servedCount; index++) {
      const other = this.served[index];
      const sameKind =
        queue[other] === queue[to] && inStages[other] === inStages[to] && inAccess[other] === inAccess[to];
      if (sameKind && traits[other] === traits[to]) return;
    }
    // A skippable coherent read may have leant on running only when the write does.
    if (!this.events.has(to, Trait.COHERENT) || this.skipping.flagOf(to) === NONE) this.served[this.servedCount++] = to;
    this.requireWrite(to, frames, access);
  }

  /** Orders `to` after the epoch's write, and makes that visible to `access`. */
  private requireWrite(to: number, frames: number, access: number): void {
    const { events, epoch } = this;
    for (let from = epoch.firstWrite; from < epoch.endOfWrite; from++) {
      if (!events.writes(from)) continue;
      const coherent =
        events.traits[from] & events.traits[to] & Trait.COHERENT &&
        this.skipping.serveCoherentUse(from, to, frames, access);
      this.hazards.require(from, to, frames, events.flushOf(from), coherent ? 0 : access);
    }
  }

  private requireReadsDone(to: number, frames: number): void {
    const { covered, events } = this;
    const { reads, readFrames, readCount } = this.epoch;
    for (let queue = 0; queue < QUEUE_COUNT; queue++) covered[queue] = 0;
    for (let index = readCount - 1; index >= 0; index--) {
      const queue = events.queue[reads[index]];
      const stages = events.outStages[reads[index]];
      if ((stages & ~covered[queue]) === 0) continue;
      covered[queue] |= sourceScope(stages);
      this.hazards.require(reads[index], to, frames - readFrames[index], 0, 0);
    }
  }

  /**
   * Leaves the frame's last epoch to the heirs. They order this resource's next frame as well, but they do not
   * make an unread write visible to a next write with no transition between. Returns true when that is still to do.
   */
  private bequeath(legacy: Legacy): boolean {
    const { reads, readCount, ownReads, firstWrite, endOfWrite, cell } = this.epoch;
    const unread = this.skipping.mayBeUnread(NONE, 0);
    if (ownReads === readCount) {
      for (let event = firstWrite; event < endOfWrite; event++) if (this.events.writes(event)) legacy.add(event, true);
    }
    for (let index = 0; index < readCount; index++) legacy.add(reads[index], unread && index >= ownReads);
    return unread && this.events.move[this.firstEvent[cell]] === NONE;
  }
}
