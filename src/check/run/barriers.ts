// Runs barrier entries: their availability and visibility operations, their transitions and their transfers.
import { FRAMEBUFFER_STAGES, Stage, withLaterStages } from "../../vulkan/stages.ts";
import type { Barrier } from "../model/clocks.ts";
import { isOutsideHolder } from "../model/families.ts";
import { type Entry, Holder, type Target } from "../model/program.ts";
import { describeActor, passOf } from "./actors.ts";
import { takeOver } from "./aliasing.ts";
import { lose } from "./contents.ts";
import { checkMove, flushes } from "./hazards.ts";
import { addBarrier, addWrite } from "./history.ts";
import { expectLayout } from "./layouts.ts";
import { acquire, claim, hold } from "./ownership.ts";
import { reportUseAfterPresent } from "./passes.ts";
import { type Cell, copyOf, type History, isBarrier, NOTHING, type Run, type Work } from "./state.ts";

/** All of a pipeline barrier but its second scopes, or an event's set. */
export function startBarriers(run: Run, entries: readonly Entry[], split: boolean): Barrier[] {
  const barriers = (run.acrossRegions ? entries.flatMap(withoutLocalPart) : entries).map((entry) =>
    run.clocks.start(entry),
  );
  for (const barrier of barriers) {
    const { target, dst } = barrier.entry;
    if (!target) {
      if (dst.stages & Stage.HOST) run.toHost.push(barrier);
    } else if (target.layouts || target.transfer) {
      move(run, barrier, target);
    } else {
      for (const cell of copyOf(run, target.subject, target.age).grid.within(target.range)) cover(cell, barrier, split);
    }
  }
  return barriers;
}

export function isFramebufferLocal({ byRegion, src, dst }: Entry): boolean {
  return byRegion && (src.stages & FRAMEBUFFER_STAGES) !== 0 && (dst.reach & FRAMEBUFFER_STAGES) !== 0;
}

/** What is left of an entry without its dependencies from one framebuffer-space stage to another. */
function withoutLocalPart(entry: Entry): Entry[] {
  if (!isFramebufferLocal(entry)) return [entry];
  const { src, dst, target } = entry;
  const other = ~FRAMEBUFFER_STAGES;
  return [
    {
      ...entry,
      dst: { ...dst, stages: dst.stages & other, reach: (dst.reach & other) | withLaterStages(dst.stages & other) },
    },
    {
      ...entry,
      src: { ...src, stages: src.stages & other, reach: src.reach & other },
      target: target && { ...target, layouts: undefined, transfer: undefined },
    },
  ];
}

function cover(cell: Cell, barrier: Barrier, split: boolean): void {
  for (const write of cell.writes) {
    const known = ({ stages, time }: Barrier): boolean => time < barrier.started && (barrier.stages & ~stages) === 0;
    if (flushes(barrier, write.work) && !write.flushes.some(known)) write.flushes = write.flushes.concat(barrier);
  }
  if (barrier.entry.dst.access !== 0) addBarrier(cell, barrier, !split);
}

function move(run: Run, barrier: Barrier, target: Target): void {
  const { subject, age, range, layouts, transfer } = target;
  const { all } = run;
  const copy = copyOf(run, subject, age);
  const { tenant } = copy;
  const family = barrier.lane.queue?.family ?? Holder.ANY;
  const discards = layouts?.old === "UNDEFINED";
  const loss = {
    code: "contents-lost",
    by: barrier,
    how: "discards them with the oldLayout UNDEFINED",
    fix: "Give the true layout as oldLayout.",
  } as const;
  const work: Work = { actor: barrier, subject, frame: run.frame, point: barrier, access: 0, selfAvailable: true };
  if (copy.presented) reportUseAfterPresent(run, subject, barrier);
  if (tenant) takeOver(run, tenant, all, barrier);

  for (const cell of copy.grid.within(range)) {
    const twin = cell.writes.find(({ work: { actor } }) => isBarrier(actor) && actor.started === barrier.started);
    if (twin) {
      reportOverlap(run, cell, target, twin.work, barrier);
    } else {
      const moved = transfer?.half === "acquire" && acquire(run, cell, target, transfer, barrier);
      if (transfer?.half !== "acquire") claim(run, subject, cell, family, all, barrier, discards);
      if (layouts && !moved && !discards) expectLayout(run, subject, cell, layouts.old, all, barrier);
      if (discards) lose(cell, all, loss);
      if (tenant && cell.fresh !== 0n) checkMove(run, cell, tenant.inherited, barrier, subject, cell.fresh);
    }
    const unchained = twin ? NOTHING : checkMove(run, cell, cell, barrier, subject, all);
    const replaced = transfer ? undefined : withoutPast(cell);
    cell.writes = unchained;
    cell.reads = NOTHING;
    cell.barriers = unchained.length === 0 ? [barrier] : [barrier].concat(cell.barriers);
    addWrite(cell, work, all, replaced);
    cell.layout = layouts?.new;
    cell.stale = 0n;
    cell.fresh = 0n;
    if (transfer?.half !== "release") continue;
    cell.release = target;
    hold(cell, isOutsideHolder(transfer.to) ? transfer.to : Holder.RELEASED, all);
  }
}

/** A copy that does not hold on to all earlier history. */
function withoutPast({ writes, reads }: History): History {
  return {
    writes: writes.some(({ replaced }) => replaced)
      ? writes.map((write) => ({ ...write, replaced: undefined }))
      : writes,
    reads,
  };
}

function reportOverlap(run: Run, { range }: Cell, { subject }: Target, twin: Work, barrier: Barrier): void {
  run.report({
    code: "overlapping-transitions",
    text: `${describeActor(twin.actor)} and ${describeActor(barrier)} are entries of one command, which have no order [VkDependencyInfo].`,
    resource: subject.resource,
    range,
    passes: [passOf(barrier, "before"), passOf(barrier, "after")],
    fix: "Make them one entry, or put them in two commands.",
    path: barrier.entry.path,
  });
}
