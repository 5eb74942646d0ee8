import type { QueueName } from "../device/types.ts";
import { LAYOUTS } from "../input/enumerants.ts";
import { quote } from "../input/input-error.ts";
import { isInitialLayout, type LayoutName } from "../vulkan/layouts.ts";
import { lowestBit } from "../vulkan/masks.ts";
import { type QueueCapability, queueSupportsStage, stageNames } from "../vulkan/stages.ts";
import { fail, readFields, readWord, within } from "./fields.ts";
import type { Boundary, Handover, ResolvedResource } from "./model.ts";
import { KINDS } from "./pass-kinds.ts";
import { readStages, readUsage } from "./resolve-use.ts";
import { checkLayoutOfUse, checkRestingLayout } from "./resting-layouts.ts";
import { faultOfUse } from "./use-rules.ts";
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

  const leavesDevice = isOutside(first.queue) || isOutside(last.queue);
  const neutral = resource.format && (leavesDevice ? "GENERAL" : last.usage?.layout);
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
    const boundary = { queue, layout, usage, stages };
    checkBoundary(resource, boundary, side);
    // What another device or instance does is ordered by its own semaphores, and has no stage here.
    return isOutside(queue) ? { ...boundary, usage: undefined, stages: 0 } : boundary;
  } catch (error) {
    throw within(error, [side]);
  }
}

/** What a queue of each name can do on every device. */
const SURE_CAPABILITIES: Readonly<Record<QueueName, readonly QueueCapability[]>> = {
  graphics: ["GRAPHICS", "COMPUTE", "TRANSFER"],
  compute: ["COMPUTE", "TRANSFER"],
  transfer: ["TRANSFER"],
  "video-decode": ["VIDEO_DECODE_KHR"],
  "video-encode": ["VIDEO_ENCODE_KHR"],
};

function checkBoundary(resource: ResolvedResource, { queue, layout, usage, stages }: Boundary, side: string): void {
  // The owner's use is of some part of the resource, so one subresource stands for it.
  const aspects = resource.format?.planes.length ? lowestBit(resource.whole.aspects) : resource.whole.aspects;
  const fault = usage && faultOfUse({ resource, usage, range: { ...resource.whole, aspects, mipCount: 1 } });
  if (fault) fail(["as"], fault.reason, fault.vuid);

  if (side === "initial" && layout === "PREINITIALIZED" && !resource.linear) {
    fail(["layout"], `PREINITIALIZED needs "tiling": "linear".`, "VUID-VkImageCreateInfo-initialLayout-12478");
  }
  if (layout && !(side === "initial" && isInitialLayout(layout))) {
    checkRestingLayout(resource, resource.whole.aspects, layout, "layout");
    if (usage) checkLayoutOfUse(resource, layout, usage);
  }

  if (!usage || isOutside(queue)) return;
  const lacking = stageNames(stages).find((stage) => !queueSupportsStage(SURE_CAPABILITIES[queue], stage));
  if (!lacking) return;
  const reason = `the ${queue} queue has no ${lacking} stage for ${quote(usage.name)} [synchronization-pipeline-stages-supported].`;
  fail(["queue"], reason);
}
