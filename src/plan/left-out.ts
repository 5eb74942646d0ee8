// What a plan means where it says nothing: the table "Left out" in docs/plan-format.md.
import type { ResolvedResource, ResolvedUse } from "../graph/model.ts";
import type { LayoutName } from "../vulkan/layouts.ts";
import type { Plan, PlannedResource, PlannedUse } from "./types.ts";

export function plannedResource({ resources }: Plan, { name }: ResolvedResource): PlannedResource {
  return Object.hasOwn(resources, name) ? resources[name] : {};
}

export function isConcurrent({ sharing }: ResolvedResource, { sharingMode }: PlannedResource): boolean {
  return sharingMode ? sharingMode === "CONCURRENT" : sharing === "concurrent";
}

/** The layout in which a pass uses an image. It means nothing for a buffer. */
export function plannedLayout({ resource, usage }: ResolvedUse, planned: PlannedUse | undefined): LayoutName {
  return planned?.layout ?? (resource.sharedPresent ? "SHARED_PRESENT_KHR" : (usage.layout ?? "UNDEFINED"));
}
