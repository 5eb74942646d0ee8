// Puts a hazard into words, with the barrier that would mend it.
import { quote } from "../../input/input-error.ts";
import { accessNames } from "../../vulkan/accesses.ts";
import { FRAMEBUFFER_STAGES, stageNames } from "../../vulkan/stages.ts";
import type { Lane, Subject } from "../model/program.ts";
import type { Settings } from "../model/settings.ts";
import type { ProblemCode } from "../problems.ts";
import { describeActor, passOf, pathOf } from "./actors.ts";
import { type Actor, type Cell, isBarrier, isUse, type Read, type Run, type Work, type Write } from "./state.ts";

export type Lack = "order" | "availability" | "visibility" | "host";
type Kind = "read-after-write" | "write-after-read" | "write-after-write";

/** The second of the two accesses. A transition has no stage. */
interface Later {
  readonly actor: Actor;
  readonly subject: Subject;
  readonly lane: Lane;
  readonly stage: number;
  readonly access: number;
}

const LACKS: Readonly<Record<Lack, string>> = {
  order: "nothing orders the two [synchronization-dependencies-execution]",
  availability: "that write is not made available [synchronization-dependencies-available-and-visible]",
  visibility: "that write is not made visible to it [synchronization-dependencies-available-and-visible]",
  host: "no barrier that the host waits for brings that write to the host [synchronization-fences-waiting]",
};

const pairOf = (stage: number, access: number): string => [...stageNames(stage), ...accessNames(access)].join("/");

export function reportHazard(
  run: Run,
  kind: Kind,
  cell: Cell,
  pending: Read | Write,
  later: Later,
  lack: Lack,
  when: Settings,
): void {
  const { work } = pending;
  if (run.acrossRegions && !leavesItsPixel(pending, later.actor)) return;
  const { resource } = later.subject;
  const alias = work.subject === later.subject ? undefined : work.subject.resource;
  const frames = run.frame - work.frame;
  const does = (actor: Actor, verb: string, stage: number, access: number): string =>
    `${describeActor(actor)} ${verb}${isUse(actor) || actor === "initial" || actor === "final" ? ` at ${pairOf(stage, access)}` : ""}`;
  const second = does(later.actor, kind === "read-after-write" ? "reads it" : "writes it", later.stage, later.access);
  const first = does(
    work.actor,
    `${kind === "write-after-read" ? "read" : "wrote"} ${alias ? `its alias ${quote(alias.name)}` : "it"}`,
    work.point.stages,
    work.access,
  );
  const ago = frames === 0 ? "" : frames === 1 ? " in the previous frame" : ` ${frames} frames earlier`;
  const why = run.acrossRegions
    ? "BY_REGION orders only the same pixel [synchronization-framebuffer-regions]"
    : LACKS[lack];
  const code = run.acrossRegions ? "by-region" : alias ? "aliasing" : codeOf(kind, work, later, lack);
  run.report({
    code,
    text: `${second} after ${first}${ago}, and ${why}${run.program.settings.describe(when)}.`,
    resource,
    range: cell.range,
    passes: [passOf(work.actor, "before"), passOf(later.actor, "after")],
    vuid: code === "transfer-unordered" ? "VUID-vkQueueSubmit2-commandBuffer-03879" : undefined,
    fix: run.acrossRegions
      ? "Leave BY_REGION out."
      : fixOf(work, kind === "write-after-read" ? 0 : work.access, later, lack, frames),
    path: pathOf(later.actor) ?? pathOf(work.actor),
  });
}

function halfOf(actor: Actor): string | undefined {
  return isBarrier(actor) ? actor.entry.target?.transfer?.half : undefined;
}

function codeOf(kind: Kind, { actor }: Work, later: Later, lack: Lack): ProblemCode {
  if (actor === "acquire") return "swapchain-acquire";
  if (later.actor === "present") return "swapchain-present";
  if (halfOf(actor) === "release" && halfOf(later.actor) === "acquire") return "transfer-unordered";
  return lack === "host" ? "host-visibility" : kind;
}

/** Attachments stay within their pixel. A shader may read or write any. */
function leavesItsPixel(pending: Read | Write, later: Actor): boolean {
  const roams = (actor: Actor): boolean =>
    isUse(actor) && !actor.use.usage.attachment && actor.use.usage.name !== "input-attachment";
  if (isBarrier(later)) return false;
  const replaced = "replaced" in pending ? pending.replaced : undefined;
  if (!replaced) return roams(later) || roams(pending.work.actor);
  return [...replaced.writes, ...replaced.reads].some(
    ({ work }) => work.point.stages & FRAMEBUFFER_STAGES && (roams(later) || roams(work.actor)),
  );
}

function fixOf(work: Work, flushed: number, later: Later, lack: Lack, frames: number): string {
  const [earlier, { lane }] = [work.actor, work.point];
  const [first, second] = [describeActor(earlier), describeActor(later.actor)];
  const src = isBarrier(earlier) ? "ALL_COMMANDS" : pairOf(work.point.stages, flushed);
  const dst = pairOf(later.stage, later.access);
  const srcStage = src.split("/")[0];
  const dstStage = stageNames(later.stage)[0] ?? "ALL_COMMANDS";

  if (earlier === "acquire") {
    const wait = `Wait for ${quote(`acquire:${later.subject.resource.name}`)}`;
    return isBarrier(later.actor)
      ? `${wait} at some stage, and put that stage in the srcStageMask of ${second}.`
      : `${wait} at ${dstStage}.`;
  }
  if (later.actor === "present")
    return `Signal ${quote(`present:${later.subject.resource.name}`)} at ${srcStage}, after ${first}.`;
  if (lack === "host")
    return isBarrier(earlier)
      ? `Add ${dst} to the destination masks of ${first}.`
      : `After ${first}, add a barrier from ${src} to ${dst}, and signal at ALL_COMMANDS behind it.`;
  if (lane !== later.lane) {
    const wait = `wait for that value${frames > 0 ? ` with "frame": -${frames}` : ""}${later.lane.queue ? ` at ${dstStage}` : ""}`;
    return `Signal ${quote(lane.name)} at ${srcStage} after ${first}, and ${wait} before ${second}.`;
  }
  if (work.subject !== later.subject && isBarrier(later.actor) && flushed) {
    return `In a command before ${second}, add a memory barrier from ${src} to a stage of that one's srcStageMask.`;
  }
  if (isBarrier(earlier) && isBarrier(later.actor))
    return `Put one stage in both the dstStageMask of ${first} and the srcStageMask of ${second}.`;
  if (isBarrier(earlier) && work.subject === later.subject) return `Add ${dst} to the destination masks of ${first}.`;
  if (isBarrier(later.actor)) return `Add ${src} to the source masks of ${second}.`;
  return `Before ${second}, add a barrier from ${src} to ${dst}.`;
}
