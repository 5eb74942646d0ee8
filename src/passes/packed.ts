// The compiler's storage: columns of 32-bit integers, so that a compile makes almost no garbage.

/** A missing row, wherever a column holds row numbers. */
export const NONE = -1;

/** Scratch memory above this is given back after the compile that needed it. */
const MOST_SCRATCH_KEPT = 32 << 20;

let scratch = new ArrayBuffer(0);
let scratchBytes = 0;
let scratchUsed = 0;

/**
 * Lends scratch memory to one compile. Fresh memory costs more than most passes do, so the same is lent again,
 * zeroed: no result is carried over. What must outlive `work` is copied out with `lasting`.
 */
export function withScratch<Result>(work: () => Result): Result {
  try {
    return work();
  } finally {
    const wanted = Math.min(scratchUsed + Math.floor(scratchUsed / 4), MOST_SCRATCH_KEPT);
    if (scratchUsed > scratchBytes && wanted > scratchBytes)
      [scratch, scratchBytes] = [new ArrayBuffer(wanted), wanted];
    else new Uint8Array(scratch).fill(0, 0, scratchUsed);
    scratchUsed = 0;
  }
}

/** A zeroed column of scratch memory. */
export function column(length: number): Int32Array {
  const offset = scratchUsed;
  scratchUsed += 4 * length;
  return scratchUsed > scratchBytes ? new Int32Array(length) : new Int32Array(scratch, offset, length);
}

/** The same for values that can pass 32 bits. */
export function wideColumn(length: number): Float64Array {
  const offset = scratchUsed + (scratchUsed & 4);
  scratchUsed = offset + 8 * length;
  return scratchUsed > scratchBytes ? new Float64Array(length) : new Float64Array(scratch, offset, length);
}

/** Moves the values from `start` up to `end` along by `distance`. */
export function shift(values: Float64Array, start: number, end: number, distance: number): void {
  // For a few values the call would cost more than the copy.
  if (end - start > 16) values.copyWithin(start + distance, start, distance === 0 ? start : end);
  else if (distance < 0) for (let index = start; index < end; index++) values[index + distance] = values[index];
  else if (distance > 0) for (let index = end - 1; index >= start; index--) values[index + distance] = values[index];
}

const SLAB_BYTES = 1 << 18;
let slab = new ArrayBuffer(0);
let slabUsed = SLAB_BYTES;

/** A copy that outlives the compile. Small ones share a slab, because a buffer of one's own is slow to make. */
export function lasting(source: Int32Array): Int32Array {
  const bytes = 4 * source.length;
  if (bytes > SLAB_BYTES / 4) return source.slice();
  if (slabUsed + bytes >= SLAB_BYTES) [slab, slabUsed] = [new ArrayBuffer(SLAB_BYTES), 0];
  const copy = new Int32Array(slab, slabUsed, source.length);
  slabUsed += bytes;
  copy.set(source);
  return copy;
}

export function emptyRows(length: number): Int32Array {
  return column(length).fill(NONE);
}

/**
 * Rows held as columns. A subclass declares its columns with `this.column()`, and they grow together.
 * Each adds its rows by itself: one method for all tables would meet too many shapes for the engine to make it fast.
 */
export class Table {
  count = 0;

  constructor(protected capacity: number) {}

  protected column(): Int32Array {
    return column(this.capacity);
  }

  protected grow(): void {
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
