import { enablePatches, Immer, type Patch } from "immer";
import { isOutside } from "../graph/resolve-handover.ts";
import { formatPath, type Path } from "../input/input-error.ts";
import { BARRIER_LISTS } from "../plan/parts.ts";
import { entryRemoval, remove, replace } from "../plan/patches.ts";
import type { Dependency, ImageBarrier, MemoryBarrier, Plan, ResourceBarrier, Submission } from "../plan/types.ts";
import type { LayoutName } from "../vulkan/layouts.ts";

/** A plan with one thing wrong, unless that thing was never needed. */
export interface Mutant {
  readonly kind:
    | "delete-barrier"
    | "delete-release"
    | "delete-acquire"
    | "delete-wait"
    | "delete-mask-bit"
    | "change-layout";
  readonly description: string;
  /** To the barrier entry, wait or reset in the original plan, such as ["submissions", 1, "commands", 0, "images", 2]. */
  readonly path: Path;
  /** The field of it that lost a bit or has another layout. */
  readonly field?: (typeof BARRIER_MASKS)[number] | "stageMask" | "oldLayout" | "newLayout";
  /** The bit that was deleted. */
  readonly bit?: string;
  /** Built on first use. Frozen, and shares what did not change with the other mutants. */
  readonly plan: Plan;
}

type Mutation = Omit<Mutant, "plan"> & { readonly patches: Patch[] };

const BARRIER_MASKS = ["srcStageMask", "srcAccessMask", "dstStageMask", "dstAccessMask"] as const;

/** Every plan that differs from this one by a single mutation of its frame. `setup` is left as it is. */
export function* planMutants(plan: Plan): Generator<Mutant> {
  enablePatches();
  const immer = new Immer();
  const original = structuredClone(plan);
  for (const { patches, ...mutation } of mutationsOf(original.submissions)) {
    let mutated: Plan | undefined;
    yield {
      ...mutation,
      get plan(): Plan {
        mutated ??= immer.applyPatches(original, patches);
        return mutated;
      },
    };
  }
}

function* mutationsOf(submissions: readonly Submission[]): Generator<Mutation> {
  for (const [index, { queue, waits, commands, signals }] of submissions.entries()) {
    const at = ["submissions", index];
    for (const [position, wait] of waits.entries()) {
      const path = [...at, "waits", position];
      const description = `delete the wait for ${wait.semaphore} at ${formatPath(path)}`;
      yield { kind: "delete-wait", description, path, patches: [remove(...path)] };
      yield* bitDeletions(path, "stageMask", wait.stageMask);
    }
    for (const [position, command] of commands.entries()) {
      const path = [...at, "commands", position];
      if (command.op === "reset-event") yield* bitDeletions(path, "stageMask", command.stageMask);
      if (command.op !== "barrier" && command.op !== "set-event") continue;
      yield* entryMutations(submissions, command, path, queue);
    }
    for (const [position, { stageMask }] of signals.entries()) {
      yield* bitDeletions([...at, "signals", position], "stageMask", stageMask);
    }
  }
}

function* entryMutations(
  submissions: readonly Submission[],
  command: Dependency,
  at: Path,
  queue: string,
): Generator<Mutation> {
  for (const list of BARRIER_LISTS) {
    for (const [position, entry] of command[list].entries()) {
      const path = [...at, list, position];
      const role = roleOf(entry, queue);
      const description = `delete the ${role} at ${formatPath(path)}`;
      yield { kind: `delete-${role}`, description, path, patches: entryRemoval(submissions, path) };
      for (const field of BARRIER_MASKS) yield* bitDeletions(path, field, entry[field]);
      if (list === "images") yield* layoutChanges(path, entry as ImageBarrier);
    }
  }
}

function roleOf(entry: MemoryBarrier & Partial<ResourceBarrier>, queue: string): "barrier" | "release" | "acquire" {
  const { srcQueue, dstQueue } = entry;
  if (srcQueue === dstQueue) return "barrier";
  // The named queue stands for its family, so the entry may run on a third queue.
  return dstQueue === queue || (srcQueue && isOutside(srcQueue)) ? "acquire" : "release";
}

function* bitDeletions(path: Path, field: NonNullable<Mutant["field"]>, mask: readonly string[]): Generator<Mutation> {
  for (const [position, bit] of mask.entries()) {
    const description = `delete ${bit} from ${formatPath([...path, field])}`;
    yield { kind: "delete-mask-bit", description, path, field, bit, patches: [remove(...path, field, position)] };
  }
}

function* layoutChanges(path: Path, barrier: ImageBarrier): Generator<Mutation> {
  const another = (layout: LayoutName): LayoutName => (layout === "GENERAL" ? "TRANSFER_SRC_OPTIMAL" : "GENERAL");
  const changes: ["oldLayout" | "newLayout", LayoutName][] = [["newLayout", another(barrier.newLayout)]];
  // Naming the true layout in place of UNDEFINED would only be wasteful.
  if (barrier.oldLayout !== "UNDEFINED")
    changes.push(["oldLayout", another(barrier.oldLayout)], ["oldLayout", "UNDEFINED"]);
  for (const [field, layout] of changes) {
    const description = `change ${formatPath([...path, field])} from ${barrier[field]} to ${layout}`;
    yield { kind: "change-layout", description, path, field, patches: [replace([...path, field], layout)] };
  }
}
