import type { ImageBarrier, ResourceBarrier } from "../plan/types.ts";
import { namesIn } from "../vulkan/masks.ts";
import { Schemes, workOf } from "./compression.ts";
import { moved } from "./encoding.ts";
import { placeOf } from "./findings.ts";
import { moveOf, type PlannedMove } from "./moves.ts";
import type { Op } from "./op.ts";
import type { Site } from "./record-barrier.ts";
import type { Counts, TransitionWork } from "./report.ts";
import { type Cell, rangeOfBarrier } from "./storage.ts";

const COUNTERS: Partial<Record<TransitionWork, keyof Counts>> = {
  decompression: "decompressions",
  "fast-clear-elimination": "fastClearEliminations",
  resummarization: "resummarizations",
};

/** Records a barrier's layout transition or ownership transfer, if it has one. */
export function recordTransition(site: Site, barrier: ResourceBarrier, after: Op): Op | undefined {
  const { recording, pipeline, queue } = site;
  const { storage, target, program, lastMoves, at } = recording;
  const { memory } = recording.machine;
  const moves = storage.cellsOfBarrier(barrier, at.frame).flatMap((cell): [Cell, PlannedMove][] => {
    const move = moveOf(barrier, cell, queue, at.frame, target);
    return move ? [[cell, move]] : [];
  });
  if (moves.length === 0) return undefined;

  // A transfer whose two queues are one family here has been made by its first half.
  const { srcQueue, dstQueue } = barrier;
  const repeats = srcQueue !== dstQueue && queue === dstQueue && !moves[0][1].half;
  const op = program.add([after]);
  for (const [cell, move] of moves) {
    // [synchronization-image-barrier-layout-transition-order]
    const last = lastMoves.get(cell);
    if (last?.pipeline === pipeline && last.op !== op) op.after.push(last.op);
    lastMoves.set(cell, { op, pipeline });
    if (recording.paced) continue;
    op.writes(cell, () => {
      if (repeats && memory.shared(cell).encoding.layout === move.newLayout) return;
      memory.transition(cell, (old) => moved(old, move));
    });
  }
  if (recording.paced && !repeats) charge(site, barrier, moves, op);
  return op;
}

function charge(
  { recording, pipeline }: Site,
  barrier: ResourceBarrier & Partial<ImageBarrier>,
  moves: readonly [Cell, PlannedMove][],
  op: Op,
): void {
  const { target, tally, fastCleared } = recording;
  const { resource, schemes } = moves[0][0].allocation;
  const { oldLayout, newLayout } = barrier;
  if (!oldLayout || !newLayout) return;
  const { half } = moves[0][1];
  const work = new Set<TransitionWork>();
  let [from, to, bytes] = [0, 0, 0];
  for (const [cell, move] of moves) {
    const { recoding } = move;
    const expands = fastCleared.has(cell) ? recoding.expands : recoding.expands & ~Schemes.fastClear;
    if (recoding.initializes || expands & Schemes.fastClear) fastCleared.delete(cell);
    for (const [kind, cost] of workOf({ ...recoding, expands }, resource, cell.range, schemes, target.hardware)) {
      work.add(kind);
      bytes += cost;
    }
    from |= move.from;
    to |= move.to;
  }

  const counters = [...work].flatMap((kind) => COUNTERS[kind] ?? []);
  for (const counter of counters) tally.counts[counter]++;
  // Resetting metadata is a small fill. The others are passes of the driver's own.
  const overhead = counters.length * target.device.costs.passMicroseconds;
  recording.delay(op, pipeline, "transition", resource.name, overhead + recording.move(bytes));
  op.contends = counters.length > 0;
  tally.transitions.push({
    resource: resource.name,
    ...placeOf(resource, rangeOfBarrier(barrier, resource)),
    queue: pipeline.name,
    ...(half && { half }),
    oldLayout,
    newLayout,
    from: namesIn(from, Schemes),
    to: namesIn(to, Schemes),
    work: [...work],
    bytes: Math.round(bytes),
  });
}
