// Runs one pass, or the passes of one rendering scope. Their accesses face earlier work, and never each other.
import { quote } from "../../input/input-error.ts";
import type { LoadOpName } from "../../vulkan/flags.ts";
import { attachmentFaces, type Faces, plainFaces } from "../model/faces.ts";
import type { Access, Lane, PassStep, PlacedPass, Subject } from "../model/program.ts";
import type { Settings } from "../model/settings.ts";
import { describeActor, passOf, pathOf } from "./actors.ts";
import { takeOver } from "./aliasing.ts";
import { fill, lose, need } from "./contents.ts";
import { checkAccess, type Demand } from "./hazards.ts";
import { addRead, addWrite, markRead, overwrite } from "./history.ts";
import { expectLayout } from "./layouts.ts";
import { claim } from "./ownership.ts";
import { type Actor, type Cell, type Copy, copyOf, isUse, type Run } from "./state.ts";

interface Touch {
  readonly access: Access;
  readonly copy: Copy;
  readonly named: readonly Cell[];
  readonly footprint: readonly Cell[];
  readonly loadOp: LoadOpName | undefined;
  readonly faces: Faces;
}

export function runPasses(run: Run, { passes, accesses }: PassStep): void {
  const { lane } = passes[0];
  const touches = accesses.map((access) => touchOf(run, access));
  for (const { copy, faces, access } of touches) {
    if (copy.tenant && faces.write) takeOver(run, copy.tenant, access.when, access.first);
  }
  for (const touch of touches) check(run, touch, lane);
  for (const touch of touches) supersede(run, touch);
  for (const touch of touches) {
    const { last, when } = touch.access;
    // The host's accesses are over before anything later is submitted, so nothing has to wait for them.
    if (lane.queue) record(run, last.subject, touch.footprint, touch.faces, lane, last, when);
    load(touch);
  }
  for (const placed of passes) useContents(run, placed);
  for (const touch of touches) store(touch);
}

function supersede({ all }: Run, { faces, footprint, access: { when, exposed } }: Touch): void {
  for (const cell of footprint) {
    if (faces.write) overwrite(cell, when, all);
    else markRead(cell, exposed);
    if (faces.write && cell.fresh !== 0n) cell.fresh &= ~when;
  }
}

function useContents(run: Run, { uses, when }: PlacedPass): void {
  for (const placed of uses) {
    const { use, subject } = placed;
    if (use.reads === "never") continue;
    for (const cell of copyOf(run, subject, use.age).grid.within(use.range)) need(run, subject, cell, when, placed);
  }
  for (const { use, subject } of uses) {
    if (!use.usage.writes) continue;
    for (const cell of copyOf(run, subject, 0).grid.within(use.range)) fill(cell, when, use.discards);
  }
}

function touchOf(run: Run, access: Access): Touch {
  const { first, range, footprint, attachment, when } = access;
  const { usage, stages, age } = first.use;
  const copy = copyOf(run, first.subject, age);
  const named = copy.grid.within(range);
  const loadOp = attachment && (attachment.loadOp ?? (named.some(({ empty }) => when & ~empty) ? "LOAD" : "DONT_CARE"));
  const faces = attachment && loadOp ? attachmentFaces(usage, attachment, loadOp) : plainFaces(usage, stages);
  return { access, copy, named, footprint: footprint === range ? named : copy.grid.within(footprint), loadOp, faces };
}

function check(run: Run, { access, copy, named, footprint, faces }: Touch, lane: Lane): void {
  const { first, when, exposed } = access;
  const { subject, layout } = first;
  const writes = faces.write !== undefined;
  const demand: Demand = {
    actor: first,
    subject,
    lane,
    stages: faces.front.stages,
    access: faces.front.access,
    writes,
  };
  if (copy.presented && (writes || !subject.resource.sharedPresent)) reportUseAfterPresent(run, subject, first);
  if (lane.queue)
    for (const cell of subject.joined ? footprint : named)
      claim(run, subject, cell, lane.queue.family, when, first, false);
  if (layout) for (const cell of named) expectLayout(run, subject, cell, layout, when, first);
  for (const cell of footprint) checkAccess(run, cell, cell, demand, exposed);

  const { tenant } = copy;
  if (!tenant || !writes) return;
  for (const cell of footprint)
    if (cell.fresh !== 0n) checkAccess(run, cell, tenant.inherited, demand, cell.fresh & when);
  if ((when & ~tenant.holds) === 0n) return;
  const { pass, resource } = first.use;
  const text = `pass ${quote(pass.name)} writes it while an alias of it is written too.`;
  run.report({
    code: "aliasing",
    text,
    resource,
    passes: [pass.name],
    fix: "Place the two apart in memory.",
    path: first.placed.path,
  });
}

export function reportUseAfterPresent(run: Run, { resource }: Subject, by: Actor): void {
  const text = `${describeActor(by)} touches it after the signal that lets it be presented.`;
  run.report({
    code: "swapchain-present",
    text,
    resource,
    passes: [passOf(by, "after")],
    fix: "Signal after it.",
    path: pathOf(by),
  });
}

export function record(
  run: Run,
  subject: Subject,
  cells: readonly Cell[],
  faces: Faces,
  lane: Lane,
  actor: Actor,
  when: Settings,
): void {
  const { write, read } = faces;
  const { frame } = run;
  const time = run.clocks.now;
  const selfAvailable = isUse(actor) && actor.use.coherent;
  for (let rest = write?.stages ?? 0; write && rest !== 0; rest &= rest - 1) {
    const work = {
      actor,
      subject,
      frame,
      point: { lane, time, stages: rest & -rest },
      access: write.access,
      selfAvailable,
    };
    for (const cell of cells) addWrite(cell, work, when);
  }
  for (let rest = read?.stages ?? 0; read && rest !== 0; rest &= rest - 1) {
    const work = {
      actor,
      subject,
      frame,
      point: { lane, time, stages: rest & -rest },
      access: read.access,
      selfAvailable,
    };
    for (const cell of cells) addRead(cell, { work, when });
  }
}

function load({ access: { first, when }, named, loadOp }: Touch): void {
  if (!loadOp || loadOp === "LOAD") return;
  const loss = {
    code: "load-op",
    by: first,
    how: `begins with the load operation ${loadOp}`,
    fix: "Use LOAD.",
  } as const;
  for (const cell of named) lose(cell, when, loss);
}

/** NONE acts as DONT_CARE once the attachment is written [renderpass-store-operations]. */
function store({ access: { last, when, attachment }, named, faces }: Touch): void {
  if (!attachment || attachment.storeOp === "STORE" || !faces.write) return;
  const loss = {
    code: "contents-lost",
    by: last,
    how: `ends with the store operation ${attachment.storeOp}`,
    fix: "Use STORE.",
  } as const;
  for (const cell of named) lose(cell, when, loss);
}
