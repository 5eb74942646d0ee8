// Narrows masks: spells them out in the stages and accesses that the frame makes, and deletes those one at a time.

import type { Patch } from "immer";
import type { ResolvedGraph } from "../../graph/model.ts";
import { replace } from "../../plan/patches.ts";
import type { ImageBarrier, Plan } from "../../plan/types.ts";
import { Access, type AccessName, accessNames } from "../../vulkan/accesses.ts";
import { splitBits } from "../../vulkan/masks.ts";
import { Stage, type StageName, stageNames } from "../../vulkan/stages.ts";
import { anyMakes } from "../form/masks.ts";
import type { Face } from "../model/faces.ts";
import { barrierScope, type Scope, type Side } from "../model/scopes.ts";
import type { Editor, Site } from "./editor.ts";

/** For each queue, all that its passes and the imports' owners do. */
type Workload = ReadonlyMap<string, Face>;

export function workloadOf(graph: ResolvedGraph, { submissions }: Plan): Workload {
  const add = (face: Face, stages: number, access = 0): Face => ({
    stages: face.stages | stages,
    access: face.access | access,
  });
  let outside: Face = { stages: Stage.HOST, access: Access.HOST_READ | Access.HOST_WRITE };
  for (const { handover } of graph.resources) {
    for (const { stages, usage } of handover ? [handover.initial, handover.final] : [])
      outside = add(outside, stages, usage?.access);
  }
  const workload = new Map<string, Face>();
  for (const { queue, commands } of submissions) {
    let face = workload.get(queue) ?? outside;
    for (const command of commands) {
      const uses = command.op === "pass" ? graph.passesByName.get(command.name)?.uses : undefined;
      for (const { stages, usage } of uses ?? []) face = add(face, stages, usage.access);
    }
    workload.set(queue, face);
  }
  return workload;
}

/** A pass that loads an attachment writes it too, and everyone names both accesses. */
const KEPT_TOGETHER: Readonly<Record<number, number | undefined>> = {
  [Access.COLOR_ATTACHMENT_WRITE]: Access.COLOR_ATTACHMENT_READ,
  [Access.DEPTH_STENCIL_ATTACHMENT_WRITE]: Access.DEPTH_STENCIL_ATTACHMENT_READ,
};

function madeBy(stages: number, access: number): number {
  const names = stageNames(stages);
  return splitBits(access).reduce((made, one) => (anyMakes(names, accessNames(one)[0]) ? made | one : made), 0);
}

/** The least that the checker allows, or nothing if that is no less than `scope`. */
function narrowest(
  side: Side,
  scope: Scope,
  work: Face,
  keepsAStage: boolean,
  allows: (face: Face) => boolean,
): Face | undefined {
  const stages = scope.named | ((scope.stages || scope.reach) & work.stages);
  let best = { stages, access: madeBy(stages & scope.stages, scope.access & work.access) };
  const isSame = (face: Face): boolean =>
    barrierScope(side, stageNames(face.stages), []).reach === scope.reach &&
    splitBits(scope.stages).every(
      (stage) => madeBy(stage, scope.access & ~Access.SHADER_READ & ~(stage & face.stages ? face.access : 0)) === 0,
    );
  if (!isSame(best) && !allows(best)) return undefined;
  const attempt = (fewerStages: number, fewerAccesses: number): void => {
    const face = { stages: fewerStages, access: madeBy(fewerStages, fewerAccesses) };
    if (allows(face)) best = face;
  };
  // The stage that reaches furthest goes first.
  for (const stage of side === "src" ? splitBits(stages).reverse() : splitBits(stages)) {
    if (!keepsAStage || best.stages !== stage) attempt(best.stages & ~stage, best.access);
  }
  for (const access of splitBits(best.access)) {
    if (side === "src" || !(best.access & (KEPT_TOGETHER[access] ?? 0))) attempt(best.stages, best.access & ~access);
  }
  return isSame(best) ? undefined : best;
}

function describe(stages: readonly StageName[], accesses: readonly AccessName[] = []): string {
  return `${stages.join(", ") || "NONE"}${accesses.length > 0 ? ` / ${accesses.join(", ")}` : ""}`;
}

export function narrowBarrier(editor: Editor, { origin, path, entry, submission }: Site, workload: Workload): void {
  const { resource, oldLayout, newLayout } = entry as Partial<ImageBarrier>;
  for (const side of ["src", "dst"] as const) {
    const [stageMask, accessMask] = [entry[`${side}StageMask`], entry[`${side}AccessMask`]];
    const patchesOf = ({ stages, access }: Face): Patch[] => [
      replace([...path, `${side}StageMask`], stageNames(stages)),
      replace([...path, `${side}AccessMask`], accessNames(access)),
    ];
    // The checker accepts a bare transition beside an ALL_COMMANDS semaphore, but that is nothing to advise.
    const chains = oldLayout !== newLayout && (side === "src" ? submission.waits : submission.signals).length > 0;
    const work = workload.get(submission.queue) as Face;
    const face = narrowest(side, barrierScope(side, stageMask, accessMask), work, chains, (one) =>
      editor.allows(patchesOf(one)),
    );
    if (!face) continue;
    const enough = describe(stageNames(face.stages), accessNames(face.access));
    const message = `The ${side === "src" ? "source" : "destination"} ${describe(stageMask, accessMask)} is too wide: ${enough} is enough.`;
    editor.take({
      code: "wide-mask",
      message,
      ...(resource && { resource }),
      path: [...origin, `${side}StageMask`],
      patches: patchesOf(face),
    });
  }
}

export function narrowWait(
  editor: Editor,
  submission: number,
  position: number,
  origin: number,
  workload: Workload,
): void {
  const { queue, waits } = editor.plan.submissions[submission];
  const { stageMask } = waits[position];
  if (queue === "host") return;
  const patchesOf = ({ stages }: Face): Patch[] => [
    replace(["submissions", submission, "waits", position, "stageMask"], stageNames(stages)),
  ];
  const work = { stages: (workload.get(queue) as Face).stages & ~Stage.HOST, access: 0 };
  const face = narrowest("dst", barrierScope("dst", stageMask, []), work, true, (one) => editor.allows(patchesOf(one)));
  if (!face) return;
  const message = `The wait at ${describe(stageMask)} is too wide: ${describe(stageNames(face.stages))} is enough.`;
  editor.take({
    code: "wide-mask",
    message,
    path: ["submissions", submission, "waits", origin, "stageMask"],
    patches: patchesOf(face),
  });
}
