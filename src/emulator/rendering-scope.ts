// Attachments are loaded as a scope begins, drawn to in rasterization order, and stored as it ends.

import { append } from "../collections/multimap.ts";
import { sortedDistinct } from "../collections/sorted.ts";
import { USAGES } from "../graph/usages.ts";
import type { PlannedUse } from "../plan/types.ts";
import { Access } from "../vulkan/accesses.ts";
import type { LoadOpName, StoreOpName } from "../vulkan/flags.ts";
import { DEPTH_STENCIL } from "../vulkan/ranges.ts";
import { Stage, withEarlierStages } from "../vulkan/stages.ts";
import { metadataBytes, planeBytes, Schemes } from "./compression.ts";
import { type Data, type Loss, lost, NOTHING, overwritten } from "./data.ts";
import type { Port, Sight } from "./machine.ts";
import type { Op } from "./op.ts";
import type { Pipeline } from "./pipeline.ts";
import { type Bound, portOf, viewOf } from "./ports.ts";
import { hashOf } from "./random.ts";
import type { Recording } from "./recording.ts";
import type { Cell } from "./storage.ts";
import { dataStages, type Touch, type Work } from "./work.ts";

/** One cell of one attachment, while the scope has it. */
interface Slot {
  /** Its first use by a pass that runs. */
  readonly touch: Touch;
  readonly planned: PlannedUse | undefined;
  /** Undefined for a resolve target, which is only written. */
  readonly loadOp: LoadOpName | undefined;
  readonly storeOp: StoreOpName;
  /** Where input attachments read it, once it has been drawn to. */
  readonly tile: Cell | undefined;
  drawnTo: boolean;
  lastOp: Op | undefined;
  held: Sight;
}

const NOT_LOADED: Loss = { cause: "discarded", reason: "the attachment's load operation threw it away" };
const NOT_STORED: Loss = { cause: "discarded", reason: "the attachment was not stored" };
const REWRITTEN: Loss = { cause: "overwritten", reason: "an attachment's store was rewriting it" };

export class RenderingScope {
  private readonly slots = new Map<Cell, Slot>();
  private readonly draws: [stage: number, op: Op][] = [];
  private readonly written = new Set<Cell>();

  /** Begins the scope. Passes that are not graphics have one too, with no attachments. */
  constructor(
    private readonly recording: Recording,
    private readonly pipeline: Pipeline,
    private readonly members: readonly Bound[],
  ) {
    const attachments = new Map<Cell, [Touch, PlannedUse | undefined][]>();
    const inputs = new Set<Cell>();
    for (const { work, uses } of members) {
      for (const touch of work.touches.flat()) {
        const { cell, use, position } = touch;
        if (use.usage.writes && !work.skipped) this.written.add(cell);
        if (use.usage === USAGES["input-attachment"]) inputs.add(cell);
        if (use.usage.attachment) append(attachments, cell, [touch, uses?.[position]]);
      }
    }
    for (const [cell, bindings] of attachments) {
      const running = bindings.find(([{ work }]) => !work.skipped);
      if (!running) continue;
      const [first, firstPlanned] = bindings[0];
      const writes = bindings.some(([{ use }]) => use.usage.writes);
      this.slots.set(cell, {
        touch: running[0],
        planned: running[1],
        loadOp: first.use.usage.replaces ? undefined : (firstPlanned?.loadOp ?? ordinaryLoadOp(first)),
        storeOp: bindings.at(-1)?.[1]?.storeOp ?? (writes ? "STORE" : "NONE"),
        tile: inputs.has(cell) ? recording.storage.twinOf(cell) : undefined,
        drawnTo: false,
        lastOp: undefined,
        held: { data: lost(NOTHING, NOT_LOADED) },
      });
    }
    this.forEachStage("load", loadStage, (op, slot) => this.load(op, slot));
  }

  /** Whether a use is served from the tile. */
  holds({ cell, use }: Touch): boolean {
    return this.slots.has(cell) && (use.usage.attachment || use.usage === USAGES["input-attachment"]);
  }

