// What a hand-written plan may leave out, and a header must still have.

import { startsEmpty } from "../../graph/lifetimes.ts";
import type { ResolvedGraph, ResolvedResource, ResolvedUse } from "../../graph/model.ts";
import { parseSemaphore } from "../../plan/semaphore-names.ts";
import type { Plan } from "../../plan/types.ts";
import {
  BufferUsage,
  type ImageCreateFlagName,
  ImageUsage,
  type LoadOpName,
  type ViewTypeName,
} from "../../vulkan/flags.ts";
import { withUsageFor } from "../../vulkan/layout-rules.ts";
import type { LayoutName } from "../../vulkan/layouts.ts";
import { namesIn } from "../../vulkan/masks.ts";
import { overlaps } from "../../vulkan/ranges.ts";

/** The resources that the plan names anywhere, each with the layouts that it puts them in. */
export function resourcesInPlan(graph: ResolvedGraph, plan: Plan): Map<ResolvedResource, Set<LayoutName>> {
  const found = new Map<ResolvedResource, Set<LayoutName>>();
  const note = (name: string, layout?: LayoutName): void => {
    const resource = graph.resourcesByName.get(name);
    if (!resource) return;
    const layouts = found.get(resource) ?? new Set();
    found.set(resource, layout ? layouts.add(layout) : layouts);
  };
  for (const name of Object.keys(plan.resources)) note(name);
  for (const { waits, commands, signals } of [...plan.setup, ...plan.submissions]) {
    for (const { semaphore } of [...waits, ...signals]) {
      const { kind, owner } = parseSemaphore(semaphore);
      if (kind !== "timeline") note(owner);
    }
    for (const command of commands) {
      if (command.op === "pass") {
        graph.passesByName.get(command.name)?.uses.forEach(({ resource }, position) => {
          note(resource.name, command.uses?.[position]?.layout);
        });
      }
      const dependencies = "images" in command ? [command] : command.op === "wait-events" && command.dependencies;
      for (const { images, buffers } of dependencies || []) {
        for (const { resource, newLayout } of images) note(resource, newLayout);
        for (const { resource } of buffers) note(resource);
      }
    }
  }
  return found;
}

export function ordinaryUsage(resource: ResolvedResource, layouts: Iterable<LayoutName>): string[] {
  if (!resource.format) return namesIn(resource.usage, BufferUsage);
  let usage = resource.usage;
  for (const layout of layouts) usage = withUsageFor(layout, usage);
  return namesIn(usage, ImageUsage);
}

export function ordinaryFlags(image: ResolvedResource): ImageCreateFlagName[] {
  const flags: ImageCreateFlagName[] = [];
  if (image.cube) flags.push("CUBE_COMPATIBLE");
  if (image.dimensions === 3 && image.usage & ImageUsage.COLOR_ATTACHMENT) flags.push("2D_ARRAY_COMPATIBLE");
  if (image.format?.planes.length) flags.push("MUTABLE_FORMAT", "EXTENDED_USAGE");
  if (image.disjoint) flags.push("DISJOINT");
  return flags;
}

export function ordinaryViewType({ resource, usage, range }: Omit<ResolvedUse, "pass">): ViewTypeName {
  if (resource.dimensions === 3) return usage.attachment ? "2D_ARRAY" : "3D";
  if (resource.dimensions === 1) return range.count > 1 ? "1D_ARRAY" : "1D";
  return range.count > 1 ? "2D_ARRAY" : "2D";
}

/** With no `load`, an attachment is loaded if there are contents. */
export function ordinaryLoad(use: ResolvedUse, graph: ResolvedGraph): LoadOpName {
  const { resource, range, pass } = use;
  if (use.load === "clear") return "CLEAR";
  if (use.discards) return "DONT_CARE";
  const fills = (other: ResolvedUse): boolean =>
    other.resource === resource && other.pass.index < pass.index && other.usage.writes && overlaps(other.range, range);
  return use.reads === "always" || !startsEmpty(resource) || graph.uses.some(fills) ? "LOAD" : "DONT_CARE";
}
