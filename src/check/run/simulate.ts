import { sameRange } from "../../vulkan/ranges.ts";
import { Clocks } from "../model/clocks.ts";
import { type Batch, Holder, type Program } from "../model/program.ts";
import type { Report } from "../problems.ts";
import { assignMemory } from "./aliasing.ts";
import { beginFrame, beginSetup, diesWithFrame, endFrame, endSetup, laneOf } from "./edges.ts";
import { type Cell, type Copy, createCopies, NOTHING, type Run } from "./state.ts";
import { type Signalled, Submissions } from "./submissions.ts";

/**
 * Runs setup and then frames, until each copy of each resource has met every access after every other.
 * More frames can show nothing new: what orders one frame before the next orders it before all later ones.
 */
export function simulate(program: Program, report: Report, acrossRegions: boolean, extraFrames: number): void {
  const history = program.subjects.reduce((most, { resource }) => Math.max(most, resource.history), 0);
  const run = createRun(program, report, acrossRegions);
  const copies = run.everyCopy;
  for (const copy of copies) beginSetup(run, copy);
  submitAll(run, program.setup, []);
  const undeclared = copies.map(undeclaredCells);
  for (const copy of copies) endSetup(run, copy);
  if (undeclared.some((cells) => cells.length > 0)) startAsFramesLeave(run, undeclared, history);
  runFrames(run, 0, history + 2 + extraFrames);
}

function createRun(program: Program, report: Report, acrossRegions: boolean): Run {
  const { all } = program.settings;
  const copies = new Array<Copy[]>(program.graph.resources.length).fill([]);
  const everyCopy: Copy[] = [];
  const unowned = [{ holder: Holder.ANY, when: all }];
  for (const subject of program.subjects) {
    const { index, handover } = subject.resource;
    copies[index] = createCopies(subject, unowned);
    everyCopy.push(...copies[index]);
    for (const side of handover ? [handover.initial, handover.final] : []) {
      const lane = laneOf(side, program);
      if (lane) lane.stages |= side.stages;
    }
  }
  assignMemory(everyCopy, program.device.limits.bufferImageGranularity);
  return {
    program,
    all,
    clocks: new Clocks(program.lanes),
    report,
    acrossRegions,
    copies,
    everyCopy,
    toHost: [],
    frame: 0,
  };
}

function submitAll(run: Run, batches: readonly Batch[], earlier: readonly Signalled[]): Signalled {
  const submissions = new Submissions(run, earlier);
  for (const batch of batches) submissions.submit(batch);
  return submissions.signalled;
}

function runFrames(run: Run, first: number, end: number): void {
  const copies = run.everyCopy;
  const earlier: Signalled[] = [];
  for (run.frame = first; run.frame < end; run.frame++) {
    run.clocks.now++;
    for (const copy of copies) beginFrame(run, copy);
    earlier.push(submitAll(run, run.program.frame, earlier));
    run.clocks.now++;
    for (const copy of copies) endFrame(run, copy);
  }
}

/** The indices of the cells that outlive the frame, have no default, and that setup has left alone. */
function undeclaredCells({ subject, grid }: Copy): readonly number[] {
  const { resource, defaults, sharedBy } = subject;
  const { format, handover, whole } = resource;
  const startsKnown = format ? handover?.initial.layout : (handover ?? sharedBy);
  if (diesWithFrame(subject) || startsKnown || defaults.some(({ range }) => sameRange(range, whole))) return NOTHING;
  const declared = new Set<Cell>();
  for (const { range } of defaults) for (const cell of grid.within(range)) declared.add(cell);
  return [...grid.cells.keys()].filter(
    (index) => !declared.has(grid.cells[index]) && grid.cells[index].writes.length === 0,
  );
}

/** Rehearses the frames before the first, judging nothing, to see where they leave those cells. */
function startAsFramesLeave(run: Run, undeclared: readonly (readonly number[])[], history: number): void {
  const rehearsal = createRun(run.program, () => {}, false);
  const rehearsed = rehearsal.everyCopy;
  for (const { grid } of rehearsed) for (const cell of grid.cells) cell.layout = undefined;
  runFrames(rehearsal, -history - 1, 0);
  run.everyCopy.forEach(({ grid }, copy) => {
    for (const index of undeclared[copy]) {
      const { layout, holders, release } = rehearsed[copy].grid.cells[index];
      Object.assign(grid.cells[index], { layout, holders, release });
    }
  });
}
