import { isOutside } from "../graph/resolve-handover.ts";
import type { ImageBarrier, Owner, ResourceBarrier } from "../plan/types.ts";
import { isInitialLayout } from "../vulkan/layouts.ts";
import { recodingOf } from "./compression.ts";
import { inTransit, type Move } from "./encoding.ts";
import type { Allocation, Cell } from "./storage.ts";
import type { Target } from "./target.ts";

type Half = "release" | "acquire";

export interface PlannedMove extends Move {
  /** The hardware layouts on each side. */
  readonly from: number;
  readonly to: number;
  readonly half: Half | undefined;
}

/** Which half of an ownership transfer a barrier is. There is none within a family, or among those that share it. */
export function halfOf(
  { srcQueue, dstQueue }: ResourceBarrier,
  { sharers }: Allocation,
  queue: Owner | "host",
  target: Target,
): Half | undefined {
  if (!srcQueue || !dstQueue || queue === "host") return undefined;
  if (sharers.length > 0 && !isOutside(srcQueue) && !isOutside(dstQueue)) return undefined;
  const source = target.holderOf(srcQueue);
  if (source === target.holderOf(dstQueue)) return undefined;
  return source === target.holderOf(queue) ? "release" : "acquire";
}

/** What a barrier does to a cell's contents. Equal layouts in one family do nothing, even UNDEFINED. */
export function moveOf(
  barrier: ResourceBarrier & Partial<ImageBarrier>,
  cell: Cell,
  recorder: Owner | "host",
  frame: number,
  target: Target,
): PlannedMove | undefined {
  const queue = recorder === "host" ? "graphics" : recorder;
  const half = halfOf(barrier, cell.allocation, queue, target);
  const { srcQueue = queue, dstQueue = queue } = half ? barrier : {};
  const before = target.viewOf(cell, barrier.oldLayout, srcQueue);
  const after = target.viewOf(cell, barrier.newLayout, dstQueue);
  if (!half && before.layout === after.layout) return undefined;

  const [source, destination] = [target.holderOf(srcQueue), target.holderOf(dstQueue)];
  const transit = inTransit(source, destination);
  // The release has made the transition, unless it was another device's.
  const followsRelease = half === "acquire" && typeof source === "number";
  const fromNothing = before.layout !== undefined && isInitialLayout(before.layout);
  return {
    expects: followsRelease ? { ...after, holder: transit } : before,
    newLayout: after.layout,
    holder: half === "release" ? transit : destination,
    discards: before.layout === "UNDEFINED",
    recoding: recodingOf(before.schemes, after.schemes, fromNothing, half),
    frame,
    from: before.schemes,
    to: after.schemes,
    half,
  };
}
