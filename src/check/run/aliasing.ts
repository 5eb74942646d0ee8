// The rules under "Shared memory" in docs/synchronization-model.md [resources-memory-aliasing].
import { alignUp } from "../../graph/estimates.ts";
import { quote } from "../../input/input-error.ts";
import { IntervalMap } from "../model/interval-map.ts";
import type { Settings } from "../model/settings.ts";
import { lose } from "./contents.ts";
import { carryOver, overwrite, restricted } from "./history.ts";
import { type Actor, type Copy, type History, NOTHING, type Read, type Run, type Write } from "./state.ts";

/** A resource in shared memory. */
export interface Tenant {
  readonly copy: Copy;
  readonly heap: IntervalMap<readonly Tenancy[]>;
  readonly start: number;
  readonly end: number;
  /** The settings in which it surely has its memory, and those in which it may. They differ after a frame's end. */
  holds: Settings;
  mayHold: Settings;
  /** The last accesses of the resources that it took the memory from. */
  inherited: History;
  /** Its own last accesses, from before it lost the memory. */
  left: History;
}

interface Tenancy {
  readonly tenant: Tenant;
  readonly when: Settings;
  readonly frame: number;
}

const noHistory = (): History => ({ writes: NOTHING, reads: NOTHING });

export function assignMemory(copies: readonly Copy[], granularity: number): void {
  const heaps = new Map<number, { tenancies: IntervalMap<readonly Tenancy[]>; linear: IntervalMap<boolean> }>();
  const placed = copies.flatMap((copy) => {
    const { planned, resource } = copy.subject;
    if (!planned.memory || resource.lifetime !== "transient") return [];
    const { heap: index, offset, size } = planned.memory;
    const heap = heaps.get(index) ?? {
      tenancies: new IntervalMap<readonly Tenancy[]>(NOTHING),
      linear: new IntervalMap(false),
    };
    heaps.set(index, heap);
    if (resource.linear) heap.linear.update(offset, offset + size, () => true);
    return [{ copy, heap, offset, size }];
  });
  for (const { copy, heap, offset, size } of placed) {
    let [start, end] = [offset, offset + size];
    if (!copy.subject.resource.linear) {
      // An optimal image takes all of a page that it shares with something linear [resources-bufferimagegranularity].
      const [pageStart, pageEnd] = [start - (start % granularity), alignUp(end, granularity)];
      if (pageStart < start && heap.linear.within(pageStart, start).includes(true)) start = pageStart;
      if (end < pageEnd && heap.linear.within(end, pageEnd).includes(true)) end = pageEnd;
    }
    copy.tenant = {
      copy,
      heap: heap.tenancies,
      start,
      end,
      holds: 0n,
      mayHold: 0n,
      inherited: noHistory(),
      left: noHistory(),
    };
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
  for (const tenancies of heap.within(start, end)) {
    for (const tenancy of tenancies) {
      const shared = settingsOf(tenancy) & taken;
      if (tenancy.tenant !== tenant && shared !== 0n)
        previous.set(tenancy.tenant, shared | (previous.get(tenancy.tenant) ?? 0n));
    }
  }
  const histories = [restricted(tenant.inherited, all & ~taken)];
  for (const [other, shared] of previous) {
    evict(run, other, shared, by, tenant);
    histories.push(shared === all ? other.left : restricted(other.left, shared));
  }
  tenant.inherited = {
    writes: histories.flatMap(({ writes }) => writes),
    reads: histories.flatMap(({ reads }) => reads),
  };
  tenant.left = restricted(tenant.left, all & ~taken);
  tenant.holds |= taken;
  tenant.mayHold |= taken;
  for (const cell of tenant.copy.grid.cells) cell.fresh |= taken;

  const alone = [{ tenant, when: taken, frame }];
  heap.update(start, end, (tenancies) => {
    const rest = tenancies
      .map((one) => ({ tenant: one.tenant, when: settingsOf(one) & ~taken, frame }))
      .filter((one) => one.when !== 0n);
    return rest.length === 0 ? alone : [...alone, ...rest];
  });
}

function evict(run: Run, tenant: Tenant, when: Settings, by: Actor, successor: Tenant): void {
  const evicted = when & tenant.mayHold;
  if (evicted === 0n) return;
  tenant.holds &= ~evicted;
  tenant.mayHold &= ~evicted;
  const { name } = successor.copy.subject.resource;
  const loss = {
    code: "aliasing",
    by,
    how: `writes its alias ${quote(name)}`,
    fix: "Place the two apart in memory.",
  } as const;
  const writes: Write[] = [...tenant.left.writes];
  const reads: Read[] = [...tenant.left.reads];
  for (const cell of tenant.copy.grid.cells) {
    const last = evicted === run.all ? cell : restricted(cell, evicted);
    for (const write of last.writes) if (write.unread !== 0n && !repeats(writes.at(-1), write)) writes.push(write);
    for (const read of last.reads)
      if (read.work !== reads.at(-1)?.work || read.when !== reads.at(-1)?.when) reads.push(read);
    overwrite(cell, evicted, run.all);
    lose(cell, evicted, loss);
    if (cell.layout && cell.layout !== "UNDEFINED") cell.stale |= evicted;
  }
  tenant.left = { writes, reads };
}

function repeats(known: Write | undefined, { work, unread, flushes }: Write): boolean {
  return known?.work === work && known.unread === unread && known.flushes === flushes;
}

export function carryTenancyOver({ all, program: { settings } }: Run, tenant: Tenant): void {
  tenant.holds = tenant.holds === all ? all : 0n;
  tenant.mayHold = settings.carriedOver(tenant.mayHold);
  carryOver(tenant.inherited, settings);
  carryOver(tenant.left, settings);
}
