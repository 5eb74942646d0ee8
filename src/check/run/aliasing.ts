// The rules under "Shared memory" in docs/synchronization-model.md [resources-memory-aliasing].
import { alignUp } from "../../graph/estimates.ts";
import { IntervalMap } from "../model/interval-map.ts";
import type { Settings } from "../model/settings.ts";
import { lose } from "./contents.ts";
import { carryOver, restricted } from "./history.ts";
import { type Actor, type Copy, type History, type Loss, NOTHING, type Read, type Run, type Write } from "./state.ts";

/** A resource in shared memory. */
export interface Tenant {
  readonly copy: Copy;
  readonly heap: IntervalMap<readonly Tenancy[]>;
  readonly start: number;
  readonly end: number;
  /** The settings in which no alias has been written since it was. */
  holds: Settings;
  /** The last accesses of the resources that it took the memory from. */
  inherited: History;
}

interface Tenancy {
  readonly tenant: Tenant;
  readonly when: Settings;
  readonly frame: number;
}

interface Heap {
  readonly tenancies: IntervalMap<readonly Tenancy[]>;
  readonly linear: IntervalMap<boolean>;
}

export function assignMemory(copies: readonly Copy[], granularity: number): void {
  const heaps = new Map<number, Heap>();
  for (const { subject } of copies) {
    const { memory } = subject.planned;
    if (!memory) continue;
    const heap = heaps.get(memory.heap) ?? {
      tenancies: new IntervalMap<readonly Tenancy[]>(NOTHING),
      linear: new IntervalMap(false),
    };
    heaps.set(memory.heap, heap);
    if (subject.resource.linear) heap.linear.update(memory.offset, memory.offset + memory.size, () => true);
  }
  for (const copy of copies) {
    const {
      planned: { memory },
      resource,
    } = copy.subject;
    const heap = memory && heaps.get(memory.heap);
    if (!heap || resource.lifetime !== "transient") continue;
    let start = memory.offset;
    let end = start + memory.size;
    if (!resource.linear) {
      // An optimal image takes all of a page that it shares with something linear [resources-bufferimagegranularity].
      const pageStart = start - (start % granularity);
      const pageEnd = alignUp(end, granularity);
      if (pageStart < start && heap.linear.within(pageStart, start).includes(true)) start = pageStart;
      if (end < pageEnd && heap.linear.within(end, pageEnd).includes(true)) end = pageEnd;
    }
    copy.tenant = { copy, heap: heap.tenancies, start, end, holds: 0n, inherited: { writes: NOTHING, reads: NOTHING } };
  }
}

/** Before a write: takes the memory over, where the resource does not have it. */
export function takeOver(run: Run, tenant: Tenant, when: Settings, by: Actor): void {
  const taken = when & ~tenant.holds;
  if (taken === 0n) return;
  const { all, frame } = run;
  const { heap, start, end } = tenant;
  const settingsOf = (tenancy: Tenancy): Settings => (tenancy.frame === frame ? tenancy.when : all);

  const previous = new Map<Tenant, Settings>();
  const alone = [{ tenant, when: taken, frame }];
  heap.update(start, end, (tenancies) => {
    let remaining = alone;
    for (const tenancy of tenancies) {
      const other = tenancy.tenant;
      const shared = settingsOf(tenancy) & taken;
      const rest = settingsOf(tenancy) & ~taken;
      if (other !== tenant && shared !== 0n) previous.set(other, shared | (previous.get(other) ?? 0n));
      if (rest !== 0n) remaining = remaining.concat({ tenant: other, when: rest, frame });
    }
    return remaining;
  });

  const kept = restricted(tenant.inherited, all & ~taken);
  const inherited = { writes: kept.writes.slice(), reads: kept.reads.slice() };
  const loss: Loss = {
    code: "aliasing",
    by,
    how: "writes its alias",
    alias: tenant.copy.subject,
    fix: "Place the two apart in memory.",
  };
  for (const [other, shared] of previous) {
    other.holds &= ~shared;
    for (const cell of other.copy.grid.cells) {
      // The cell keeps its history: with real sizes the two may not overlap, and then nothing else orders it.
      inherit(inherited, shared === all ? cell : restricted(cell, shared));
      lose(cell, shared, loss);
      if (cell.layout && cell.layout !== "UNDEFINED") cell.stale |= shared;
    }
  }
  tenant.inherited = inherited;
  tenant.holds |= taken;
  for (const cell of tenant.copy.grid.cells) cell.fresh |= taken;
}

/** Neighbouring cells mostly have the same history, which is kept once. */
function inherit(into: { writes: Write[]; reads: Read[] }, { writes, reads }: History): void {
  for (const write of writes) {
    const last = into.writes.at(-1);
    const repeats = last?.work === write.work && last.unread === write.unread && last.flushes === write.flushes;
    if (write.unread !== 0n && !repeats) into.writes.push(write);
  }
  for (const read of reads) {
    const last = into.reads.at(-1);
    if (last?.work !== read.work || last.when !== read.when) into.reads.push(read);
  }
}

export function carryTenancyOver({ all, program: { settings } }: Run, tenant: Tenant): void {
  if (tenant.holds !== all) tenant.holds = 0n;
  carryOver(tenant.inherited, settings);
}
