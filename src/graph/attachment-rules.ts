// What the images that one pass binds to its framebuffer demand of each other.
import { quote } from "../input/input-error.ts";
import { DEPTH_STENCIL } from "../vulkan/ranges.ts";
import { type Fault, fail } from "./fields.ts";
import { GRAPH_LIMITS } from "./limits.ts";
import type { ResolvedUse } from "./model.ts";

export function checkAttachments(uses: readonly ResolvedUse[], count: number): void {
  if (count > GRAPH_LIMITS.attachments)
    fail(["uses"], `a pass can have at most ${GRAPH_LIMITS.attachments} attachments.`);
  for (let second = 1; second < uses.length; second++) {
    if (!uses[second].usage.oneMip) continue;
    for (let first = 0; first < second; first++) {
      const fault = faultOfAttachments(uses[first], uses[second]);
      if (!fault) continue;
      const both = `uses[${first}] (${quote(uses[first].resource.name)}) and uses[${second}] (${quote(uses[second].resource.name)})`;
      fail(["uses", second], `${both} cannot both be bound: ${fault.reason}.`, fault.vuid);
    }
  }
}

/** Why two uses cannot share a rendering scope, if they cannot. */
export function faultOfAttachments(a: ResolvedUse, b: ResolvedUse): Fault | undefined {
  if (!a.usage.attachment || !b.usage.attachment) {
    const single = a.usage === b.usage && (a.usage.name === "shading-rate" || a.usage.name === "density-map");
    return single ? { reason: `a pass has one ${quote(a.usage.name)} attachment` } : undefined;
  }
  const resolves = a.usage.replaces;
  if (resolves !== b.usage.replaces) return undefined;
  if (a.resource.samples !== b.resource.samples) {
    const reason = `they have ${a.resource.samples} and ${b.resource.samples} samples`;
    return { reason, vuid: "VUID-VkRenderingInfo-multisampledRenderToSingleSampled-06857" };
  }
  if (!(a.range.aspects & DEPTH_STENCIL) || !(b.range.aspects & DEPTH_STENCIL) || shareView(a, b)) return undefined;
  const reason = `a pass ${resolves ? "resolves depth and stencil into" : "takes depth and stencil from"} one image, at the same mip and layers`;
  return { reason, vuid: `VUID-VkRenderingInfo-pDepthAttachment-${resolves ? "06086" : "06085"}` };
}

function shareView(a: ResolvedUse, b: ResolvedUse): boolean {
  const sameTexels =
    a.range.baseMip === b.range.baseMip && a.range.start === b.range.start && a.range.count === b.range.count;
  return a.resource === b.resource && a.age === b.age && sameTexels;
}
