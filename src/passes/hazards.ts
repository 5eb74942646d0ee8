// Finds every hazard: on each cell, around the frame loop, and between the resources that share memory.
import type { ResolvedResource } from "../graph/model.ts";
import { Access, READ_ACCESSES } from "../vulkan/accesses.ts";
import { entryStages } from "./accesses.ts";
import { cellsPerCopy } from "./cells.ts";
import { type Events, Trait } from "./events.ts";
import type { FrameUse } from "./frame-use.ts";
import { Hazards } from "./hazard-table.ts";
import type { Memory } from "./memory.ts";
import { column, groupBy, NONE } from "./packed.ts";
import { HOST, QUEUE_COUNT } from "./queues.ts";
import { sourceScope } from "./stage-masks.ts";
import { stepTick } from "./ticks.ts";
import type { Timelines } from "./timelines.ts";

export function findHazards(frame: FrameUse, timelines: Timelines, { successions }: Memory): Hazards {
  const { graph, cells } = frame;
  const hazards = new Hazards(timelines);
  const walker = new EpochWalker(frame, timelines, hazards);
  const heirs = groupBy(successions.earlier, successions.count, graph.resources.length);
  for (const resource of graph.resources) {
    const { index } = resource;
    walker.start(resource, heirs.first[index] < heirs.first[index + 1]);
    for (let cell = cells.first[index]; cell < cells.first[index + 1]; cell++) walker.walk(cell);
    for (let position = heirs.first[index]; position < heirs.first[index + 1]; position++) {
      const row = heirs.rows[position];
      walker.handOver(successions.later[row], successions.frames[row]);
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

/** How far back to look for a write that a setting of the flags leaves unread, before assuming that there is one. */
const MOST_EVENTS_SEARCHED = 256;

/** Walks a cell in epochs: one writing visit, the reads that follow it, and the writing visit that ends them. */
class EpochWalker {
  private readonly events: Events;
  private resource!: ResolvedResource;
  private hasHeirs = false;

  // The epoch in hand.
  private cell = 0;
  private firstWrite = 0;
  private endOfWrite = 0;
  /** Its reads, each as an event and the frames since the write. */
  private readonly reads: number[] = [];
  private readCount = 0;
  /** The reads that visibility was already asked for: the first of each kind. */
  private readonly served: number[] = [];
  private servedCount = 0;
  private readonly finished = column(QUEUE_COUNT);

  /** What an heir to the resource's memory must follow: the last event of each kind, and how. */
  private readonly legacy: number[] = [];
  private readonly legacyIsUnread: boolean[] = [];
  private legacyCount = 0;

  constructor(
    private readonly frame: FrameUse,
    private readonly timelines: Timelines,
    private readonly hazards: Hazards,
  ) {
    this.events = timelines.events;
  }

  start(resource: ResolvedResource, hasHeirs: boolean): void {
    this.resource = resource;
    this.hasHeirs = hasHeirs;
    this.legacyCount = 0;
  }

  walk(cell: number): void {
    const { firstEvent } = this.timelines;
    const end = firstEvent[cell + 1];
    let event = firstEvent[cell];
    if (event < end && !this.isExclusive(event) && !this.loops()) this.walkEpoch(cell, event, event);
    while (event < end) {
      const next = this.endOfVisit(event, end);
      if (this.isExclusive(event)) this.walkEpoch(cell, event, next);
      event = next;
    }
  }

  handOver(heir: number, frames: number): void {
    const { events, hazards, legacy } = this;
    const { firstEvent } = this.timelines;
    const { first } = this.frame.cells;
    for (let cell = first[heir]; cell < first[heir + 1]; cell++) {
      if (firstEvent[cell] === firstEvent[cell + 1]) continue;
      const end = this.endOfVisit(firstEvent[cell], firstEvent[cell + 1]);
      for (let to = firstEvent[cell]; to < end; to++) {
        if (!this.writes(to)) continue;
        for (let index = 0; index < this.legacyCount; index++) {
          const from = legacy[index];
          hazards.require(
            from,
            to,
            frames,
            this.flushOf(from),
            this.legacyIsUnread[index] ? events.inAccess[to] : 0,
            true,
          );
        }
      }
    }
  }

  /** Whether the plan itself must order the resource's next frame after this one. */
  private loops(): boolean {
    const { handover, lifetime, sharedPresent } = this.resource;
    return handover ? handover.carriesOver : lifetime !== "swapchain" || sharedPresent;
  }

  private walkEpoch(startCell: number, firstWrite: number, endOfWrite: number): void {
    const { events } = this;
    const { firstEvent } = this.timelines;
    this.cell = startCell;
    this.firstWrite = firstWrite;
    this.endOfWrite = endOfWrite;
    this.readCount = this.servedCount = 0;
    for (let event = firstWrite; event < endOfWrite; event++) if (!this.writes(event)) this.noteRead(event, 0);
    const ownReads = this.readCount;

    let cell = startCell;
    let frames = 0;
    let event = endOfWrite;
    while (event === firstEvent[cell + 1] || !this.isExclusive(event)) {
      if (event < firstEvent[cell + 1]) {
        this.requireVisible(event, frames, events.inAccess[event]);
        this.noteRead(event++, frames);
        continue;
      }
      if (!this.loops() || (this.hasHeirs && !this.bequeath(ownReads))) return;
      cell = this.nextCopy(cell);
      event = firstEvent[cell];
      frames++;
    }

    const end = this.endOfVisit(event, firstEvent[cell + 1]);
    for (let to = event; to < end; to++) {
      const overwrites = this.writes(to);
      if (overwrites && this.mayBeUnread(ownReads, to, frames)) this.requireWrite(to, frames, events.inAccess[to]);
      else if (events.inAccess[to] & READ_ACCESSES)
        this.requireVisible(to, frames, events.inAccess[to] & READ_ACCESSES);
      if (overwrites) this.requireReadsDone(to, frames);
    }
    if (events.queue[event] === HOST && this.flagOf(event) !== NONE)
      this.servePastSkippedHostWrite(cell, end, frames, this.flagOf(event));
  }

  /** Each frame, a copy with history becomes one frame older, and the oldest is written anew. */
  private nextCopy(cell: number): number {
    const { cells } = this.frame;
    const { index, history } = this.resource;
    if (history === 0) return cell;
    const older = cell + cellsPerCopy(cells, this.resource);
    return older < cells.first[index + 1] ? older : older - cells.first[index + 1] + cells.first[index];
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
    this.served[this.servedCount++] = to;
    this.requireWrite(to, frames, access);
  }

  /** Orders `to` after the epoch's write, and makes that visible to `access`. */
  private requireWrite(to: number, frames: number, access: number): void {
    const { traits } = this.events;
    for (let from = this.firstWrite; from < this.endOfWrite; from++) {
      if (!this.writes(from)) continue;
      const coherent = traits[from] & traits[to] & Trait.COHERENT && this.serveIfSkipped(from, to, frames, access);
      this.hazards.require(from, to, frames, this.flushOf(from), coherent ? 0 : access);
    }
  }

  /** The last read in each stage of each queue stands for the earlier ones. */
  private requireReadsDone(to: number, frames: number): void {
    const { finished, reads } = this;
    for (let queue = 0; queue < QUEUE_COUNT; queue++) finished[queue] = 0;
    for (let index = this.readCount - 2; index >= 0; index -= 2) {
      const queue = this.events.queue[reads[index]];
      const stages = this.events.outStages[reads[index]];
      if ((stages & ~finished[queue]) === 0) continue;
      finished[queue] |= sourceScope(stages);
      this.hazards.require(reads[index], to, frames - reads[index + 1], 0, 0);
    }
  }

  /**
   * Whether the epoch's write can reach `to` with no read between. After a read, execution order is enough.
   * A move asks only that the write be available, and the barrier for a skipped read sees to that too.
   */
  private mayBeUnread(ownReads: number, to: number, frames: number): boolean {
    const { traits, move } = this.events;
    const writerFlag = this.flagOf(this.firstWrite);
    let readWithWriter = false;
    for (let index = ownReads; index < this.readCount; index += 2) {
      const read = this.reads[index];
      if (traits[read] & Trait.UNCHECKED) continue;
      const flag = this.flagOf(read);
      if (flag === NONE || (to !== NONE && move[to] !== NONE)) return false;
      if (to !== NONE && flag === this.flagOf(to) && this.reads[index + 1] === frames) return false;
      readWithWriter ||= flag === writerFlag && this.reads[index + 1] === 0;
    }
    return !readWithWriter || this.olderWriteMayBeUnread(writerFlag);
  }

  /** With this flag off, neither the write nor its reader runs, and what counts is the write before. */
  private olderWriteMayBeUnread(flag: number): boolean {
    const decisive = this.findOlder((event, sameFrame) => {
      if (sameFrame && this.flagOf(event) === flag) return false;
      return this.isExclusive(event) || (this.flagOf(event) === NONE && !(this.events.traits[event] & Trait.UNCHECKED));
    });
    return decisive === NONE || this.isExclusive(decisive);
  }

  /**
   * When a coherent write is skipped an older one shows through, and that may not be coherent.
   * Asks for it to be visible, or returns false when it is out of sight.
   */
  private serveIfSkipped(write: number, to: number, frames: number, access: number): boolean {
    if (this.flagOf(write) === NONE || (frames === 0 && this.flagOf(write) === this.flagOf(to))) return true;
    const { traits, tick } = this.events;
    // The search ends with a visit that always writes or is not coherent, or with this one a frame ago.
    let hides = false;
    const last = this.findOlder((event, sameFrame) => {
      const plain = this.writes(event) && !(traits[event] & Trait.COHERENT);
      if (plain) this.hazards.require(event, to, sameFrame ? frames : frames + 1, this.flushOf(event), access);
      hides ||= plain || event === this.firstWrite || (this.writes(event) && this.flagOf(event) === NONE);
      return hides && (event === this.timelines.firstEvent[this.cell] || tick[event - 1] !== tick[event]);
    });
    return last !== NONE;
  }

  /** The nearest such event before the epoch's write, looking back into the previous frame. NONE if unsure. */
  private findOlder(matches: (event: number, sameFrame: boolean) => boolean): number {
    const [first, end] = this.timelines.firstEvent.subarray(this.cell, this.cell + 2);
    const wraps = this.loops() && this.resource.history === 0 && !this.hasHeirs;
    for (let back = 1; back <= MOST_EVENTS_SEARCHED; back++) {
      const sameFrame = this.firstWrite - back >= first;
      const event = sameFrame ? this.firstWrite - back : this.firstWrite - back + end - first;
      if (event < first || !(sameFrame || wraps)) break;
      if (matches(event, sameFrame)) return event;
    }
    return NONE;
  }

  /** The barrier before a host write names only that write, yet the next host read may meet the device's data. */
  private servePastSkippedHostWrite(startCell: number, start: number, startFrames: number, flag: number): void {
    const { firstEvent } = this.timelines;
    const { queue, inAccess } = this.events;
    let [cell, event, frames] = [startCell, start, startFrames];
    for (; frames <= startFrames + this.resource.history + 1; frames++) {
      for (; event < firstEvent[cell + 1]; event++) {
        const followsWrite = frames === startFrames && this.flagOf(event) === flag;
        if (queue[event] === HOST && inAccess[event] & Access.HOST_READ && !followsWrite)
          this.requireVisible(event, frames, Access.HOST_READ);
        if (this.isExclusive(event) && (queue[event] !== HOST || this.flagOf(event) === NONE)) return;
      }
      if (!this.loops()) return;
      cell = this.nextCopy(cell);
      event = firstEvent[cell];
    }
  }

  /**
   * Notes the last epoch for the resources that take the memory over. They order this one's next frame as well,
   * but they do not make a buffer's unread write visible to it: then this returns true.
   */
  private bequeath(ownReads: number): boolean {
    const unread = this.mayBeUnread(ownReads, NONE, 0);
    if (ownReads === this.readCount) {
      for (let event = this.firstWrite; event < this.endOfWrite; event++)
        if (this.writes(event)) this.addLegacy(event, true);
    }
    for (let index = 0; index < this.readCount; index += 2)
      this.addLegacy(this.reads[index], unread && index >= ownReads);
    return unread && !this.resource.format;
  }

  private addLegacy(event: number, unread: boolean): void {
    const { queue, tick, outStages } = this.events;
    if (outStages[event] === 0) return;
    let index = 0;
    for (; index < this.legacyCount; index++) {
      const other = this.legacy[index];
      const sameKind =
        queue[other] === queue[event] &&
        outStages[other] === outStages[event] &&
        this.flushOf(other) === this.flushOf(event);
      if (sameKind && this.legacyIsUnread[index] === unread) break;
    }
    if (index < this.legacyCount && tick[this.legacy[index]] >= tick[event]) return;
    if (index === this.legacyCount) this.legacyCount++;
    this.legacy[index] = event;
    this.legacyIsUnread[index] = unread;
  }

  private noteRead(event: number, frames: number): void {
    this.reads[this.readCount++] = event;
    this.reads[this.readCount++] = frames;
  }

  private endOfVisit(first: number, limit: number): number {
    const { tick } = this.events;
    let end = first + 1;
    while (end < limit && tick[end] === tick[first]) end++;
    return end;
  }

  private isExclusive(event: number): boolean {
    return (this.events.traits[event] & Trait.EXCLUSIVE) !== 0;
  }

  private writes(event: number): boolean {
    return this.events.outAccess[event] !== 0 || this.events.move[event] !== NONE;
  }

  /** The access that must be made available. Moves and coherent writes are available by themselves. */
  private flushOf(event: number): number {
    return this.events.traits[event] & Trait.COHERENT ? 0 : this.events.outAccess[event];
  }

  private flagOf(event: number): number {
    const { uses, flags } = this.frame.graph;
    return flags.length === 0 || this.events.use[event] === NONE ? NONE : uses[this.events.use[event]].pass.flag;
  }
}
