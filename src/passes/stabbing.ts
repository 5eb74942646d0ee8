// The fewest points that pierce every window on a circle: one queue's barrier commands around the frame loop.
import { column, NONE } from "./packed.ts";

export class Windows {
  /** By opening tick: the earliest close. `period` where none opens. */
  private readonly closes: Int32Array;
  /** For the windows that open in the previous frame, by closing tick: the latest opening there, plus 1. */
  private readonly wrapped: Int32Array;

  constructor(private readonly period: number) {
    this.closes = column(period + 1).fill(period);
    this.wrapped = column(period);
  }

  /** Both ends are included. `open` is negative when it lies in an earlier frame. */
  add(open: number, close: number): void {
    if (open >= 0) this.closes[open] = Math.min(this.closes[open], close);
    else this.wrapped[close] = Math.max(this.wrapped[close], Math.max(open + this.period, 0) + 1);
  }

  /**
   * Chooses the points, and returns for each tick the last point at or before it, or NONE.
   * Once the first point is fixed, putting each next one as late as it can go is optimal. So only the first
   * is searched for: the earlier it is, the more wrapped windows it serves. The rest need a late enough last point.
   */
  pierce(lastTick: number): Int32Array {
    const { closes, wrapped, period } = this;
    // From here on closes[t] is the next point after one at t - 1.
    for (let tick = period - 1; tick >= 0; tick--) closes[tick] = Math.min(closes[tick], closes[tick + 1]);

    const chains = new Chains(closes, period);
    let best = { first: period, count: Number.POSITIVE_INFINITY, needsLast: false };
    let latestOpening = NONE;
    for (let first = 0; first <= closes[0]; first++) {
      if (first < closes[0] && wrapped[first] === 0) continue;
      const needsLast = latestOpening > chains.last(first);
      const count = chains.count(first) + Number(needsLast);
      if (count < best.count || (count === best.count && !needsLast)) best = { first, count, needsLast };
      if (first < period) latestOpening = Math.max(latestOpening, wrapped[first] - 1);
    }

    const latest = column(period);
    let point = NONE;
    let next = best.first;
    for (let tick = 0; tick < period; tick++) {
      if (tick === next) next = closes[tick + 1];
      else if (!best.needsLast || tick !== lastTick) {
        latest[tick] = point;
        continue;
      }
      latest[tick] = point = tick;
    }
    return latest;
  }
}

/** The length and the end of the greedy chain from a first point. Chains join, so each link is followed once. */
class Chains {
  private readonly counts: Int32Array;
  private readonly lasts: Int32Array;

  constructor(
    private readonly closes: Int32Array,
    private readonly period: number,
  ) {
    this.counts = column(period + 1);
    this.lasts = column(period + 1);
    this.lasts[period] = NONE;
  }

  count(first: number): number {
    this.follow(first);
    return this.counts[first];
  }

  last(first: number): number {
    this.follow(first);
    return this.lasts[first];
  }

  private follow(first: number): void {
    const { closes, counts, lasts, period } = this;
    let count = 0;
    let last = NONE;
    let point = first;
    for (; point < period && counts[point] === 0; point = closes[point + 1]) {
      count++;
      last = point;
    }
    count += counts[point];
    last = Math.max(last, lasts[point]);
    for (let step = first; step !== point; step = closes[step + 1]) {
      counts[step] = count--;
      lasts[step] = last;
    }
  }
}
