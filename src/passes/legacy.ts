import type { Hazards } from "./hazard-table.ts";
import type { Timelines } from "./timelines.ts";

/** What an heir to a resource's memory must follow: the resource's last access of each kind, on any cell. */
export class Legacy {
  private readonly events: number[] = [];
  /** By event: no read is sure to follow the last write, so the heir's write must see that one. */
  private readonly unread: boolean[] = [];
  private count = 0;

  constructor(
    private readonly timelines: Timelines,
    private readonly hazards: Hazards,
  ) {}

  clear(): void {
    this.count = 0;
  }

  add(event: number, unread: boolean): void {
    const { events } = this.timelines;
    const { queue, tick, outStages } = events;
    if (outStages[event] === 0) return;
    let index = 0;
    for (; index < this.count; index++) {
      const other = this.events[index];
      const sameKind =
        queue[other] === queue[event] &&
        outStages[other] === outStages[event] &&
        events.flushOf(other) === events.flushOf(event);
      if (sameKind && this.unread[index] === unread) break;
    }
    if (index === this.count) this.count++;
    else if (tick[this.events[index]] >= tick[event]) return;
    this.events[index] = event;
    this.unread[index] = unread;
  }

  /** Orders the first write of one of the heir's cells after all of it. */
  handTo(cell: number, frames: number): void {
    const { events, firstEvent } = this.timelines;
    if (firstEvent[cell] === firstEvent[cell + 1]) return;
    const end = events.endOfVisit(firstEvent[cell], firstEvent[cell + 1]);
    for (let to = firstEvent[cell]; to < end; to++) {
      if (!events.writes(to)) continue;
      for (let index = 0; index < this.count; index++) {
        const from = this.events[index];
        this.hazards.require(
          from,
          to,
          frames,
          events.flushOf(from),
          this.unread[index] ? events.inAccess[to] : 0,
          true,
        );
      }
    }
  }
}
