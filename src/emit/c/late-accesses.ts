// An access that follows a read needs only execution order [synchronization-dependencies-access-scopes], as do the
// draws and the resolve that follow a load operation [renderpass-load-operations]. But the validation layer loses
// sight of a read of what another command buffer wrote, and then wants that write visible to the later access too.
// Making it so changes no result. This file finds where.

import { append, groupBy } from "../../collections/multimap.ts";
import type { Boundary, ResolvedGraph, ResolvedResource, ResolvedUse } from "../../graph/model.ts";
import { plannedResource } from "../../plan/left-out.ts";
import { rangeIn } from "../../plan/ranges.ts";
import type { Dependency, Plan, SemaphoreOperation } from "../../plan/types.ts";
import { Access, WRITE_ACCESSES } from "../../vulkan/accesses.ts";
import { intersection, type Range, sameRange, sharesTexels } from "../../vulkan/ranges.ts";
import { Stage } from "../../vulkan/stages.ts";

export interface LateAccess {
  readonly resource: ResolvedResource;
  readonly stages: number;
  readonly access: number;
}

export type Link = Dependency | SemaphoreOperation;

/** A use, a layout transition, or an access by an import's owner. */
interface Touch {
  readonly resource: ResolvedResource;
  readonly range: Range;
  readonly writes: boolean;
  /** It is a write that the layer sees in every frame. */
  readonly sure: boolean;
  /** It begins with a load operation's read. */
  readonly loads: boolean;
  readonly late: readonly LateAccess[];
  readonly queue: string;
  readonly submission: number;
  /** How many links come before it in the frame. */
  readonly time: number;
}

const ELSEWHERE = -1;

/** How many touches and links back it looks. Beyond that a huge frame risks a false alarm rather than quadratic time. */
const HORIZON = 256;

type Place = Pick<Touch, "queue" | "submission" | "time">;

interface Timeline {
  readonly links: { readonly link: Link; readonly queue: string }[];
  readonly touches: Touch[];
}

/** For each barrier, event and semaphore wait between such a read and a later access: those accesses. */
export function lateAccesses(graph: ResolvedGraph, plan: Plan): Map<Link, LateAccess[]> {
  const { links, touches } = timelineOf(graph, plan);
  // The layer follows linear resources by their addresses, so it sees those that share memory as one.
  const memoryOf = ({ resource }: Touch): unknown =>
    (resource.linear ? plannedResource(plan, resource).memory?.heap : undefined) ?? resource;
  const found = new Map<Link, LateAccess[]>();
  for (const group of groupBy(touches, memoryOf).values()) {
    if (group.every(({ writes, loads }) => writes && !loads)) continue;
    group.forEach(({ late, queue, time }, index) => {
      if (late.length === 0) return;
      for (
        let at = Math.max(blindSince(group, index, links.length, plan), time - Math.min(links.length, HORIZON));
        at < time;
        at++
      ) {
        const between = links.at(at) as Timeline["links"][number];
        if (between.queue === queue) for (const access of late) append(found, between.link, access);
      }
    });
  }
  return found;
}

/** Walks back to the last write, into the previous frame, where times are negative. Gives the earliest lost read's. */
function blindSince(group: readonly Touch[], index: number, period: number, plan: Plan): number {
  const later = group[index];
  let since = later.time;
  let read: { touch: Touch; submission: number; time: number } | undefined;
  for (let back = 1; back <= Math.min(group.length, HORIZON); back++) {
    const touch = group.at(index - back) as Touch;
    const wrapped = back > index;
    const [submission, time] = [2 * touch.submission + Number(wrapped), touch.time - (wrapped ? period : 0)];
    if (read && read.submission !== submission) [since, read] = [Math.min(since, read.time), undefined];
    if (!meet(touch, later, plan)) continue;
    // Where aspects are one subresource to the plan, they are still two to the layer.
    if (!touch.writes && later.range.aspects & ~touch.range.aspects) since = time;
    else if (!touch.writes) read = { touch, submission, time };
    else if (replaces(touch, later))
      return later.loads && (wrapped || touch.submission !== later.submission) ? time - 1 : since;
    else if (read && replaces(touch, read.touch)) read = undefined;
  }
  const anyRead = read !== undefined || since < later.time;
  return later.loads || (anyRead && later.resource.history > 0) ? -period : Math.min(since, read?.time ?? since);
}

