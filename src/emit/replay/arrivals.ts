// The layouts that images are in before the first frame, where the plan's `setup` does not put them there.

import type { ResolvedGraph, ResolvedResource } from "../../graph/model.ts";
import { plannedLayout, plannedResource } from "../../plan/left-out.ts";
import { commandsIn } from "../../plan/parts.ts";
import { subresourceRange } from "../../plan/ranges.ts";
import type { Command, Plan, SubresourceRange } from "../../plan/types.ts";
import { isInitialLayout, type LayoutName } from "../../vulkan/layouts.ts";
import { DEPTH_STENCIL, type Range } from "../../vulkan/ranges.ts";

interface Arrival {
  readonly range: SubresourceRange;
  readonly layout: LayoutName;
}

/** Where two overlap, the later wins. */
export function arrivalsOf(image: ResolvedResource, graph: ResolvedGraph, plan: Plan): Arrival[] {
  const { lifetime, handover, whole } = image;
  const names = (command: Command): boolean =>
    "images" in command && command.images.some(({ resource }) => resource === image.name);
  const outlivesFrame = lifetime === "imported" || lifetime === "persistent";
  if (!image.format || !outlivesFrame || plan.setup.some(({ commands }) => commands.some(names))) return [];

  const all = subresourceRange(image, whole);
  const declared = handover?.initial.layout;
  const layout = declared === "UNDEFINED" ? handover?.initial.usage?.layout : declared;
  if (declared) return layout && !isInitialLayout(layout) ? [{ range: all, layout }] : [];
  const { defaults } = plannedResource(plan, image);
  if (defaults) return defaults.flatMap(({ range = all, layout }) => (layout ? [{ range, layout }] : []));
  return layoutsLeftBy(plan, image, graph);
}

/** Where each part ends the frame, which stands in for missing `defaults`. */
function layoutsLeftBy(plan: Plan, image: ResolvedResource, graph: ResolvedGraph): Arrival[] {
  const commands = commandsIn(plan.submissions);
  const barrierRange = (range: Range): SubresourceRange =>
    subresourceRange(
      image,
      range.aspects & DEPTH_STENCIL || image.disjoint ? range : { ...range, aspects: image.whole.aspects },
    );
  const used = commands.flatMap((command) => {
    if (command.op !== "pass") return [];
    return (graph.passesByName.get(command.name)?.uses ?? []).flatMap((use, position) => {
      const layout = plannedLayout(use, command.uses?.[position]);
      return use.resource === image ? [{ range: barrierRange(use.range), layout }] : [];
    });
  });
  const moved = commands
    .flatMap((command) => ("images" in command ? command.images : []))
    .filter(({ resource, oldLayout, newLayout }) => resource === image.name && oldLayout !== newLayout)
    .map(({ range, newLayout }) => ({ range, layout: newLayout }));
  return [...used.reverse(), ...moved].filter(({ layout }) => !isInitialLayout(layout));
}
