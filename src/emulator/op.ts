import type { QueueName } from "../device/types.ts";
import { refuseOver } from "./limits.ts";
import type { Span } from "./report.ts";
import type { Cell } from "./storage.ts";

/** Something that an op does to memory. The adversary looks at the cell that it reaches, if it names one. */
interface Effect {
  readonly run: () => void;
  readonly cell?: Cell;
  readonly writes?: boolean;
}

/** The smallest step of the GPU. Any order of ops that keeps `after` is one that the device may take. */
export class Op {
  /** In order. Most ops have none. */
  effects: Effect[] | undefined;
  /** How long it takes with the GPU to itself. */
  microseconds = 0;
  /** It runs on the shader cores, and slows down what else does. */
  contends = false;
  label: Label | undefined;

  constructor(
    readonly id: number,
    readonly after: Op[],
  ) {}

  does(run: () => void, cell?: Cell, writes?: boolean): void {
    if (this.effects) this.effects.push({ run, cell, writes });
    else this.effects = [{ run, cell, writes }];
  }

  reads(cell: Cell, run: () => void): void {
    this.does(run, cell, false);
  }

  writes(cell: Cell, run: () => void): void {
    this.does(run, cell, true);
  }
}

export interface Label extends Omit<Span, "start" | "end"> {
  readonly queue: QueueName | "host";
}

/** Ops in the order that they were recorded. */
export class Program {
  readonly ops: Op[] = [];

  add(after: readonly (Op | undefined)[]): Op {
    refuseOver("steps", this.ops.length);
    // `filter` leaves room to grow, which a million ops cannot afford.
    const op = new Op(this.ops.length, after.filter((earlier) => earlier !== undefined).slice());
    this.ops.push(op);
    return op;
  }

  /** An op that never runs, because it waits for itself. */
  never(): Op {
    const op = this.add([]);
    op.after.push(op);
    return op;
  }

  /** The ops that can run, each after all that it waits for. The rest are deadlocked. */
  runnable(): Op[] {
    const countdown = new Countdown(this.ops);
    const order: Op[] = [];
    // Recorded order, but for what waits on something that was recorded later.
    for (const op of this.ops) {
      const ready = countdown.isReady(op) ? [op] : [];
      for (let next = ready.pop(); next; next = ready.pop()) {
        order.push(next);
        countdown.finish(next, (follower) => follower.id < op.id && ready.push(follower));
      }
    }
    return order;
  }
}

/** Tells when an op has nothing left to wait for. */
export class Countdown {
  private readonly waiting: Int32Array;
  /** The followers of op i are those from `firstFollower[i]` up to `firstFollower[i + 1]`. */
  private readonly firstFollower: Int32Array;
  private readonly followers: Int32Array;

  constructor(private readonly ops: readonly Op[]) {
    this.waiting = Int32Array.from(ops, ({ after }) => after.length);
    const ends = new Int32Array(ops.length + 1);
    for (const { after } of ops) for (const { id } of after) ends[id]++;
    for (let id = 1; id <= ops.length; id++) ends[id] += ends[id - 1];
    this.followers = new Int32Array(ends[ops.length]);
    for (const op of ops) for (const { id } of op.after) this.followers[--ends[id]] = op.id;
    this.firstFollower = ends;
  }

  isReady({ id }: Op): boolean {
    return this.waiting[id] === 0;
  }

  finish({ id }: Op, onReady: (follower: Op) => unknown): void {
    for (let at = this.firstFollower[id]; at < this.firstFollower[id + 1]; at++) {
      if (--this.waiting[this.followers[at]] === 0) onReady(this.ops[this.followers[at]]);
    }
  }
}
