// Keeps each cell's last writes and the reads since. A pass that may be skipped hides earlier ones only where it runs.

import { Stage } from "../../vulkan/stages.ts";
import type { Barrier } from "../model/clocks.ts";
import type { FlagSettings, Settings } from "../model/settings.ts";
import { type Cell, type History, NOTHING, type Read, type Work, type Write } from "./state.ts";

/** The part of a history that holds in these settings. */
export function restricted({ writes, reads }: History, settings: Settings): History {
  if (settings === 0n) return { writes: NOTHING, reads: NOTHING };
  return {
    writes: writes
      .filter(({ when }) => when & settings)
      .map((write) => ({ ...write, when: write.when & settings, unread: write.unread & settings })),
    reads: reads.filter(({ when }) => when & settings).map(({ work, when }) => ({ work, when: when & settings })),
  };
}

/** A write hides all that came before it. */
export function overwrite(cell: Cell, when: Settings, all: Settings): void {
  if (when === all) forget(cell);
  else Object.assign(cell, restricted(cell, all & ~when));
}

export function forget(cell: Cell): void {
  cell.writes = NOTHING;
  cell.reads = NOTHING;
  cell.barriers = NOTHING;
}

export function markRead(cell: Cell, when: Settings): void {
  for (const write of cell.writes)
    if (write.unread !== 0n) write.unread = write.unread === when ? 0n : write.unread & ~when;
}

export function addWrite(cell: Cell, work: Work, when: Settings, replaced?: History): void {
  const write: Write = { work, when, unread: when, flushes: NOTHING, replaced };
  cell.writes = cell.writes.length === 0 ? [write] : cell.writes.concat(write);
}

/** To wait for a read is to wait for the earlier ones of its stage too, so those need not be kept. */
export function addRead(cell: Cell, read: Read): void {
  const { lane, stages } = read.work.point;
  let reads = [read];
  for (const other of cell.reads) {
    const { point } = other.work;
    if (point.lane !== lane || point.stages !== stages) reads = reads.concat(other);
    else if (other.when !== read.when && other.when & ~read.when)
      reads = reads.concat({ work: other.work, when: other.when & ~read.when });
  }
  cell.reads = reads;
}

/** A barrier that has finished knows all that an earlier one with the same masks knew. */
export function addBarrier(cell: Cell, barrier: Barrier, finishes: boolean): void {
  const { lane, src, dst } = barrier.entry;
  const differs = ({ entry }: Barrier): boolean =>
    entry.lane !== lane ||
    entry.target?.layouts !== undefined ||
    entry.target?.transfer !== undefined ||
    entry.src.stages !== src.stages ||
    entry.src.access !== src.access ||
    entry.src.reach !== src.reach ||
    entry.dst.stages !== dst.stages ||
    entry.dst.access !== dst.access;
  // For the host it matters which side of a signal a barrier is on.
  const kept = finishes && !(dst.stages & Stage.HOST) ? cell.barriers.filter(differs) : cell.barriers;
  cell.barriers = [barrier].concat(kept);
}

export function carryOver(history: History, settings: FlagSettings): void {
  const { all } = settings;
  if (all === 1n) return;
  history.writes = history.writes.map((write) => ({ ...write, when: all, unread: settings.carriedOver(write.unread) }));
  history.reads = history.reads.map(({ work }) => ({ work, when: all }));
}
