import { LAYOUTS } from "../input/enumerants.ts";
import { isInitialLayout, type LayoutName } from "../vulkan/layouts.ts";
import { fail, readFields, readWord, within } from "./fields.ts";
import type { Boundary, Handover, ResolvedResource } from "./model.ts";
import { KINDS } from "./pass-kinds.ts";
import { readStages, readUsage } from "./resolve-use.ts";
import { OUTSIDE_QUEUES } from "./words.ts";

export function isOutside(queue: string): queue is "external" | "foreign" {
  return queue === "external" || queue === "foreign";
}

/** Completes `initial` and `final` from each other: a side that is left out is as the other leaves it. */
export function resolveHandover(resource: ResolvedResource, before: unknown, after: unknown): Handover {
  const declaredInitial = readBoundary(resource, before, "initial");
  const declaredFinal = readBoundary(resource, after, "final");
  const first = (declaredInitial ?? declaredFinal) as Boundary;
  const last = declaredFinal ?? first;
  if (declaredFinal?.layout && isInitialLayout(declaredFinal.layout)) {
    const reason = `an image cannot be moved to ${declaredFinal.layout}.`;
    fail(["final", "layout"], reason, "VUID-VkImageMemoryBarrier2-newLayout-01198");
  }

  const leavesDevice = isOutside(first.queue) || isOutside(last.queue);
  const neutral = leavesDevice && resource.format ? "GENERAL" : undefined;
  const reachable = (layout?: LayoutName): LayoutName | undefined =>
    layout && isInitialLayout(layout) ? undefined : layout;
  const final = { ...last, layout: reachable(last.layout) ?? reachable(first.layout) ?? neutral };
  // With no access of its own, the initial side still follows whatever came after the previous frame.
  const pending = first.usage || first.queue !== last.queue ? first : last;
  const initial = { ...pending, queue: first.queue, layout: first.layout ?? final.layout };

  const unchanged = initial.queue === final.queue && initial.usage === final.usage && initial.stages === final.stages;
  return { initial, final, carriesOver: unchanged && !leavesDevice && !initial.usage?.writes };
}

function readBoundary(resource: ResolvedResource, value: unknown, side: "initial" | "final"): Boundary | undefined {
  if (value === undefined) return undefined;
  const fields = readFields(value, [side], ["as", "stages", "layout", "queue"]);
  try {
    if (fields.layout !== undefined && !resource.format) fail(["layout"], "only an image has a layout.");
    if (fields.stages !== undefined && fields.as === undefined) fail(["stages"], `"stages" needs an "as" beside it.`);
    const usage = fields.as === undefined ? undefined : readUsage(fields.as, resource);
    const kinds = Object.values(KINDS).filter(({ bit }) => usage && usage.kinds & bit);
    const natural = kinds[0]?.defaultQueue ?? "host";
    const queue =
      fields.queue === undefined
        ? natural === "host"
          ? "graphics"
          : natural
        : readWord(fields.queue, "queue", OUTSIDE_QUEUES);
    const shaders = kinds.reduce((mask, kind) => mask | kind.shaders, 0);
    const { defaultShaders } = queue === "compute" ? KINDS.compute : KINDS.graphics;
    const stages = usage ? readStages(fields.stages, usage, shaders, defaultShaders) : 0;
    const ordinary = resource.format ? usage?.layout : undefined;
    const layout = fields.layout === undefined ? ordinary : readWord(fields.layout, "layout", LAYOUTS);
    // What another device or instance does is ordered by its own semaphores, and has no stage here.
    return isOutside(queue) ? { queue, layout, usage: undefined, stages: 0 } : { queue, layout, usage, stages };
  } catch (error) {
    throw within(error, [side]);
  }
}
