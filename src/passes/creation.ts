// Derives what each resource must be created with: its usage flags.
import type { Handover, ResolvedGraph, ResolvedResource } from "../graph/model.ts";
import { flagsFor, usageFlagsOf } from "../graph/resolve-use.ts";
import { BufferUsage, ImageUsage, type ImageUsageName } from "../vulkan/flags.ts";
import { usageLacking } from "../vulkan/layout-rules.ts";
import { type LayoutName, layoutOfAspect } from "../vulkan/layouts.ts";
import { splitBits } from "../vulkan/masks.ts";
import { DEPTH_STENCIL, type Range } from "../vulkan/ranges.ts";
import { type Accesses, LOAD, STORE } from "./accesses.ts";
import type { Cells } from "./cells.ts";
import type { Liveness } from "./cull.ts";
import type { Layouts } from "./layouts.ts";
import { column, NONE } from "./packed.ts";
import { HOST } from "./queues.ts";
import type { Schedule } from "./schedule.ts";
import type { Visits } from "./visits.ts";

/** All by resource. */
export interface Creation {
  /** 1 if it is in the plan. */
  readonly planned: Int32Array;
  readonly usage: Int32Array;
  /** A bit for each queue that uses it, the host included. */
  readonly queues: Int32Array;
}

/** All that a TRANSIENT_ATTACHMENT image may be (VUID-VkImageCreateInfo-usage-00963). */
const TILE_ONLY = ImageUsage.COLOR_ATTACHMENT | ImageUsage.DEPTH_STENCIL_ATTACHMENT | ImageUsage.INPUT_ATTACHMENT;

export function isMapped({ queues }: Creation, resource: number): boolean {
  return (queues[resource] & (1 << HOST)) !== 0;
}

export function deriveCreation(
  graph: ResolvedGraph,
  cells: Cells,
  { kept }: Liveness,
  layouts: Layouts,
  schedule: Schedule,
  accesses: Accesses,
  visits: Visits,
): Creation {
  const { resources, useTable } = graph;
  const planned = column(resources.length);
  const usage = column(resources.length);
  const queues = column(resources.length);
  for (let use = 0; use < useTable.count; use++) {
    const pass = useTable.pass[use];
    const resource = useTable.resource[use];
    if (!kept[pass]) continue;
    planned[resource] = 1;
    usage[resource] |= usageFlagsOf(useTable.form[use], resources[resource]);
    queues[resource] |= 1 << schedule.queue[schedule.stepOfPass[pass]];
  }
  for (const { index } of layouts.feedbackLoops) usage[index] |= ImageUsage.ATTACHMENT_FEEDBACK_LOOP_EXT;

  const staysOnTile = ({ index }: ResolvedResource): boolean => {
    for (let cell = cells.first[index]; cell < cells.first[index + 1]; cell++) {
      for (let t = visits.first[cell]; t !== NONE; t = visits.next[t]) {
        const use = cells.touches.use[t];
        const { usage } = useTable.form[use];
        if (accesses.loadOp[use] === LOAD || accesses.storeOp[use] === STORE || usage.replaces) return false;
      }
    }
    return true;
  };
  for (const resource of resources) {
    const { index, lifetime, format, linear, handover, pins } = resource;
    if (handover && changesHands(handover)) planned[index] = 1;
    if (!planned[index]) continue;
    if (handover || (pins.length > 0 && lifetime !== "transient"))
      usage[index] = withRestingUsage(resource, usage[index]);
    // Even what only the host touches must have some usage (VUID-VkImageCreateInfo-usage-requiredbitmask).
    if (usage[index] === 0) usage[index] = format ? ImageUsage.TRANSFER_DST : BufferUsage.TRANSFER_DST;
    if (format && lifetime === "transient" && !linear && (usage[index] & ~TILE_ONLY) === 0 && staysOnTile(resource)) {
      usage[index] |= ImageUsage.TRANSIENT_ATTACHMENT;
    }
  }
  return { planned, usage, queues };
}

/** Such an import needs a barrier even when no pass uses it. */
function changesHands({ initial, final }: Handover): boolean {
  return (["queue", "layout", "usage", "stages"] as const).some((key) => initial[key] !== final[key]);
}

/** Adds what its owner's uses need, and the layouts that the graph fixes for it. */
function withRestingUsage(resource: ResolvedResource, used: number): number {
  const { handover, pins, whole } = resource;
  const sides = handover ? [handover.initial, handover.final] : [];
  let usage = sides.reduce((flags, side) => flags | ((side.usage && flagsFor(side.usage, resource)) ?? 0), used);
  for (const { layout, range = whole } of [...sides, ...pins] as { layout?: LayoutName; range?: Range }[]) {
    for (const name of layout ? splitBits(range.aspects).map((aspect) => layoutOfAspect(layout, aspect)) : []) {
      for (let lacking = usageLacking(name, usage); lacking; lacking = usageLacking(name, usage)) {
        const suits = (flag: ImageUsageName): boolean =>
          flag !== (whole.aspects & DEPTH_STENCIL ? "COLOR_ATTACHMENT" : "DEPTH_STENCIL_ATTACHMENT");
        usage |= ImageUsage[lacking.find((flag) => suits(flag) && flag !== "STORAGE") ?? lacking[0]];
      }
    }
  }
  return usage;
}
