interface SemaphoreName {
  readonly kind: "timeline" | "acquire" | "present";
  /** The timeline's queue, or the swapchain. */
  readonly owner: string;
}

export function parseSemaphore(semaphore: string): SemaphoreName {
  for (const kind of ["acquire", "present"] as const) {
    if (semaphore.startsWith(`${kind}:`)) return { kind, owner: semaphore.slice(kind.length + 1) };
  }
  return { kind: "timeline", owner: semaphore };
}
