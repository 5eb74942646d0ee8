// Memory, one shared L2, and private caches that know nothing of each other.
import type { QueueName } from "../device/types.ts";
import { quote } from "../input/input-error.ts";
import { Access, stagesMaking } from "../vulkan/accesses.ts";
import { Stage } from "../vulkan/stages.ts";
import { lost, NOTHING } from "./data.ts";
import { blank, type Contents } from "./encoding.ts";
import { pathOf } from "./paths.ts";
import type { Allocation, Cell } from "./storage.ts";
import type { Target } from "./target.ts";
import { Tenancy } from "./tenancy.ts";

export interface Cache {
  readonly queue: QueueName | "host";
  /** What a barrier must name to reach it. */
  readonly stages: number;
  readonly accesses: number;
  readonly behindL2: boolean;
  /** Its readers see its dirty lines, and these leave in order. */
  readonly inOrder: boolean;
  readonly clean: Map<Cell, Contents>;
  readonly dirty: Set<DirtyLine>;
}

/** It holds only the bytes that were written, so it is a change to whatever it lands on. */
interface DirtyLine {
  readonly cell: Cell;
  readonly cache: Cache;
  readonly writer: number;
  readonly change: Change;
}

export type Change = (old: Contents) => Contents;

interface Levels {
  memory: Contents;
  /** A line in L2 that memory does not have yet. */
  l2: Contents | undefined;
  /** Something has read that line. Vulkan then lets a write follow with no cache work, so the write must clean it. */
  l2WasRead: boolean;
  /** Oldest first. */
  dirty: DirtyLine[];
  /** The caches that read it at some time, and so may fetch it at any time. */
  readonly readers: Set<Cache>;
}

/** The caches that a barrier or semaphore reaches. Without `cells` it is global. */
export interface Reach {
  readonly queue: QueueName | "host";
  readonly stages: number;
  readonly accesses: number;
  readonly cells?: readonly Cell[];
}

export class Memory {
  /** Asked wherever a cache is free to give a line up. */
  evicts: () => boolean = () => false;
  private readonly levels = new Map<Cell, Levels>();
  private readonly caches = new Map<string, Cache>();
  private readonly dirtyInL2 = new Set<Cell>();
  private readonly tenancy: Tenancy;

  constructor(private readonly target: Target) {
    this.tenancy = new Tenancy(target.device.limits.bufferImageGranularity);
  }

  cacheFor(queue: QueueName | "host", stage: number, access: number): Cache {
    const { private: kind, l2Clients } = this.target.hardware.caches;
    const path = pathOf(this.target.queueOf(queue), access);
    const perPath = kind === "per-path";
    const key = perPath ? `${queue} ${path.name}` : `${queue} ${stage} ${access}`;
    const cache = this.caches.get(key) ?? {
      queue,
      stages: perPath ? stagesMaking(path.accesses) : stage,
      accesses: perPath ? path.accesses : access,
      behindL2: path.name !== "host" && l2Clients.includes(path.name),
      inOrder: perPath && path.inOrder,
      clean: new Map(),
      dirty: new Set(),
    };
    this.caches.set(key, cache);
    return cache;
  }

  willRead(cell: Cell, cache: Cache): void {
    this.levelsOf(cell).readers.add(cache);
  }

  /** Sets what memory holds, behind every cache's back. */
  place(cell: Cell, contents: Contents): void {
    Object.assign(this.levelsOf(cell), { memory: contents, l2: undefined });
  }

  /** What is beneath the private caches, for a path that goes through L2 or round it. */
  shared(cell: Cell, behindL2 = true): Contents {
    const { l2, memory } = this.levelsOf(cell);
    return (behindL2 && l2) || memory;
  }

  /** Whether a write has yet to get to where a path would find it. */
  holdsBack(cell: Cell, writer: number, behindL2: boolean): boolean {
    const { dirty, l2 } = this.levelsOf(cell);
    return dirty.some((line) => line.writer === writer) || (!behindL2 && l2?.data.writer === writer);
  }

  /** With no cache, it reads the shared levels. */
  read(cell: Cell, cache: Cache | undefined, behindL2: boolean): Contents {
    const levels = this.levelsOf(cell);
    levels.l2WasRead = true;
    if (!cache) return this.shared(cell, behindL2);
    if (levels.dirty.length > 0 && this.evicts()) this.land(levels.dirty[0]);
    if (this.evicts()) cache.clean.delete(cell);
    const line = cache.clean.get(cell) ?? this.shared(cell, behindL2);
    cache.clean.set(cell, line);
    if (!cache.inOrder) return line;
    return levels.dirty.reduce((contents, own) => (own.cache === cache ? own.change(contents) : contents), line);
  }

