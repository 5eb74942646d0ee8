// The state in which each cell meets its first frame.

import type { ResolvedPass } from "../graph/model.ts";
import { plannedLayout } from "../plan/left-out.ts";
import { commandsIn } from "../plan/parts.ts";
import { rangeIn } from "../plan/ranges.ts";
import type { ImageBarrier, Plan, ResourceBarrier, Submission } from "../plan/types.ts";
import type { LayoutName } from "../vulkan/layouts.ts";
import { overlaps } from "../vulkan/ranges.ts";
import { NOTHING } from "./data.ts";
import { blank, type Encoding, type Holder } from "./encoding.ts";
import type { Memory } from "./memory.ts";
import { moveOf } from "./moves.ts";
import { firstData } from "./reference.ts";
import type { Cell, Storage } from "./storage.ts";
import type { Target } from "./target.ts";

interface Rest {
  layout?: LayoutName;
  holder?: Holder;
}

/** Puts every resource in memory. Returns the engine's uploads, which follow `setup`. */
export function createResources(storage: Storage, plan: Plan, target: Target, memory: Memory): () => void {
  const left = asFramesLeaveThem(storage, plan, target);
  const namedInSetup = new Set(barriersIn(plan.setup).map(({ resource }) => resource));
  const uploads: (() => void)[] = [];
  for (const { resource, planned, copies, renewed } of storage.allocations.values()) {
    const { lifetime, format, initialLayout, handover, presentQueue } = resource;
    if (lifetime === "transient") continue;
    copies.forEach((cells, copy) => {
      for (const cell of cells) {
        const entry = planned.defaults?.findLast((given) => overlaps(rangeIn(resource, given), cell.range));
        const owner = handover?.initial.queue ?? (lifetime === "swapchain" ? presentQueue : entry?.queue);
        const holder = owner ? target.holderOf(owner) : left.get(cell)?.holder;
        const settled = (named: LayoutName | undefined): Encoding => {
          const { layout } = target.viewOf(cell, named ?? "UNDEFINED", "host");
          return layout === "UNDEFINED" ? blank(true) : { layout, holder, packed: 0, stale: 0 };
        };
        const data = firstData(cell);
        const setUp = lifetime !== "imported" && format && plan.setup.length > 0;
        if (lifetime === "swapchain" && renewed) {
          memory.place(cell, { data, encoding: settled(copy === 0 ? "UNDEFINED" : "PRESENT_SRC_KHR") });
        } else if (setUp && (entry || namedInSetup.has(resource.name))) {
          const keeps = initialLayout !== "UNDEFINED";
          memory.place(cell, {
            data: keeps ? data : NOTHING,
            encoding: { ...settled(initialLayout), holder: undefined },
          });
          if (!keeps) uploads.push(() => memory.place(cell, { ...memory.shared(cell), data }));
        } else {
          const layout = handover?.initial.layout ?? entry?.layout ?? left.get(cell)?.layout;
          memory.place(cell, { data, encoding: settled(layout) });
        }
      }
    });
  }
  return () => {
    for (const upload of uploads) upload();
  };
}

function barriersIn(submissions: readonly Submission[]): ImageBarrier[] {
  return commandsIn(submissions).flatMap((command) => ("images" in command ? command.images : []));
}

/** Where each cell ends its frames, which stands in for missing `defaults`. */
function asFramesLeaveThem(storage: Storage, plan: Plan, target: Target): Map<Cell, Rest> {
  const left = new Map<Cell, Rest>();
  const frames = [...storage.allocations.values()].reduce((most, { copies }) => Math.max(most, copies.length), 0);
  for (let frame = 0; frame < frames; frame++) {
    const follows = (cell: Cell): boolean => frame < cell.allocation.copies.length;
    for (const { queue, commands } of plan.submissions) {
      const followBarrier = (barrier: ResourceBarrier): void => {
        for (const cell of storage.cellsOfBarrier(barrier, frame).filter(follows)) {
          const move = moveOf(barrier, cell, queue, frame, target);
          if (move) left.set(cell, { layout: move.newLayout, holder: move.holder });
        }
      };
      for (const command of commands) {
        if ("images" in command) [...command.images, ...command.buffers].forEach(followBarrier);
        if (command.op !== "pass") continue;
        (storage.graph.passesByName.get(command.name) as ResolvedPass).uses.forEach((use, position) => {
          for (const cell of storage.cellsOf(use.resource, use.range, frame, use.age).filter(follows)) {
            const { layout = plannedLayout(use, command.uses?.[position]), holder } = left.get(cell) ?? {};
            left.set(cell, { layout, holder: queue === "host" ? holder : target.holderOf(queue) });
          }
        });
      }
    }
  }
  return left;
}
