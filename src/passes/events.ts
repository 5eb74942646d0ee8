// Everything that happens to cells during a frame: uses, and the moves between them.
import { NONE, Table } from "./packed.ts";

/** An event's traits. */
export enum Trait {
  /** It is part of a visit that writes. A move is such a visit by itself. */
  EXCLUSIVE = 1,
  COHERENT = 2,
  /** An access outside the plan that does not prove that the last write was waited for. */
  UNCHECKED = 4,
  /** A signal at ALL_COMMANDS follows it on its queue, so only other queues need to reach it. */
  BEHIND_SIGNAL = 8,
}

export class Events extends Table {
  readonly queue = this.column();
  /** For a move, the latest tick that it can have. */
  readonly tick = this.column();
  readonly traits = this.column();
  /** As in `Accesses`. A move has none: its barrier's masks are derived from its neighbours. */
  readonly inStages = this.column();
  readonly inAccess = this.column();
  readonly outStages = this.column();
  readonly outAccess = this.column();
  /** Its row in the graph's uses and in `Moves`, or NONE. */
  readonly use = this.column();
  readonly move = this.column();

  add(queue: number, tick: number, traits: number, use: number): number {
    const row = this.count++;
    if (row === this.capacity) this.grow();
    this.queue[row] = queue;
    this.tick[row] = tick;
    this.traits[row] = traits;
    this.use[row] = use;
    this.move[row] = NONE;
    return row;
  }

  setAccess(row: number, inStages: number, inAccess: number, outStages: number, outAccess: number): void {
    this.inStages[row] = inStages;
    this.inAccess[row] = inAccess;
    this.outStages[row] = outStages;
    this.outAccess[row] = outAccess;
  }

  has(event: number, trait: number): boolean {
    return (this.traits[event] & trait) !== 0;
  }

  writes(event: number): boolean {
    return this.outAccess[event] !== 0 || this.move[event] !== NONE;
  }

  /** The access that must be made available. Moves and coherent writes are available by themselves. */
  flushOf(event: number): number {
    return this.has(event, Trait.COHERENT) ? 0 : this.outAccess[event];
  }

  /** A visit is the events of one cell that share a tick. */
  endOfVisit(first: number, limit: number): number {
    let end = first + 1;
    while (end < limit && this.tick[end] === this.tick[first]) end++;
    return end;
  }
}

export const [TRANSITION, RELEASE, ACQUIRE] = [0, 1, 2];

/** Layout transitions and the halves of ownership transfers: the barriers that a resource needs of its own. */
export class Moves extends Table {
  readonly kind = this.column();
  readonly event = this.column();
  readonly cell = this.column();
  readonly oldLayout = this.column();
  readonly newLayout = this.column();
  /** The queue at the other end of a transfer. */
  readonly peer = this.column();
  /** A stage to chain through, where its neighbour is a semaphore or another move and so has none. */
  readonly joint = this.column();

  add(
    kind: number,
    event: number,
    cell: number,
    oldLayout: number,
    newLayout: number,
    peer: number,
    joint: number,
  ): number {
    const row = this.count++;
    if (row === this.capacity) this.grow();
    this.kind[row] = kind;
    this.event[row] = event;
    this.cell[row] = cell;
    this.oldLayout[row] = oldLayout;
    this.newLayout[row] = newLayout;
    this.peer[row] = peer;
    this.joint[row] = joint;
    return row;
  }
}
