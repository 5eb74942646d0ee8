// Why a barrier, an event or a semaphore is there.
import { groupBy } from "../../collections/multimap.ts";
import type { ResolvedGraph, ResolvedResource } from "../../graph/model.ts";
import { rangeIn } from "../../plan/ranges.ts";
import type { HazardReason } from "../../plan/reasons.ts";
import type { SemaphoreOperation } from "../../plan/types.ts";
import { overlaps } from "../../vulkan/ranges.ts";
import type { Link } from "./links.ts";
import { joined, type Line, line, mask, type Note, type Phrase, type Sentence, say } from "./note.ts";
import {
  type BarrierStep,
  type Entry,
  type Guard,
  guardsAt,
  isRelease,
  isTransfer,
  isTransition,
  type Outline,
  type SemaphoreStep,
  type Step,
} from "./outline.ts";
import { copyWords, count, rangeWords } from "./words.ts";

interface Sides {
  readonly what: Sentence;
  readonly from: Sentence | undefined;
  readonly to: Sentence;
  readonly previous: Sentence;
}

const EARLIER = "work before the frame";

const HAZARDS: Record<HazardReason["kind"] | "update-after-write", readonly [string, (sides: Sides) => Sentence]> = {
  "read-after-write": [
    "Read after write",
    ({ what, from, to }) => say`${to} reads ${what}, which ${from ?? EARLIER} wrote`,
  ],
  "write-after-read": [
    "Write after read",
    ({ what, from, to }) => say`${to} overwrites ${what}, which ${from ?? EARLIER} may still be reading`,
  ],
  "write-after-write": [
    "Write after write",
    ({ what, from, to }) => say`${to} must write ${what} after ${from ?? EARLIER} does`,
  ],
  "update-after-write": [
    "Read and write after write",
    ({ what, from, to }) => say`${to} reads and then writes ${what}, which ${from ?? EARLIER} wrote`,
  ],
  transition: [
    "Layout",
    ({ what, from, to }) =>
      say`${to} needs ${what} in the new layout${from ? say`, once ${from} is done with the old` : ""}`,
  ],
  ownership: [
    "Ownership",
    ({ what, from, to }) =>
      say`${to} needs its queue family to own ${what}${from ? say`, once ${from} is done with it` : ""}`,
  ],
  aliasing: [
    "Shared memory",
    ({ what, from, to, previous }) =>
      say`${to} puts ${what} in the memory of ${previous}, which ${from ?? EARLIER} may still be using`,
  ],
  after: ["Declared order", ({ from, to }) => say`${to} is declared to come after ${from ?? EARLIER}`],
  acquire: [
    "Swapchain",
    ({ what, to }) => say`the presentation engine may still be reading ${what} when ${to} needs it`,
  ],
};

const LINK_ENDS: Record<Link["kind"], readonly [before: string, after: string]> = {
  semaphore: ["Waits for", "Lets go"],
  event: ["Waits for", "Is waited for by"],
  ownership: ["Acquires what was released by", "Releases to"],
};

const STEP_NAMES = { barrier: "barrier", "wait-events": "split barrier" } as const;

export function stepName(step: BarrierStep | SemaphoreStep): Sentence {
  if ("operation" in step) return say`${{ step, label: step.kind }} ${semaphoreWords(step)}`;
  if (step.kind === "barrier" || step.kind === "wait-events") {
    return [{ step, label: `${STEP_NAMES[step.kind]} ${step.number}` }];
  }
  return say`${{ step, label: step.kind.replace("-", " ") }} ${{ name: step.events[0] }}`;
}

/** `links` are those that start or end at this step. */
export function syncNote(step: BarrierStep | SemaphoreStep, links: readonly Link[], outline: Outline): Note {
  const guards = guardsAt(step, outline.reasons);
  const others = links.map(({ kind, from, to, crossesFrames }) => {
    const [other, words, frame] =
      to === step ? [from, LINK_ENDS[kind][0], "an earlier"] : [to, LINK_ENDS[kind][1], "a later"];
    const when = crossesFrames ? `, in ${frame} frame` : "";
    return line`${words} ${stepName(other as BarrierStep | SemaphoreStep)} on the ${other.queue} queue${when}.`;
  });
  return {
    title: stepName(step),
    summary: say`On the ${step.queue} queue: ${syncSummary(step)}.`,
    sections: [
      { heading: "What it prevents", lines: guards.flatMap((guard) => guardLines(guard, outline)) },
      { heading: "The other half", lines: others },
    ],
  };
}

