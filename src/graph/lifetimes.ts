// The checker and the emulator each decide these for themselves, so that a mistake here shows.
import type { ResolvedResource } from "./model.ts";

export function diesWithFrame({ lifetime, sharedPresent }: ResolvedResource): boolean {
  return lifetime === "transient" || (lifetime === "swapchain" && !sharedPresent);
}

/** Whether it has no contents as a frame starts. */
export function startsEmpty(resource: ResolvedResource): boolean {
  return diesWithFrame(resource) || resource.handover?.initial.layout === "UNDEFINED";
}
