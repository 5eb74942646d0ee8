// The compiler's storage: columns of 32-bit integers, so that a compile makes almost no garbage.

/** A missing row, wherever a column holds row numbers. */
export const NONE = -1;

const SLAB_BYTES = 1 << 18;
let slab = new ArrayBuffer(0);
let slabUsed = 0;

/** A zeroed column. Small ones are cut from a shared slab, because a buffer of one's own is slow to make. */
export function column(length: number): Int32Array {
  const bytes = length * 4;
  if (bytes > SLAB_BYTES / 4) return new Int32Array(length);
  if (slabUsed + bytes > slab.byteLength) {
    slab = new ArrayBuffer(SLAB_BYTES);
    slabUsed = 0;
  }
  slabUsed += bytes;
  return new Int32Array(slab, slabUsed - bytes, length);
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