/** Guards under the commands that hold them. */
export function guardsByStep(guards: readonly Guard[] | undefined, outline: Outline): Line[] {
  return Array.from(
    groupBy(guards ?? [], ({ step }) => step),
    ([step, held]) => ({
      text: say`${stepName(step)}, on the ${step.queue} queue${"operation" in step ? say`, at ${mask(step.operation.stageMask)}` : ""}`,
      details: held.flatMap((guard) => guardLines(guard, outline)),
    }),
  );
}

function syncSummary(step: BarrierStep | SemaphoreStep): Sentence {
  if ("operation" in step) {
    const stages = mask(step.operation.stageMask);
    return step.kind === "wait" ? say`it holds back ${stages}` : say`it fires once earlier work has passed ${stages}`;
  }
  if (step.kind === "reset-event") return say`it readies the event for a later frame`;
  const entries = count(step.entries.length, "entry", "entries");
  if (step.kind === "set-event") return say`the first half of a split barrier with ${entries}`;
  return say`one command with ${entries}${step.byRegion ? ", by region" : ""}`;
}

function guardLines({ step, entry, hazards }: Guard, outline: Outline): Line[] {
  // Two uses by one pass can give the same hazard twice.
  const distinct = new Map(hazards.map((hazard) => [JSON.stringify(hazard), hazard]));
  const reasons = Array.from(distinct.values(), (hazard) => hazardLine(hazard, outline));
  if (reasons.length === 0) reasons.push(line`The compiler names no hazard for it.`);
  if (!entry) return reasons;
  const source = scopeWords(entry.srcStageMask, entry.srcAccessMask);
  const destination = scopeWords(entry.dstStageMask, entry.dstAccessMask);
  return [
    { text: entryWords(entry, step, outline), details: [...reasons, line`src ${source}`, line`dst ${destination}`] },
  ];
}

function scopeWords(stages: readonly string[], accesses: readonly string[]): Sentence {
  return accesses.length > 0 ? say`${mask(stages)} (${mask(accesses)})` : [mask(stages)];
}

function entryWords(entry: Entry, step: Step, { graph, device }: Outline): Sentence {
  if (!("resource" in entry))
    return [
      entry.srcAccessMask.length + entry.dstAccessMask.length > 0 ? "Global memory barrier" : "Execution dependency",
    ];
  const resource = graph.resourcesByName.get(entry.resource) as ResolvedResource;
  const changes: Sentence[] = [];
  if (isTransition(entry)) changes.push(say`${{ code: entry.oldLayout }} → ${{ code: entry.newLayout }}`);
  if (isTransfer(entry)) {
    changes.push([
      isRelease(entry, step, device) ? `released to ${entry.dstQueue}` : `acquired from ${entry.srcQueue}`,
    ]);
  }
  const part = rangeWords(resource, rangeIn(resource, entry)) + copyWords(-(entry.frame ?? 0));
  return say`${{ resource: resource.name }}${part}${changes.length > 0 ? ": " : ""}${joined(changes)}`;
}

function hazardLine(hazard: HazardReason, { graph }: Outline): Line {
  const resource = hazard.resource === undefined ? undefined : graph.resourcesByName.get(hazard.resource);
  const ago = hazard.frames > 0 ? ` (${count(hazard.frames, "frame")} earlier)` : "";
  const later = resource?.lifetime === "swapchain" ? "presentation" : "work after the frame";
  const [term, tell] = HAZARDS[readsFirst(hazard, graph) ? "update-after-write" : hazard.kind];
  const sentence = tell({
    what: resource ? say`${{ resource: resource.name }}${rangeWords(resource, hazard.range ?? resource.whole)}` : [],
    from: hazard.from === undefined ? undefined : say`${{ pass: hazard.from }}${ago}`,
    to: [hazard.to === undefined ? later : { pass: hazard.to }],
    previous: [hazard.previousResource === undefined ? "another resource" : { resource: hazard.previousResource }],
  });
  return line`${{ term }}: ${sentence}.`;
}

/** The compiler files a read-modify-write under its write alone. */
function readsFirst({ kind, to, resource, range }: HazardReason, { passesByName }: ResolvedGraph): boolean {
  if (kind !== "write-after-write" || to === undefined) return false;
  const uses = passesByName.get(to)?.uses ?? [];
  return uses.some(
    (use) => use.resource.name === resource && use.reads === "always" && overlaps(use.range, range ?? use.range),
  );
}

function semaphoreWords({ kind, operation }: SemaphoreStep): Sentence {
  return say`${kind === "wait" ? "for" : "of"} ${semaphoreName(operation)}`;
}

function semaphoreName({ semaphore, value, frame = 0 }: SemaphoreOperation): Phrase {
  if (value === undefined) return { name: semaphore };
  return `${semaphore} ${value}${frame < 0 ? ` (${count(-frame, "frame")} earlier)` : ""}`;
}