function meet(a: Touch, b: Touch, plan: Plan): boolean {
  if (a.resource === b.resource) return sharesTexels(a.range, b.range);
  const [x, y] = [a, b].map(({ resource }) => plannedResource(plan, resource).memory);
  return x !== undefined && y !== undefined && x.offset < y.offset + y.size && y.offset < x.offset + x.size;
}

function replaces({ resource, range, sure }: Touch, later: Touch): boolean {
  const common = sure && resource === later.resource && resource.history === 0 && intersection(range, later.range);
  return Boolean(common && sameRange(common, later.range));
}

type Subject = Pick<ResolvedUse, "resource" | "range" | "usage" | "stages" | "discards" | "resolvedInto">;

function touchOf(use: Subject, always: boolean, place: Place): Touch {
  const { resource, range, usage, stages } = use;
  const late = usage.writes ? [{ resource, stages, access: usage.access & WRITE_ACCESSES }] : [];
  if (use.resolvedInto)
    late.push({ resource, stages: Stage.COLOR_ATTACHMENT_OUTPUT, access: Access.COLOR_ATTACHMENT_READ });
  const sure = always && stages !== Stage.HOST;
  return { resource, range, writes: usage.writes, sure, loads: usage.attachment && !use.discards, late, ...place };
}

function ownersTouches(graph: ResolvedGraph, side: "initial" | "final", place: Omit<Place, "queue">): Touch[] {
  return graph.resources.flatMap((resource) => {
    const { usage, stages, queue }: Partial<Boundary> = resource.handover?.[side] ?? {};
    if (!usage || !stages || !queue) return [];
    const use = { resource, range: resource.whole, usage, stages, discards: false, resolvedInto: undefined };
    const touch = touchOf(use, true, { ...place, queue });
    return [side === "final" ? touch : { ...touch, late: [] }];
  });
}

function timelineOf(graph: ResolvedGraph, { submissions }: Plan): Timeline {
  const links: Timeline["links"] = [];
  const touches = ownersTouches(graph, "initial", { submission: ELSEWHERE, time: 0 });
  const events = new Map<string, Dependency>();
  submissions.forEach(({ queue, waits, commands }, submission) => {
    const here = (): Place => ({ queue, submission, time: links.length });
    const addDependency = (link: Dependency): void => {
      links.push({ link, queue });
      for (const barrier of link.images) {
        const resource = graph.resourcesByName.get(barrier.resource);
        if (!resource || barrier.oldLayout === barrier.newLayout) continue;
        const range = rangeIn(resource, barrier);
        // Where both families turn out to be one, the release makes the transition, in another command buffer.
        const place = barrier.srcQueue === barrier.dstQueue ? here() : { ...here(), submission: ELSEWHERE };
        touches.push({ resource, range, writes: true, sure: true, loads: false, late: [], ...place });
      }
    };
    for (const link of waits) links.push({ link, queue });
    for (const command of commands) {
      if (command.op === "barrier") addDependency(command);
      if (command.op === "set-event") events.set(command.event, command);
      if (command.op === "wait-events")
        command.events.flatMap((event) => events.get(event) ?? []).forEach(addDependency);
      const pass = command.op === "pass" ? graph.passesByName.get(command.name) : undefined;
      // Writes first: the layer checks all of one command's accesses against what came before it.
      for (const use of pass?.uses.toSorted((a, b) => Number(b.usage.writes) - Number(a.usage.writes)) ?? []) {
        touches.push(touchOf(use, use.pass.flag < 0, here()));
      }
    }
  });
  return {
    links,
    touches: [...touches, ...ownersTouches(graph, "final", { submission: submissions.length, time: links.length })],
  };
}