  /** Records a read, and returns true, if the data comes from inside the scope. */
  read(op: Op, stage: number, touch: Touch): boolean {
    const { machine } = this.recording;
    const slot = this.slots.get(touch.cell);
    if (!slot || !this.holds(touch)) return false;
    if (touch.use.usage.attachment) {
      this.follow(op, slot);
      op.does(() => machine.take(touch, stage, slot.held));
      return true;
    }
    const { tile } = slot;
    if (!tile || !slot.drawnTo) return false;
    const port = this.tilePort(stage, Access.INPUT_ATTACHMENT_READ);
    if (port.cache) machine.memory.willRead(tile, port.cache);
    op.reads(tile, () => machine.take(touch, stage, machine.fetch(touch, port, tile)));
    return true;
  }

  /** Records a write, and returns true, if it goes to an attachment. */
  write(op: Op, stage: number, touch: Touch): boolean {
    const { machine } = this.recording;
    const slot = this.slots.get(touch.cell);
    if (!slot || !touch.use.usage.attachment) return false;
    slot.drawnTo = true;
    this.follow(op, slot);
    op.does(() => {
      slot.held = { data: overwritten(slot.held.data, machine.stroke(touch, stage)) };
    });
    const { tile } = slot;
    if (!tile) return true;
    const port = { ...portOf(this.recording, this.pipeline, touch, slot.planned, stage, "write"), view: undefined };
    op.writes(tile, () => {
      const { data } = slot.held;
      machine.memory.supersede(tile);
      machine.store(tile, touch.work.id, port, () => data);
    });
    return true;
  }

  drew(ops: ReadonlyMap<number, Op>): void {
    if (this.slots.size > 0) this.draws.push(...ops);
  }

  /** A barrier on an attachment also reaches its tile. */
  withTiles(cells: readonly Cell[]): Cell[] {
    return [...cells, ...cells.flatMap((cell) => this.slots.get(cell)?.tile ?? [])];
  }

  /** A barrier that is not by region makes a tiler store every attachment, and load it again. Returns the time. */
  interrupt(): number {
    const slots = [...this.slots.values()];
    return slots.reduce((time, slot) => time + this.tileTraffic(slot, "Store") + this.tileTraffic(slot, "Load"), 0);
  }

  end(): void {
    this.forEachStage("store", storeStage, (op, slot) => this.store(op, slot));
  }

  private forEachStage(
    kind: "load" | "store",
    stageOf: (slot: Slot) => number,
    record: (op: Op, slot: Slot) => number,
  ): void {
    const slots = [...this.slots.values()];
    for (const stage of sortedDistinct(slots.map(stageOf))) {
      const earlier = this.draws.filter(([other]) => other & withEarlierStages(stage)).map(([, op]) => op);
      const op = this.pipeline.start(stage, [...earlier, this.pipeline.front]);
      let microseconds = 0;
      for (const slot of slots.filter((one) => stageOf(one) === stage)) {
        this.follow(op, slot);
        microseconds += record(op, slot);
      }
      const { name } = this.members[0].work.pass;
      if (microseconds > 0) this.recording.occupy(op, this.pipeline, stage, kind, name, microseconds);
    }
  }

  private follow(op: Op, slot: Slot): void {
    if (slot.lastOp && slot.lastOp !== op && !op.after.includes(slot.lastOp)) op.after.push(slot.lastOp);
    slot.lastOp = op;
  }

  /** Returns the time that it takes. */
  private load(op: Op, slot: Slot): number {
    const { recording, pipeline } = this;
    const { machine, target } = recording;
    const { touch, planned, loadOp } = slot;
    const { cell, work, use } = touch;
    if (loadOp === undefined || loadOp === "NONE") return 0;
    if (loadOp === "LOAD") {
      const port = portOf(recording, pipeline, touch, planned, loadStage(slot), "read");
      op.reads(cell, () => {
        slot.held = machine.fetch(touch, port);
      });
      return touch.expected ? this.tileTraffic(slot, "Load") : 0;
    }
    const port = { ...portOf(recording, pipeline, touch, planned, loadStage(slot), "write"), cache: undefined };
    const clears = loadOp === "CLEAR";
    op.writes(cell, () => machine.store(cell, 0, port, () => clearedBy(work), clears));
    if (!clears || target.hardware.tiled || use.pass.index < 0) return 0;

    // A fast clear, or Hi-Z, marks each block as cleared and leaves the main plane alone.
    const marks = (port.view?.schemes ?? 0) & (Schemes.fastClear | Schemes.hiZ);
    if (marks & Schemes.fastClear) recording.fastCleared.add(cell);
    if (marks) recording.tally.counts.fastClears++;
    return recording.move(
      marks ? metadataBytes(use.resource, cell.range, marks) : planeBytes(use.resource, cell.range),
    );
  }

