import { plannedLayout } from "../plan/left-out.ts";
import type { PlannedUse } from "../plan/types.ts";
import { Access, READ_ACCESSES, WRITE_ACCESSES } from "../vulkan/accesses.ts";
import { Stage } from "../vulkan/stages.ts";
import type { View } from "./encoding.ts";
import type { Port } from "./machine.ts";
import type { Pipeline } from "./pipeline.ts";
import type { Recording } from "./recording.ts";
import type { Touch, Work } from "./work.ts";

/** Work with what the plan says of its uses. */
export interface Bound {
  readonly work: Work;
  readonly uses: readonly PlannedUse[] | undefined;
}

export function viewOf(recording: Recording, pipeline: Pipeline, touch: Touch, planned?: PlannedUse): View {
  const { usage, pass } = touch.use;
  // An outside use comes in whatever layout its owner names, and understands it.
  const unit = pass.index < 0 ? 0 : usage.imageUsage;
  return recording.target.viewOf(touch.cell, plannedLayout(touch.use, planned), pipeline.name, unit);
}

/** The way that one stage of a use takes to read or to write a cell. */
export function portOf(
  recording: Recording,
  pipeline: Pipeline,
  touch: Touch,
  planned: PlannedUse | undefined,
  stage: number,
  direction: "read" | "write",
): Port {
  const { memory } = recording.machine;
  const { usage, coherent } = touch.use;
  const reads = direction === "read";
  // Read-only depth that is stored is written all the same.
  const access = usage.access & (reads ? READ_ACCESSES : WRITE_ACCESSES) || Access.DEPTH_STENCIL_ATTACHMENT_WRITE;
  const cache = memory.cacheFor(stage === Stage.HOST ? "host" : pipeline.name, stage, access);
  // The host flushes and invalidates its own cache, unless the plan says that it does not.
  const bypasses = coherent || (stage === Stage.HOST && (reads ? planned?.invalidate : planned?.flush) !== false);
  if (reads && !bypasses) memory.willRead(touch.cell, cache);
  const view = viewOf(recording, pipeline, touch, planned);
  return { cache: bypasses ? undefined : cache, behindL2: cache.behindL2, view };
}
