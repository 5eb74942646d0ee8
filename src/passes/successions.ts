// Finds who takes memory over from whom, within the frame and into the next.
import type { Block } from "./heap.ts";
import { countBelow, NONE, Table } from "./packed.ts";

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

/** The blocks of one heap come in order of their first level. */
export function findSuccessions(blocks: readonly Block[], successions: Successions): void {
  // The heap as runs of bytes: run i starts at starts[i], and was last held by holders[i].
  const starts = [0];
  const holders = [NONE];
  const firstHolders: { resource: number; start: number; end: number }[] = [];

  for (const { resource, offset, size } of blocks) {
    const end = offset + size;
    const first = countBelow(starts, offset + 1) - 1;
    let last = first;
    for (; last < starts.length && starts[last] < end; last++) {
      if (holders[last] !== NONE) successions.add(holders[last], resource, 0);
      else
        firstHolders.push({
          resource,
          start: Math.max(offset, starts[last]),
          end: Math.min(end, starts[last + 1] ?? end),
        });
    }
    const keepsBelow = starts[first] < offset;
    const keepsAbove = last === starts.length || starts[last] > end;
    if (!keepsBelow && !keepsAbove && last === first + 1) {
      holders[first] = resource;
      continue;
    }
    const from = keepsBelow ? first + 1 : first;
    holders.splice(from, last - from, resource, ...(keepsAbove ? [holders[last - 1]] : []));
    starts.splice(from, last - from, offset, ...(keepsAbove ? [end] : []));
  }

  for (const { resource, start, end } of firstHolders) {
    for (let run = countBelow(starts, start + 1) - 1; starts[run] < end; run++) {
      if (holders[run] !== resource) successions.add(holders[run], resource, 1);
    }
  }
}
