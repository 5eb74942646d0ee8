// Why a pass is where it is, or why it is gone.
import type { Device } from "../../device/types.ts";
import { passMicroseconds } from "../../graph/estimates.ts";
import type { ResolvedPass, ResolvedUse } from "../../graph/model.ts";
import { unmetNeed } from "../../graph/queue-needs.ts";
import type { PlannedUse } from "../../plan/types.ts";
import { intersection, overlaps, sameRange } from "../../vulkan/ranges.ts";
import type { CriticalPath } from "./critical-path.ts";
import { joined, type Line, line, type Note, type Sentence, say } from "./note.ts";
import type { Outline, PassStep } from "./outline.ts";
import { guardsByStep } from "./sync-note.ts";
import { copyWords, rangeWords, timeWords } from "./words.ts";

/** How many passes of a long critical path are named. */
const PATH_SHOWN = 8;

export function passNote(pass: ResolvedPass, outline: Outline, path: CriticalPath): Note {
  const { graph, device, passSteps, guardsBefore, guardsAfter } = outline;
  const step = passSteps.get(pass.name);
  const title = say`pass ${{ pass: pass.name }}`;
  const uses = {
    heading: "Uses",
    lines: pass.uses.map(
      (use, index) => line`${{ resource: use.resource.name }}${useWords(use, step?.command.uses?.[index])}`,
    ),
  };
  if (!step) {
    const culling = { heading: "Why it was culled", lines: cullingLines(pass, outline) };
    return { title, summary: say`Culled: this ${pass.kind.name} work is not in the plan.`, sections: [culling, uses] };
  }
  const summary = [
    say`Runs ${pass.kind.name} work on ${step.queue === "host" ? "the host" : `the ${step.queue} queue`}.`,
  ];
  if (step.command.continuesRendering) summary.push(say`It shares the rendering scope of the pass before it.`);
  if (pass.flag >= 0) {
    summary.push(say`It is skipped unless ${{ name: graph.flags[pass.flag] }} is set; its barriers always run.`);
  }
  return {
    title,
    summary: joined(summary, " "),
    sections: [
      uses,
      { heading: "Why this queue", lines: [{ text: queueReason(step, device) }] },
      { heading: "What it waits for", lines: guardsByStep(guardsBefore.get(pass.name), outline) },
      { heading: "What waits for it", lines: guardsByStep(guardsAfter.get(pass.name), outline) },
      { heading: "Critical path (estimated)", lines: timeLines(pass, device, path) },
    ],
  };
}

/** Follows the name of the use's resource. */
export function useWords({ resource, range, age, usage }: ResolvedUse, planned: PlannedUse = {}): Sentence {
  const facts = [say`as ${usage.name}`];
  if (planned.layout) facts.push(say`in ${{ code: planned.layout }}`);
  if (planned.loadOp) facts.push(say`load ${{ code: planned.loadOp }}`);
  if (planned.storeOp) facts.push(say`store ${{ code: planned.storeOp }}`);
  return say`${rangeWords(resource, range)}${copyWords(age)} ${joined(facts)}`;
}

function queueReason({ pass, queue }: PassStep, device: Device): Sentence {
  const { queue: asked, kind } = pass;
  if (asked === "host") return say`Host work runs on the thread that submits the frame.`;
  if (asked === "auto") return say`Its queue is "auto", and the compiler chose ${queue} by the device's cost model.`;
  if (asked === queue) {
    return asked === kind.defaultQueue ? say`It is the default for ${kind.name} work.` : say`The graph asks for it.`;
  }
  const wanted = device.queues[asked];
  if (!wanted) return say`It asks for the ${asked} queue, which the device ${{ name: device.name }} lacks.`;
  const need = unmetNeed(pass, wanted);
  if (need)
    return say`It asks for the ${asked} queue, but ${need.work} needs ${{ code: need.capability }}, which that queue lacks.`;
  return say`It asks for the ${asked} queue, but the compiler moved it.`;
}

function timeLines(pass: ResolvedPass, device: Device, path: CriticalPath): Line[] {
  const source = pass.cost === undefined ? "guessed from the bytes that it uses" : "its declared cost";
  const total = timeWords(path.microseconds);
  const at = path.passes.findIndex(({ name }) => name === pass.name);
  return [
    line`It takes ${timeWords(passMicroseconds(pass, device))} (${source}).`,
    at >= 0
      ? line`It is on the critical path, which takes ${total}.`
      : line`It has ${timeWords(path.slack.get(pass.name) ?? 0)} of slack beside the critical path, which takes ${total}.`,
    { text: pathAround(path, at) },
  ];
}

/** The path near one of its passes, or its beginning when `at` is -1. */
function pathAround({ passes }: CriticalPath, at: number): Sentence {
  const start = Math.max(0, Math.min(at - PATH_SHOWN / 2, passes.length - PATH_SHOWN));
  const shown = passes.slice(start, start + PATH_SHOWN).map(({ name }) => ({ pass: name }));
  const more = (hidden: number): string[] => (hidden > 0 ? [`(${hidden} more)`] : []);
  return joined([...more(start), ...shown, ...more(passes.length - start - PATH_SHOWN)], " → ");
}

function cullingLines(pass: ResolvedPass, outline: Outline): Line[] {
  const writes = pass.uses.filter(({ usage }) => usage.writes);
  const fates = writes.map(
    (use) =>
      line`It writes ${{ resource: use.resource.name }}${rangeWords(use.resource, use.range)}, ${fateOf(use, outline)}.`,
  );
  return [
    ...(writes.length > 0 ? fates : [line`It writes nothing.`]),
    line`Give it "keep": true to run it all the same.`,
  ];
}

/** What becomes of a culled pass's write. */
function fateOf(write: ResolvedUse, { usesOfResource, passSteps }: Outline): Sentence {
  const readers = new Set<string>();
  const replacers = new Set<string>();
  for (const { pass, age, range, reads, discards } of usesOfResource.get(write.resource) ?? []) {
    if (pass.index <= write.pass.index || age !== write.age || !overlaps(range, write.range)) continue;
    if (reads !== "never" && !passSteps.has(pass.name)) readers.add(pass.name);
    if (!discards) continue;
    replacers.add(pass.name);
    if (pass.flag < 0 && sameRange(intersection(range, write.range) ?? range, write.range)) break;
  }
  const list = (names: Set<string>): Sentence => joined(Array.from(names, (pass) => ({ pass })));
  if (readers.size > 0) return say`which only culled passes read: ${list(readers)}`;
  if (replacers.size > 0) return say`which is replaced by ${list(replacers)} before anything reads it`;
  return say`which nothing reads before it dies with the frame`;
}
