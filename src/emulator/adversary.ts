// Picks, among the orders that the plan allows, one that is likely to hurt. It decides nothing about right and wrong.
import type { Op } from "./op.ts";
import type { Random } from "./random.ts";
import type { Allocation, Cell } from "./storage.ts";
import { Tenancy } from "./tenancy.ts";

/** Two ops that reach the same memory, as they were recorded. At least one writes. */
type Conflict = readonly [first: Op, second: Op];

/** The search for races is quadratic. In a program too large for this, the seed picks the part that is searched. */
const MOST_STEPS = 200_000_000;

interface Interleaving {
  readonly order: readonly Op[];
  /** Ops that changed places. The caches let go of their lines at once, so that it shows. */
  readonly swapped: ReadonlySet<Op>;
}

/** `runnable` is any legal order. Wherever nothing keeps a conflict in order, the second op goes first, with the chance `swaps`. */
export function interleave(runnable: readonly Op[], granularity: number, swaps: number, random: Random): Interleaving {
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
    if (placed.has(first) || !random.chance(swaps)) continue;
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
    for (const { cell, writes } of op.effects ?? []) {
      if (!cell) continue;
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
  const positions = new Map(ops.map((op, position) => [op, position]));
  const positionOf = (op: Op): number => positions.get(op) as number;
  const sources = Int32Array.from(ops.flatMap(({ after }) => after.map(positionOf)));
  const edgesOf = new Int32Array(ops.length + 1);
  ops.forEach(({ after }, position) => {
    edgesOf[position + 1] = edgesOf[position] + after.length;
  });

  const byFirst = new Map<Op, Set<Op>>();
  for (const [first, second] of conflicts) byFirst.set(first, (byFirst.get(first) ?? new Set<Op>()).add(second));
  const firsts = ops.filter((op) => byFirst.has(op));
  const batches = Array.from({ length: Math.ceil(firsts.length / 32) }, (_, at) => firsts.slice(at * 32, at * 32 + 32));

  const found: Conflict[] = [];
  const follows = new Int32Array(ops.length);
  for (const batch of random.shuffled(batches).slice(0, Math.ceil(MOST_STEPS / ops.length))) {
    follows.fill(0);
    let end = 0;
    batch.forEach((first, bit) => {
      follows[positionOf(first)] = 1 << bit;
      for (const second of byFirst.get(first) ?? []) end = Math.max(end, positionOf(second));
    });
    for (let position = positionOf(batch[0]); position <= end; position++) {
      for (let edge = edgesOf[position]; edge < edgesOf[position + 1]; edge++)
        follows[position] |= follows[sources[edge]];
    }
    batch.forEach((first, bit) => {
      for (const second of byFirst.get(first) ?? []) {
        if (!(follows[positionOf(second)] & (1 << bit))) found.push([first, second]);
      }
    });
  }
  return found;
}
