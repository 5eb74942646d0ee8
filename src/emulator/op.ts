import type { QueueName } from "../device/types.ts";
import type { Span } from "./report.ts";
import type { Cell } from "./storage.ts";

/** The smallest step of the GPU. Any order of ops that keeps `after` is one that the device may take. */
export class Op {
  /** What it does to memory, in order. */
  readonly effects: (() => void)[] = [];
  /** The cells that those reach, for the adversary. */
  readonly accesses: { readonly cell: Cell; readonly writes: boolean }[] = [];
  /** How long it takes with the GPU to itself. */
  microseconds = 0;
  /** It runs on the shader cores, and slows down what else does. */
  contends = false;
  label: Label | undefined;

  constructor(
    readonly id: number,
    readonly after: Op[],
  ) {}

  reads(cell: Cell, effect: () => void): void {
    this.accesses.push({ cell, writes: false });
    this.effects.push(effect);
  }

  writes(cell: Cell, effect: () => void): void {
    this.accesses.push({ cell, writes: true });
    this.effects.push(effect);
  }
}

export interface Label extends Omit<Span, "start" | "end"> {
  readonly queue: QueueName | "host";
}

/** Ops in the order that they were recorded. */
export class Program {
  readonly ops: Op[] = [];

  add(after: readonly (Op | undefined)[]): Op {
    const op = new Op(
      this.ops.length,
      after.filter((earlier) => earlier !== undefined),
    );
    this.ops.push(op);
    return op;
  }

  /** An op that never runs, because it waits for itself. */
  never(): Op {
    const op = this.add([]);
    op.after.push(op);
    return op;
  }

  /** For each op, those that wait for it. */
  followers(): Op[][] {
    const followers = this.ops.map((): Op[] => []);
    for (const op of this.ops) for (const earlier of op.after) followers[earlier.id].push(op);
    return followers;
  }

  /** The ops that can run, each after all that it waits for. The rest are deadlocked. */
  runnable(): Op[] {
    const followers = this.followers();
    const waiting = this.ops.map(({ after }) => after.length);
    const order: Op[] = [];
    // Recorded order, but for what waits on something that was recorded later.
    for (const op of this.ops) {
      const ready = waiting[op.id] === 0 ? [op] : [];
      for (let next = ready.pop(); next; next = ready.pop()) {
        order.push(next);
        for (const follower of followers[next.id]) {
          if (--waiting[follower.id] === 0 && follower.id < op.id) ready.push(follower);
        }
      }
    }
    return order;
  }
}
