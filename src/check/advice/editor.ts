import { enableMapSet, enablePatches, Immer, type Patch } from "immer";
import type { Device } from "../../device/types.ts";
import type { ResolvedGraph } from "../../graph/model.ts";
import type { Path } from "../../input/input-error.ts";
import { BARRIER_LISTS } from "../../plan/parts.ts";
import { countCommands } from "../../plan/stats.ts";
import type { MemoryBarrier, Plan, Submission } from "../../plan/types.ts";
import { checkPlan } from "../check.ts";

/** docs/checker.md explains each. */
export const ADVICE_CODES = [
  "needless-barrier",
  "needless-wait",
  "wide-mask",
  "could-discard",
  "could-be-global",
  "needless-concurrent",
  "unfinished",
] as const;

export interface Advice {
  readonly code: (typeof ADVICE_CODES)[number];
  readonly message: string;
  readonly resource?: string;
  /** Into the plan as it was given. */
  readonly path: Path;
  /** Into the plan as the advice before this one leaves it. */
  readonly patches: readonly Patch[];
}

/** A barrier entry of the frame. */
export interface Site {
  /** Where it was in the plan as given, and where it is now. */
  readonly origin: Path;
  readonly path: Path;
  readonly entry: MemoryBarrier;
  readonly submission: Submission;
}

export function sitesOf({ submissions }: Plan): Site[] {
  return submissions.flatMap((submission, index) =>
    submission.commands.flatMap((command, position) =>
      BARRIER_LISTS.flatMap((list) =>
        ("memory" in command ? command[list] : []).map((entry, at): Site => {
          const path = ["submissions", index, "commands", position, list, at];
          return { origin: path, path, entry, submission };
        }),
      ),
    ),
  );
}

enablePatches();
enableMapSet();
const immer = new Immer({ autoFreeze: false });

export function patched(plan: Plan, patches: readonly Patch[]): Plan {
  if (!patches.some(({ path }) => path[0] === "resources")) return immer.applyPatches({ ...plan }, patches);
  // Immer refuses a path through an object's "__proto__", which is a fair name for a resource.
  const edited = immer.applyPatches({ ...plan, resources: new Map(Object.entries(plan.resources)) }, patches);
  return { ...edited, resources: Object.fromEntries(edited.resources) };
}

/** Tries changes on a plan, and keeps those that the checker accepts, until the allowed work is spent. */
export class Editor {
  readonly advice: Advice[] = [];
  private checksLeft: number;

  constructor(
    readonly graph: ResolvedGraph,
    public plan: Plan,
    private readonly device: Device,
    effort: number,
  ) {
    const { barriers, semaphoreWaits } = countCommands(plan.submissions);
    this.checksLeft = Math.floor(effort / (1 + graph.passes.length + graph.uses.length + barriers + semaphoreWaits));
  }

  /** Some change had to go untried. */
  get exhausted(): boolean {
    return this.checksLeft < 0;
  }

  allows(patches: readonly Patch[]): boolean {
    return (
      --this.checksLeft >= 0 &&
      checkPlan(this.graph, patched(this.plan, patches), this.device, { stopAtFirst: true }).ok
    );
  }

  take(advice: Advice): void {
    this.plan = patched(this.plan, advice.patches);
    this.advice.push(advice);
  }

  offer(advice: Advice): boolean {
    const allowed = this.allows(advice.patches);
    if (allowed) this.take(advice);
    return allowed;
  }
}
