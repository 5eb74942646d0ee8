import { lowerBound } from "../../collections/sorted.ts";

/** A value for every number from 0 up, held as runs. */
export class IntervalMap<Value> {
  private readonly starts = [0];
  private readonly values: Value[];

  constructor(initial: Value) {
    this.values = [initial];
  }

  /** The values from `start` up to `end`. */
  within(start: number, end: number): Value[] {
    return this.values.slice(lowerBound(this.starts, start + 1) - 1, lowerBound(this.starts, end));
  }

  /** Changes the values from `start` up to `end`. Neighbours there that become the same object are joined. */
  update(start: number, end: number, change: (value: Value) => Value): void {
    const first = this.cutAt(start);
    const last = this.cutAt(end);
    let kept = first;
    for (let index = first; index < last; index++) {
      const value = change(this.values[index]);
      if (kept > first && value === this.values[kept - 1]) continue;
      this.starts[kept] = this.starts[index];
      this.values[kept++] = value;
    }
    this.starts.splice(kept, last - kept);
    this.values.splice(kept, last - kept);
  }

  private cutAt(position: number): number {
    const index = lowerBound(this.starts, position);
    if (this.starts[index] !== position) {
      this.starts.splice(index, 0, position);
      this.values.splice(index, 0, this.values[index - 1]);
    }
    return index;
  }
}
