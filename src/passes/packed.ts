// The compiler's storage: columns of 32-bit integers, so that a compile makes almost no garbage.

/** A missing row, wherever a column holds row numbers. */
export const NONE = -1;

/** Scratch memory above this is given back after the compile that needed it. */
const MOST_SCRATCH_KEPT = 32 << 20;

let scratch = new Int32Array(0);
let scratchUsed = 0;

/**
 * Lends scratch memory to one compile. Fresh memory costs more than most passes do, so the same is lent again,
 * zeroed: no result is carried over. What must outlive `work` is copied out with `lasting`.
 */
export function withScratch<Result>(work: () => Result): Result {
  try {
    return work();
  } finally {
    const wanted = Math.min(scratchUsed + (scratchUsed >> 2), MOST_SCRATCH_KEPT / 4);
    if (scratchUsed > scratch.length && wanted > scratch.length) scratch = new Int32Array(wanted);
    else scratch.fill(0, 0, scratchUsed);
    scratchUsed = 0;
  }
}

/** A zeroed column of scratch memory. */
export function column(length: number): Int32Array {
  scratchUsed += length;
  if (scratchUsed > scratch.length) return new Int32Array(length);
  return new Int32Array(scratch.buffer, 4 * (scratchUsed - length), length);
}

const SLAB_LENGTH = 1 << 15;
let slab = new Int32Array(0);
let slabUsed = 0;

/** A copy that outlives the compile. Small ones share a slab, because a buffer of one's own is slow to make. */
export function lasting(source: Int32Array, length = source.length): Int32Array {
  if (length > SLAB_LENGTH / 2) return source.slice(0, length);
  if (slabUsed + length > slab.length) [slab, slabUsed] = [new Int32Array(SLAB_LENGTH), 0];
  slab.set(length === source.length ? source : source.subarray(0, length), slabUsed);
  slabUsed += length;
  return new Int32Array(slab.buffer, 4 * (slabUsed - length), length);
}

export function emptyRows(length: number): Int32Array {
  return column(length).fill(NONE);
}

/** Rows held as columns. A subclass declares its columns with `this.column()`, and they grow together. */
export class Table {
  count = 0;

  constructor(private capacity: number) {}

  protected column(): Int32Array {
    return column(this.capacity);
  }

  protected addRow(): number {
    if (this.count === this.capacity) this.grow();
    return this.count++;
  }

  private grow(): void {
    this.capacity = this.capacity * 2 + 16;
    for (const [name, old] of Object.entries(this)) {
      if (!(old instanceof Int32Array)) continue;
      const grown = this.column();
      grown.set(old);
      Object.assign(this, { [name]: grown });
    }
  }
}

/** Rows grouped by a small key: those of key k are `rows[first[k]]` up to `rows[first[k + 1]]`, in their old order. */
export interface Groups {
  readonly first: Int32Array;
  readonly rows: Int32Array;
}

/** A counting sort. Rows whose key is NONE are left out. */
export function groupBy(keys: Int32Array, rowCount: number, keyCount: number): Groups {
  const first = column(keyCount + 2);
  for (let row = 0; row < rowCount; row++) if (keys[row] !== NONE) first[keys[row] + 2]++;
  for (let key = 2; key < keyCount + 2; key++) first[key] += first[key - 1];
  const rows = column(first[keyCount + 1]);
  for (let row = 0; row < rowCount; row++) if (keys[row] !== NONE) rows[first[keys[row] + 1]++] = row;
  return { first, rows };
}

/** How many of the first `count` sorted values are below `value`. */
export function countBelow(sorted: ArrayLike<number>, value: number, count = sorted.length): number {
  let low = 0;
  let high = count;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
