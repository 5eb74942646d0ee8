// The work of each frame: the graph's passes, and what the world outside does with its resources.
import type { Boundary, ResolvedPass, ResolvedResource, ResolvedUse } from "../graph/model.ts";
import { KINDS } from "../graph/pass-kinds.ts";
import { PassDraft } from "../graph/resolve-pass.ts";
import { USAGES, type Usage } from "../graph/usages.ts";
import { ordinaryUse } from "../graph/use-table.ts";
import { quote } from "../input/input-error.ts";
import { splitBits } from "../vulkan/masks.ts";
import { Stage, withEarlierStages } from "../vulkan/stages.ts";
import type { Data, Stroke } from "./data.ts";
import { refuseOver } from "./limits.ts";
import { hashOf } from "./random.ts";
import type { Allocation, Cell, Storage } from "./storage.ts";

/** One pass in one frame. */
export interface Work {
  /** Counts from 1. */
  readonly id: number;
  readonly pass: ResolvedPass;
  readonly frame: number;
  readonly skipped: boolean;
  /** For each use, one for each of its cells. */
  readonly touches: readonly (readonly Touch[])[];
}

export interface Touch {
  readonly work: Work;
  readonly use: ResolvedUse;
  /** The use's index in its pass. */
  readonly position: number;
  readonly cell: Cell;
  /** What the cell holds before the pass in the reference run. Undefined where it has no contents. */
  expected: Data | undefined;
}

/** What reads or writes a resource from outside the graph, and its name in a report. */
const OUTSIDERS = {
  initial: "(initial use)",
  scanout: "(presentation)",
  final: "(final use)",
  present: "(presentation)",
  audit: "(end of frame)",
} as const;

/** A pass, or an outsider, as the subject of a sentence. */
export function subjectOf({ index, name }: ResolvedPass): string {
  if (index >= 0) return `pass ${quote(name)}`;
  return name === OUTSIDERS.audit ? "a check at the end of the frame" : `the ${name.slice(1, -1)}`;
}

export interface Frame extends Readonly<Record<keyof typeof OUTSIDERS, readonly Work[]>> {
  readonly index: number;
  /** Parallel to the graph's. */
  readonly passes: readonly Work[];
}

export function unroll(storage: Storage, count: number, isSet: (flag: number, frame: number) => boolean): Frame[] {
  let lastId = 0;
  const allocations = [...storage.allocations.values()];
  return Array.from({ length: count }, (_, frame) => {
    const workOf = (pass: ResolvedPass): Work => {
      refuseOver("steps", lastId);
      const touches: Touch[][] = [];
      const work = { id: ++lastId, pass, frame, skipped: pass.flag >= 0 && !isSet(pass.flag, frame), touches };
      pass.uses.forEach((use, position) => {
        const cells = storage.cellsOf(use.resource, use.range, frame, use.age);
        touches.push(cells.map((cell) => ({ work, use, position, cell, expected: undefined })));
      });
      return work;
    };
    const outside = (role: keyof typeof OUTSIDERS): Work[] =>
      allocations.flatMap((allocation) => {
        const accesses = outsideAccesses(role, allocation, frame === 0, frame === count - 1);
        return accesses.length > 0 ? [workOf(outsider(OUTSIDERS[role], allocation.resource, accesses))] : [];
      });
    return {
      index: frame,
      initial: outside("initial"),
      scanout: outside("scanout"),
      passes: storage.graph.passes.map(workOf),
      final: outside("final"),
      present: outside("present"),
      audit: outside("audit"),
    };
  });
}

interface OutsideAccess {
  readonly usage: Usage;
  readonly stages: number;
  readonly age: number;
}

const LOOK: OutsideAccess = { usage: USAGES["host-read"], stages: Stage.HOST, age: 0 };

function outsideAccesses(
  role: keyof typeof OUTSIDERS,
  { resource, renewed, inPlan }: Allocation,
  isFirst: boolean,
  isLast: boolean,
): OutsideAccess[] {
  const { handover, lifetime, history } = resource;
  const declared = (side: Boundary | undefined): OutsideAccess[] =>
    inPlan && side?.usage ? [{ usage: side.usage, stages: side.stages, age: 0 }] : [];
  switch (role) {
    case "initial":
      // A resource that carries over has just had the same read as its final use. The host is done before it submits.
      return (renewed || isFirst) && handover?.initial.stages !== Stage.HOST ? declared(handover?.initial) : [];
    case "final":
      return declared(handover?.final);
    case "scanout":
      return lifetime === "swapchain" && inPlan && renewed ? [LOOK] : [];
    case "present":
      return lifetime === "swapchain" && inPlan ? [LOOK] : [];
    case "audit": {
      const outlives = lifetime === "persistent" || lifetime === "imported" || (lifetime === "swapchain" && !inPlan);
      return outlives && (renewed || isLast) ? Array.from({ length: history + 1 }, (_, age) => ({ ...LOOK, age })) : [];
    }
  }
}

function outsider(name: string, resource: ResolvedResource, accesses: readonly OutsideAccess[]): ResolvedPass {
  const kind = Object.values(KINDS).find(({ bit }) => accesses[0].usage.kinds & bit) ?? KINDS.host;
  const uses: ResolvedUse[] = [];
  const pass = Object.assign(new PassDraft(-1, name, kind), { keep: true, cost: 0, source: uses });
  for (const { usage, stages, age } of accesses)
    uses.push({ ...ordinaryUse(pass, resource, usage, stages, resource.whole), age });
  return pass;
}

/** The stages in which a use takes data in or gives it out. Depth tests are taken to run late. */
export function dataStages({ usage, stages }: ResolvedUse): number[] {
  return splitBits(usage.attachment ? stages & ~Stage.EARLY_FRAGMENT_TESTS : stages);
}

/** All that one pass has read so far, by stage. */
export class Intake {
  private readonly sums = new Map<number, number>();

  /** Where there are no contents, what a pass finds makes no difference to it. */
  add({ expected, position, cell }: Touch, stage: number, data: Data): void {
    if (expected) this.sums.set(stage, ((this.sums.get(stage) ?? 0) + hashOf(position, cell.id, data.hash)) | 0);
  }

  /** The default kernel: a stage writes a hash of what it and the stages before it read. */
  strokeOf({ work, use, position, cell, expected }: Touch, stage: number): Stroke {
    const earlier = withEarlierStages(stage);
    let read = 0;
    for (const [from, sum] of this.sums) if (from & earlier) read = (read + sum) | 0;
    const hash = hashOf(work.id, position, cell.id, stage, read);
    return { writer: work.id, frame: work.frame, hash, replaces: use.discards || !expected };
  }
}
