/** Folds numbers into one 32-bit hash. Their order matters. */
export function hashOf(...values: readonly number[]): number {
  let hash = 0x2545f491;
  for (const value of values) {
    hash = Math.imul(hash ^ value, 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca77);
    hash ^= hash >>> 13;
  }
  return hash >>> 0;
}

/** The same seed gives the same choices, on any machine. */
export class Random {
  private draws = 0;

  constructor(private readonly seed: number) {}

  /** From 0, and below 1. */
  next(): number {
    return hashOf(this.seed, this.draws++) / 2 ** 32;
  }

  chance(probability: number): boolean {
    return probability > 0 && this.next() < probability;
  }

  shuffled<Item>(items: readonly Item[]): Item[] {
    const result = [...items];
    for (let last = result.length - 1; last > 0; last--) {
      const other = Math.floor(this.next() * (last + 1));
      [result[last], result[other]] = [result[other], result[last]];
    }
    return result;
  }
}
