// Picks, among the orders that the plan allows, one that is likely to hurt. It decides nothing about right and wrong.
import type { Op } from "./op.ts";
import type { Random } from "./random.ts";
import type { Allocation, Cell } from "./storage.ts";
import { Tenancy } from "./tenancy.ts";

/** Two ops that reach the same memory, as they were recorded. At least one writes. */
type Conflict = readonly [first: Op, second: Op];

/** Conflicts are tried 32 first ops at a time. In a huge program the seed picks this many of those batches. */
const MOST_BATCHES = 1024;

export interface Interleaving {
  readonly order: readonly Op[];
  /** Ops that changed places. The caches let go of their lines at once, so that it shows. */
  readonly swapped: ReadonlySet<Op>;
}

/** `runnable` is any legal order. Wherever nothing keeps a conflict in order, the second op goes first. */
export function interleave(runnable: readonly Op[], granularity: number, random: Random): Interleaving {
  const order: Op[] = [];
  const placed = new Set<Op>();
  const runOnlyWhatIsNeededFor = (goal: Op): void => {
    const stack: [Op, boolean][] = [[goal, false]];
    for (let top = stack.pop(); top; top = stack.pop()) {
      const [op, ready] = top;
      if (placed.has(op)) continue;
      if (ready) {
        placed.add(op);
        order.push(op);
        continue;
      }
      stack.push([op, true]);
      for (const earlier of random.shuffled(op.after)) if (!placed.has(earlier)) stack.push([earlier, false]);
    }
  };

  const swapped = new Set<Op>();
  for (const [first, second] of random.shuffled(unordered(runnable, conflictsIn(runnable, granularity), random))) {
    if (placed.has(first)) continue;
    runOnlyWhatIsNeededFor(second);
    swapped.add(first).add(second);
  }
  for (const op of random.shuffled(runnable)) runOnlyWhatIsNeededFor(op);
  return { order, swapped };
}

function conflictsIn(ops: readonly Op[], granularity: number): Conflict[] {
  const conflicts: Conflict[] = [];
  const recent = new Map<Cell, { writers: readonly Op[]; readers: Op[] }>();
  const tenancy = new Tenancy(granularity);
  const usersOf = ({ copies }: Allocation): Op[] =>
    copies.flat().flatMap((cell) => {
      const { writers = [], readers = [] } = recent.get(cell) ?? {};
      return [...writers, ...readers];
    });
  for (const op of ops) {
    for (const { cell, writes } of op.accesses) {
      const evicted = writes ? tenancy.moveIn(cell.allocation) : [];
      if (evicted.length > 0) {
        const users = [...new Set([...evicted, cell.allocation].flatMap(usersOf))];
        for (const other of cell.allocation.copies.flat()) recent.set(other, { writers: users, readers: [] });
      }
      const state = recent.get(cell) ?? { writers: [], readers: [] };
      for (const earlier of writes ? [...state.writers, ...state.readers] : state.writers) {
        if (earlier !== op) conflicts.push([earlier, op]);
      }
      if (!writes) state.readers.push(op);
      recent.set(cell, writes ? { writers: [op], readers: [] } : state);
    }
  }
  return conflicts;
}

/** Gives each of 32 first ops a bit, and lets the bits flow along `after`. */
function unordered(ops: readonly Op[], conflicts: readonly Conflict[], random: Random): Conflict[] {
  const size = ops.reduce((most, { id }) => Math.max(most, id + 1), 0);
  const positions = new Int32Array(size);
  ops.forEach(({ id }, position) => {
    positions[id] = position;
  });
  const seconds = new Map<Op, Set<Op>>();
  for (const [first, second] of conflicts) seconds.set(first, (seconds.get(first) ?? new Set<Op>()).add(second));
  const firsts = ops.filter((op) => seconds.has(op));
  const batches = Array.from({ length: Math.ceil(firsts.length / 32) }, (_, at) => firsts.slice(at * 32, at * 32 + 32));

  const follows = new Int32Array(size);
  return random
    .shuffled(batches)
    .slice(0, MOST_BATCHES)
    .flatMap((batch) => {
      const pairs = batch.flatMap((first, bit) =>
        Array.from(seconds.get(first) ?? [], (second) => ({ first, second, bit })),
      );
      const end = pairs.reduce((last, { second }) => Math.max(last, positions[second.id]), 0);
      follows.fill(0);
      batch.forEach(({ id }, bit) => {
        follows[id] = 1 << bit;
      });
      for (let position = positions[batch[0].id]; position <= end; position++) {
        const { id, after } = ops[position];
        for (const earlier of after) follows[id] |= follows[earlier.id];
      }
      return pairs
        .filter(({ second, bit }) => !(follows[second.id] & (1 << bit)))
        .map(({ first, second }): Conflict => [first, second]);
    });
}
