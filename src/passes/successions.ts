// Finds who takes memory over from whom, within the frame and into the next.
import { lowerBound } from "../collections/sorted.ts";
import type { Blocks } from "./heap.ts";
import { NONE, shift, Table, wideColumn } from "./packed.ts";

export class Successions extends Table {
  readonly earlier = this.column();
  readonly later = this.column();
  /** 1 when the later resource takes over in the next frame. */
  readonly frames = this.column();

  add(earlier: number, later: number, frames: number): void {
    const row = this.count++;
    if (row === this.capacity) this.grow();
    this.earlier[row] = earlier;
    this.later[row] = later;
    this.frames[row] = frames;
  }
}

/** The members of one heap come in order of their first level. */
export function findSuccessions(members: Int32Array, { offset, size }: Blocks, successions: Successions): void {
  // The heap as runs of bytes: run i goes from starts[i] to starts[i + 1], and was last held by holders[i].
  const starts = wideColumn(2 * members.length + 2);
  const holders = wideColumn(starts.length);
  let runCount = 1;
  starts[1] = Number.POSITIVE_INFINITY;
  holders[0] = NONE;
  /** A resource, a start and an end, for each run that it was the first to hold. */
  const firstHolds: number[] = [];

  for (let index = 0; index < members.length; index++) {
    const resource = members[index];
    const end = offset[resource] + size[resource];
    const first = lowerBound(starts, offset[resource] + 1, runCount) - 1;
    let last = first;
    for (; starts[last] < end; last++) {
      if (holders[last] !== NONE) successions.add(holders[last], resource, 0);
      else firstHolds.push(resource, Math.max(offset[resource], starts[last]), Math.min(end, starts[last + 1]));
    }
    // Its own run replaces those that it covers, but for what sticks out on either side.
    const own = starts[first] < offset[resource] ? first + 1 : first;
    const rest = starts[last] > end ? last - 1 : last;
    shift(starts, rest, runCount + 1, own + 1 - rest);
    shift(holders, rest, runCount, own + 1 - rest);
    runCount += own + 1 - rest;
    starts[own] = offset[resource];
    starts[own + 1] = end;
    holders[own] = resource;
  }

  for (let index = 0; index < firstHolds.length; index += 3) {
    const resource = firstHolds[index];
    for (
      let run = lowerBound(starts, firstHolds[index + 1] + 1, runCount) - 1;
      starts[run] < firstHolds[index + 2];
      run++
    ) {
      if (holders[run] !== resource) successions.add(holders[run], resource, 1);
    }
  }
}
