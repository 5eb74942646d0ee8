// An import's `initial` and `final`, as the uses that its owner makes.
import type { QueueName } from "../../device/types.ts";
import type { Boundary, ResolvedPass, ResolvedResource, ResolvedUse } from "../../graph/model.ts";
import { KINDS, type Kind } from "../../graph/pass-kinds.ts";
import { isOutside } from "../../graph/resolve-handover.ts";
import { USAGES } from "../../graph/usages.ts";
import type { LayoutName } from "../../vulkan/layouts.ts";
import { DEPTH_STENCIL } from "../../vulkan/ranges.ts";
import { Stage } from "../../vulkan/stages.ts";

interface OutsideAccess {
  readonly final: boolean;
  readonly queue: QueueName;
  readonly use: ResolvedUse;
  readonly layout: LayoutName | undefined;
}

export function outsideAccesses(resource: ResolvedResource): OutsideAccess[] {
  const { handover } = resource;
  return handover
    ? [...accessesAt(resource, handover.initial, false), ...accessesAt(resource, handover.final, true)]
    : [];
}

function accessesAt(resource: ResolvedResource, boundary: Boundary, final: boolean): OutsideAccess[] {
  const { queue, stages, layout } = boundary;
  // The layer does not see the host. A depth resolve cannot be made without a second image to resolve.
  const resolves = boundary.usage?.name === "resolve-attachment";
  if (!boundary.usage || isOutside(queue) || stages === Stage.HOST) return [];
  if (resolves && resource.whole.aspects & DEPTH_STENCIL) return [];

  // An `initial` with only a layout is given the access of `final`, which came before that layout.
  const suitable = [undefined, "UNDEFINED", "GENERAL", boundary.usage.layout].includes(layout);
  if (!final && !suitable) return [];

  const usage = resolves ? USAGES["color-attachment"] : boundary.usage;
  const suits = ({ bit, shaders, capability }: Kind): boolean =>
    (usage.kinds & bit) !== 0 &&
    (usage.stages !== 0 || (stages & shaders) !== 0) &&
    (capability !== "GRAPHICS" || queue === "graphics");
  const kind = Object.values(KINDS).find(suits);
  if (!kind) return [];
  const pass = { kind, uses: [] as readonly ResolvedUse[] } as ResolvedPass;
  const { whole } = resource;
  const ranges = usage.oneMip
    ? Array.from({ length: whole.mipCount }, (_, baseMip) => ({ ...whole, baseMip, mipCount: 1 }))
    : [whole];
  const plain = { age: 0, load: undefined, discards: false, coherent: false, texel: false, resolvedInto: undefined };
  return ranges.map((range) => ({
    final,
    queue,
    use: { ...plain, pass, resource, usage, stages, range, reads: usage.reads },
    layout: layout === "UNDEFINED" ? undefined : layout,
  }));
}
