// The rules under "Hazards" in docs/synchronization-model.md.
import { READ_ACCESSES, WRITE_ACCESSES } from "../../vulkan/accesses.ts";
import { Stage } from "../../vulkan/stages.ts";
import type { Barrier, Clock } from "../model/clocks.ts";
import type { Face } from "../model/faces.ts";
import type { Lane, Subject } from "../model/program.ts";
import { Stageless } from "../model/scopes.ts";
import type { Settings } from "../model/settings.ts";
import { type Lack, reportHazard } from "./hazard-reports.ts";
import { type Actor, type Cell, type History, isBarrier, isUse, type Run, type Work, type Write } from "./state.ts";

/** An access that is about to happen. */
export interface Demand extends Face {
  readonly actor: Actor;
  readonly subject: Subject;
  readonly lane: Lane;
  readonly writes: boolean;
}

/** Checks an access against a history: the cell's own, or that of the resources whose memory it takes over. */
export function checkAccess(run: Run, cell: Cell, history: History, demand: Demand, when: Settings): void {
  const { actor, subject, access } = demand;
  for (let stages = demand.stages; stages !== 0; stages &= stages - 1) {
    const stage = stages & -stages;
    for (const write of history.writes) {
      const own = write.work.subject === subject;
      for (let accesses = own ? access : access & WRITE_ACCESSES || access; accesses !== 0; accesses &= accesses - 1) {
        const one = accesses & -accesses;
        const reads = own && (one & READ_ACCESSES) !== 0;
        const at = when & (reads ? write.when : write.unread);
        const lack = at === 0n ? undefined : lackBefore(run, cell, write, demand, stage, one);
        if (!lack) continue;
        const later = { actor, subject, lane: demand.lane, stage, access: one };
        reportHazard(run, reads ? "read-after-write" : "write-after-write", cell, write, later, lack, at);
      }
    }
    if (!demand.writes) continue;
    for (const read of history.reads) {
      if ((read.when & when) === 0n || follows(run, read.work, demand, stage)) continue;
      const later = { actor, subject, lane: demand.lane, stage, access: 0 };
      reportHazard(run, "write-after-read", cell, read, later, "order", read.when & when);
    }
  }
}

function follows({ clocks }: Run, work: Work, { actor, lane }: Demand, stage: number): boolean {
  // Before a `final` host access, the wait is the engine's.
  return (actor === "final" && !lane.queue) || clocks.precedes(work.point, clocks.before(lane, stage));
}

function isCoherent(actor: Actor): boolean {
  return isUse(actor) && actor.use.coherent;
}

function lackBefore(
  run: Run,
  cell: Cell,
  write: Write,
  demand: Demand,
  stage: number,
  access: number,
): Lack | undefined {
  const { clocks } = run;
  const { work } = write;
  const { lane } = demand;
  if (stage === Stage.HOST) return lackBeforeHost(run, cell, write, demand, access);
  for (const barrier of cell.barriers) {
    if (barrier.lane === lane && barrier.time < clocks.now && shows(run, barrier, write, stage, access))
      return undefined;
  }
  if (clocks.someVisibility(lane, stage, access, (clock) => isAvailable(run, write, clock))) return undefined;
  const { point } = work;
  const inSecondScope = isBarrier(work.actor) && point.lane === lane && point.time < clocks.now && point.stages & stage;
  if (!inSecondScope && !follows(run, work, demand, stage)) return "order";
  if (isCoherent(work.actor) && isCoherent(demand.actor) && work.subject === demand.subject) return undefined;
  return work.selfAvailable || isAvailable(run, write, clocks.before(lane, stage)) ? "visibility" : "availability";
}

function lackBeforeHost(run: Run, cell: Cell, write: Write, demand: Demand, access: number): Lack | undefined {
  const { clocks } = run;
  if (!follows(run, write.work, demand, Stage.HOST)) return "order";
  // The move to the host's domain has no stage, so the signal must be ALL_COMMANDS or chain with the barrier.
  const waitedFor = ({ lane, time, stages }: Barrier): boolean =>
    demand.actor === "final" || clocks.precedes({ lane, time, stages: stages | Stageless.OPERATION }, clocks.host);
  const reaches = (barrier: Barrier): boolean => shows(run, barrier, write, Stage.HOST, access) && waitedFor(barrier);
  return cell.barriers.some(reaches) || run.toHost.findLast(reaches) ? undefined : "host";
}

/** Whether a barrier's visibility operation shows a write to an access. */
function shows(run: Run, barrier: Barrier, write: Write, stage: number, access: number): boolean {
  const { dst } = barrier.entry;
  if (!(dst.stages & stage && dst.access & access)) return false;
  return barrier === write.work.actor || flushes(barrier, write.work) || isAvailable(run, write, barrier.clock);
}

export function isAvailable({ clocks }: Run, { work, flushes }: Write, clock: Clock): boolean {
  if (work.selfAvailable) return clocks.precedes(work.point, clock);
  return clocks.flushed(work.point, clock) || flushes.some((barrier) => clocks.precedes(barrier, clock));
}

/** Whether a write is in a barrier's own first access scope. */
export function flushes(
  { entry: { lane, src, target }, started }: Barrier,
  { point, access, subject, actor }: Work,
): boolean {
  return (
    point.lane === lane &&
    point.time < started &&
    (src.stages & point.stages) !== 0 &&
    (src.access & access) !== 0 &&
    (!target || target.subject === subject) &&
    !isBarrier(actor)
  );
}

/** Checks a transition or a transfer. Gives the earlier transitions that it follows only in submission order. */
export function checkMove(
  run: Run,
  cell: Cell,
  history: History,
  barrier: Barrier,
  subject: Subject,
  when: Settings,
): Write[] {
  const { clocks } = run;
  const later = { actor: barrier, subject, lane: barrier.lane, stage: 0, access: 0 };
  for (const read of history.reads) {
    if ((read.when & when) === 0n || clocks.precedes(read.work.point, barrier.clock)) continue;
    reportHazard(run, "write-after-read", cell, read, later, "order", read.when & when);
  }
  const unchained: Write[] = [];
  for (const write of history.writes) {
    const { work, replaced } = write;
    const at = write.unread & when;
    if (at === 0n || flushes(barrier, work) || isAvailable(run, write, barrier.clock)) continue;
    // Transitions of one queue keep their order, and order nothing else
    // [synchronization-image-barrier-layout-transition-order].
    const inOrder =
      work.point.lane === barrier.lane && work.point.time < barrier.started && !barrier.entry.target?.transfer;
    if (replaced && inOrder && work.subject === subject) {
      checkMove(run, cell, replaced, barrier, subject, at);
      unchained.push({ ...write, when: at, unread: at });
    } else {
      const lack = clocks.precedes(work.point, barrier.clock) ? "availability" : "order";
      reportHazard(run, "write-after-write", cell, write, later, lack, at);
    }
  }
  return unchained;
}
