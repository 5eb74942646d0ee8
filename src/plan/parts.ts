// A plan's nested lists, flattened.
import type { BufferBarrier, Command, Dependency, ImageBarrier, MemoryBarrier, Submission } from "./types.ts";

export const BARRIER_LISTS = ["memory", "images", "buffers"] as const;

export function commandsIn(submissions: readonly Submission[]): Command[] {
  return submissions.flatMap(({ commands }) => commands);
}

export function barriersOf({ memory, images, buffers }: Dependency): (MemoryBarrier | ImageBarrier | BufferBarrier)[] {
  return [...memory, ...images, ...buffers];
}