  write(cell: Cell, cache: Cache, writer: number, change: Change): void {
    const line = { cell, cache, writer, change };
    this.levelsOf(cell).dirty.push(line);
    cache.dirty.add(line);
    if (this.evicts()) this.land(line);
  }

  /** Changes the shared levels at once. Whoever reads the cell may have fetched the old line just before. */
  writeThrough(cell: Cell, behindL2: boolean, change: Change): void {
    const levels = this.levelsOf(cell);
    for (const reader of levels.readers) {
      if (!reader.clean.has(cell) && !this.evicts()) reader.clean.set(cell, this.shared(cell, reader.behindL2));
    }
    for (const tenant of this.tenancy.moveIn(cell.allocation)) this.destroy(tenant, cell.allocation);
    if (!behindL2 && levels.l2 && !levels.l2WasRead) {
      // It goes round a dirty line, which will land on top of it.
      levels.memory = change(levels.memory);
      return;
    }
    levels.l2 = change(this.shared(cell));
    levels.l2WasRead = false;
    this.dirtyInL2.add(cell);
    if (!behindL2 || this.evicts()) this.writeBack(cell);
  }

  /** A transition reads through L2, and leaves its result in memory. */
  transition(cell: Cell, change: Change): void {
    this.writeBack(cell);
    this.writeThrough(cell, false, change);
  }

  /** Makes writes available. */
  flush(reach: Reach): void {
    const caches = this.cachesIn(reach);
    const lines = reach.cells
      ? reach.cells.flatMap((cell) => this.levelsOf(cell).dirty.filter(({ cache }) => caches.includes(cache)))
      : caches.flatMap(({ dirty }) => [...dirty]);
    for (const line of lines.reverse()) this.land(line);
  }

  /** Makes available writes visible. A path that goes round L2 needs them in memory. */
  invalidate(reach: Reach): void {
    const caches = this.cachesIn(reach);
    const forHost = reach.stages & Stage.HOST && reach.accesses & (Access.HOST_READ | Access.HOST_WRITE);
    if (forHost || caches.some(({ behindL2 }) => !behindL2)) {
      for (const cell of reach.cells ?? this.dirtyInL2) this.writeBack(cell);
    }
    for (const { clean } of caches) {
      if (!reach.cells) clean.clear();
      for (const cell of reach.cells ?? []) clean.delete(cell);
    }
  }

  /** Every cache lets go of its clean line. */
  forget(cell: Cell): void {
    for (const { clean } of this.levelsOf(cell).readers) clean.delete(cell);
  }

  /** Lets go of a cell's dirty lines unwritten, because a newer one covers them. */
  supersede(cell: Cell): void {
    for (const line of this.levelsOf(cell).dirty.splice(0)) line.cache.dirty.delete(line);
  }

  private cachesIn({ queue, stages, accesses }: Reach): Cache[] {
    return [...this.caches.values()].filter(
      (cache) => cache.queue === queue && cache.stages & stages && cache.accesses & accesses,
    );
  }

  /** Older lines for the cell leave at the worst moment: just after this one, unless their cache keeps order. */
  private land(line: DirtyLine): void {
    if (!line.cache.dirty.has(line)) return;
    const levels = this.levelsOf(line.cell);
    const leaving = levels.dirty.splice(0, levels.dirty.indexOf(line) + 1);
    const inLine = (other: DirtyLine): boolean => other === line || (other.cache === line.cache && line.cache.inOrder);
    const late = leaving.filter((other) => !inLine(other) && other.writer !== line.writer);
    levels.dirty.unshift(...leaving.filter((other) => !inLine(other) && other.writer === line.writer));
    for (const next of [...leaving.filter(inLine), ...late]) {
      const { cell, cache, change } = next;
      cache.dirty.delete(next);
      this.writeThrough(cell, cache.behindL2, change);
      if (cache.inOrder) cache.clean.delete(cell);
    }
  }

  private writeBack(cell: Cell): void {
    if (this.dirtyInL2.delete(cell)) this.place(cell, this.shared(cell));
  }

  private destroy({ copies, resource }: Allocation, newcomer: Allocation): void {
    const reason = `${quote(newcomer.resource.name)} was written to the same memory`;
    for (const cell of copies.flat()) {
      const data = lost(this.shared(cell).data, { cause: "aliased", reason });
      this.place(cell, { data, encoding: blank(resource.format !== undefined) });
    }
  }

  private levelsOf(cell: Cell): Levels {
    let levels = this.levels.get(cell);
    if (!levels) {
      const memory = { data: NOTHING, encoding: blank(cell.allocation.resource.format !== undefined) };
      levels = { memory, l2: undefined, l2WasRead: false, dirty: [], readers: new Set() };
      this.levels.set(cell, levels);
    }
    return levels;
  }
}
