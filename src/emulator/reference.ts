// The plain run: one pass after another in declaration order, with no queues, caches or layouts.
import { type Data, NOTHING, overwritten } from "./data.ts";
import { hashOf } from "./random.ts";
import type { Allocation, Cell, Storage } from "./storage.ts";
import { dataStages, type Frame, Intake, type Work } from "./work.ts";

const ZEROS = new Map();

/** What the engine, an import's owner or the screen has in a cell before its first frame. */
export function firstData(cell: Cell): Data {
  return { hash: hashOf(cell.id), writer: 0, frame: -1, surfaces: ZEROS };
}

/** Fills in what each touch is expected to find. */
export function runReference(frames: readonly Frame[], storage: Storage): void {
  const held = new Map<Cell, Data>();
  const allocations = [...storage.allocations.values()];
  for (const cell of allocations.flatMap(({ copies }) => copies.flat())) held.set(cell, firstData(cell));
  const empty = allocations.filter(startsEmpty);
  for (const { index, initial, scanout, passes, final, present, audit } of frames) {
    for (const work of [...initial, ...scanout]) runWork(work, held);
    for (const cell of empty.flatMap(({ copies }) => copies[index % copies.length])) held.delete(cell);
    for (const work of [...passes, ...final, ...present, ...audit]) if (!work.skipped) runWork(work, held);
  }
}

function startsEmpty({ resource, renewed }: Allocation): boolean {
  const { lifetime, handover } = resource;
  return lifetime === "transient" || (lifetime === "swapchain" && renewed) || handover?.initial.layout === "UNDEFINED";
}

function runWork(work: Work, held: Map<Cell, Data>): void {
  const intake = new Intake();
  const touches = work.touches.flat();
  for (const touch of touches) {
    touch.expected = held.get(touch.cell);
    if (touch.use.reads === "never") continue;
    for (const stage of dataStages(touch.use)) intake.add(touch, stage, touch.expected ?? NOTHING);
  }
  for (const touch of touches) {
    for (const stage of touch.use.usage.writes ? dataStages(touch.use) : []) {
      held.set(touch.cell, overwritten(held.get(touch.cell) ?? NOTHING, intake.strokeOf(touch, stage)));
    }
  }
}
