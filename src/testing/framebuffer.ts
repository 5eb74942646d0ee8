import type { ResolvedUse } from "../graph/model.ts";
import { USAGES, type Usage } from "../graph/usages.ts";

/** Whether the usage works on the render area, texel for texel. */
export function fillsFramebuffer(usage: Usage): boolean {
  return usage.attachment || usage === USAGES["input-attachment"];
}

/** Vulkan only asks that attachments cover the render area. Equal ones leave no doubt about what a clear replaces. */
export function sameFramebuffer(a: ResolvedUse, b: ResolvedUse): boolean {
  const resolves = a.usage.replaces || b.usage.replaces;
  return (
    (["width", "height", "depth"] as const).every(
      (axis) => (a.resource[axis] >> a.range.baseMip || 1) === (b.resource[axis] >> b.range.baseMip || 1),
    ) &&
    a.range.count === b.range.count &&
    (resolves || a.resource.samples === b.resource.samples)
  );
}
