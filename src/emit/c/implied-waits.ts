// What the host has waited for, it has also waited for through chains of semaphores [synchronization-dependencies-chains].
// The validation layer follows only the first link, so the header names the others too. They have been reached by then.

import { parseSemaphore } from "../../plan/semaphore-names.ts";
import type { SemaphoreOperation, Submission } from "../../plan/types.ts";
import { expandStages, withEarlierStages, withLaterStages } from "../../vulkan/stages.ts";

function isLater(a: SemaphoreOperation, b: SemaphoreOperation | undefined): boolean {
  return !b || ((a.frame ?? 0) - (b.frame ?? 0) || (a.value ?? 0) - (b.value ?? 0)) > 0;
}

/** The latest value of each timeline that a host submission's waits imply, and do not name. */
export function impliedWaits(host: Submission, frame: readonly Submission[]): SemaphoreOperation[] {
  const latest = new Map<string, SemaphoreOperation>();
  const reach = (wait: SemaphoreOperation): void => {
    const { semaphore, value = 0, frame: age = 0 } = wait;
    if (parseSemaphore(semaphore).kind !== "timeline" || !isLater(wait, latest.get(semaphore))) return;
    latest.set(semaphore, wait);
    pending.push({ semaphore, value, age });
  };
  const pending: { semaphore: string; value: number; age: number }[] = [];
  host.waits.forEach(reach);
  for (const { semaphore, value, age } of pending) {
    const ends = (signal: SemaphoreOperation): boolean =>
      signal.semaphore === semaphore && (signal.value ?? 0) >= value;
    const signaller = frame.findIndex(({ signals }) => signals.some(ends));
    if (signaller < 0) continue;
    const covered = withEarlierStages(expandStages(frame[signaller].signals.find(ends)?.stageMask ?? []));
    // Latest first, so that the earlier waits for a timeline add nothing. Those behind the signal are a frame older.
    for (let back = 0; back < frame.length; back++) {
      const { queue, waits } = frame.at(signaller - back) as Submission;
      if (queue !== frame[signaller].queue) continue;
      for (const wait of waits) {
        if (!(withLaterStages(expandStages(wait.stageMask)) & covered)) continue;
        reach({ ...wait, frame: (back > signaller ? age - 1 : age) + (wait.frame ?? 0), stageMask: [] });
      }
    }
  }
  return [...latest.values()].filter((wait) => !host.waits.includes(wait));
}