  private store(op: Op, slot: Slot): number {
    const { recording, pipeline } = this;
    const { machine } = recording;
    const { touch, planned, loadOp, storeOp, drawnTo } = slot;
    const { cell, work } = touch;
    const stage = storeStage(slot);
    if (!recording.target.hardware.tiled) this.readBack(op, slot);
    if (storeOp === "NONE" && !drawnTo) return 0;
    const port = portOf(recording, pipeline, touch, planned, stage, "write");
    if (storeOp !== "STORE") {
      op.writes(cell, () =>
        machine.store(cell, slot.held.data.writer, port, (old) => lost(old, NOT_STORED, work.frame)),
      );
    } else if (drawnTo || (loadOp !== "LOAD" && loadOp !== "NONE")) {
      op.writes(cell, () => {
        const { data } = slot.held;
        machine.store(cell, data.writer, port, () => data);
      });
    } else {
      this.rewrite(op, cell, port, work.frame);
    }
    if (drawnTo) for (const sibling of this.siblingsOf(slot)) this.rewrite(op, sibling, port, work.frame);
    return storeOp === "STORE" ? this.tileTraffic(slot, "Store") : 0;
  }

  /** With no tile, tests and blending read the attachment in memory until the end. It must be as it was loaded. */
  private readBack(op: Op, slot: Slot): void {
    const { touch, planned, loadOp, drawnTo } = slot;
    const view = viewOf(this.recording, this.pipeline, touch, planned);
    if (loadOp === undefined || loadOp === "NONE" || (loadOp === "LOAD" && drawnTo)) return;
    op.reads(touch.cell, () => {
      const loaded = loadOp === "LOAD" ? touch.expected : clearedBy(touch.work);
      if (loadOp !== "LOAD" || slot.held.data.hash === loaded?.hash) this.recording.machine.verify(touch, view, loaded);
    });
  }

  /** Writes back what is there. Until that is flushed, others find the blocks half written. */
  private rewrite(op: Op, cell: Cell, port: Port, frame: number): void {
    const { machine } = this.recording;
    op.writes(cell, () => {
      const { data } = machine.memory.shared(cell);
      machine.store(cell, 0, { ...port, cache: undefined, view: undefined }, () => lost(data, REWRITTEN, frame));
      machine.memory.forget(cell);
      machine.store(cell, data.writer, { ...port, view: undefined }, () => data);
    });
  }

  /** Without maintenance7, depth and stencil are stored together [limits-separateDepthStencilAttachmentAccess]. */
  private siblingsOf({ touch: { cell, use, work } }: Slot): Cell[] {
    const { storage, target } = this.recording;
    const aspects = use.resource.whole.aspects & DEPTH_STENCIL & ~cell.range.aspects;
    if (aspects === 0 || target.device.features.maintenance7 || use.usage.replaces) return [];
    const siblings = storage.cellsOf(use.resource, { ...cell.range, aspects }, work.frame);
    return siblings.filter((sibling) => !this.slots.has(sibling) && !this.written.has(sibling));
  }

  private tilePort(stage: number, access: number): Port {
    const cache = this.recording.machine.memory.cacheFor(this.pipeline.name, stage, access);
    return { cache, behindL2: cache.behindL2, view: undefined };
  }

  private tileTraffic({ touch, planned }: Slot, direction: "Load" | "Store"): number {
    const { recording, pipeline } = this;
    const { tiled, compression } = recording.target.hardware;
    if (!tiled || touch.use.pass.index < 0) return 0;
    const share = viewOf(recording, pipeline, touch, planned).schemes ? compression.trafficShare : 1;
    const bytes = planeBytes(touch.use.resource, touch.cell.range) * share;
    recording.tally.counts[`tile${direction}Bytes`] += bytes;
    return recording.move(bytes);
  }
}

function clearedBy({ id, frame }: Work): Data {
  return { hash: hashOf(id, frame), writer: id, frame };
}

function ordinaryLoadOp({ use }: Touch): LoadOpName {
  return use.load === "clear" ? "CLEAR" : use.discards ? "DONT_CARE" : "LOAD";
}

const storeStage = ({ touch }: Slot): number => dataStages(touch.use)[0];

const loadStage = (slot: Slot): number =>
  storeStage(slot) === Stage.LATE_FRAGMENT_TESTS ? Stage.EARLY_FRAGMENT_TESTS : storeStage(slot);
