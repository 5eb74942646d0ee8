// A plan flattened into numbered steps, and indexed for the questions that people ask of it.

import { append, groupBy } from "../../collections/multimap.ts";
import type { Device } from "../../device/types.ts";
import type { ResolvedGraph, ResolvedPass, ResolvedResource, ResolvedUse } from "../../graph/model.ts";
import { isOutside } from "../../graph/resolve-handover.ts";
import { barriersOf } from "../../plan/parts.ts";
import type { HazardReason, Reasons } from "../../plan/reasons.ts";
import type {
  BufferBarrier,
  Command,
  Dependency,
  ImageBarrier,
  MemoryBarrier,
  PassCommand,
  Plan,
  PlannedResource,
  SemaphoreOperation,
  Submission,
} from "../../plan/types.ts";

export type Entry = MemoryBarrier | ImageBarrier | BufferBarrier;

interface Place {
  /** In submission order, which puts every signal before its waits. */
  readonly index: number;
  readonly queue: Submission["queue"];
  readonly submission: number;
}

export interface PassStep extends Place {
  readonly kind: "pass";
  readonly pass: ResolvedPass;
  readonly command: PassCommand;
}

export interface BarrierStep extends Place {
  readonly kind: Exclude<Command["op"], "pass">;
  /** Counts from 1 over the commands that `barrierCommands` counts, and is 0 for the others. */
  readonly number: number;
  readonly events: readonly string[];
  /** A split barrier's entries are here twice: at its set and at its wait. */
  readonly entries: readonly Entry[];
  readonly byRegion: boolean;
}

export interface SemaphoreStep extends Place {
  readonly kind: "wait" | "signal";
  readonly operation: SemaphoreOperation;
}

export type Step = PassStep | BarrierStep | SemaphoreStep;

/** One barrier entry or one semaphore wait, with what it prevents. */
export type Guard = { readonly hazards: readonly HazardReason[] } & (
  | { readonly step: BarrierStep; readonly entry: Entry }
  | { readonly step: SemaphoreStep; readonly entry?: undefined }
);

export interface Outline {
  readonly graph: ResolvedGraph;
  readonly plan: Plan;
  readonly device: Device;
  readonly reasons: Reasons;
  readonly steps: readonly Step[];
  /** A culled pass is missing here, and an unused resource below. */
  readonly passSteps: ReadonlyMap<string, PassStep>;
  readonly resources: ReadonlyMap<string, PlannedResource>;
  /** In declaration order, culled passes included. */
  readonly usesOfResource: ReadonlyMap<ResolvedResource, readonly ResolvedUse[]>;
  /** By name. Each guard holds only the hazards that concern that pass or resource. */
  readonly guardsBefore: ReadonlyMap<string, readonly Guard[]>;
  readonly guardsAfter: ReadonlyMap<string, readonly Guard[]>;
  readonly guardsOfResource: ReadonlyMap<string, readonly Guard[]>;
}

export function outlinePlan(graph: ResolvedGraph, plan: Plan, device: Device, reasons: Reasons): Outline {
  const steps = listSteps(graph, plan);
  const guards = steps.filter(({ kind }) => kind !== "set-event").flatMap((step) => guardsAt(step, reasons));
  const guardsOfResource = indexGuards(
    guards,
    (hazard) => [hazard.resource, hazard.previousResource],
    ({ entry }) => (entry && "resource" in entry ? entry.resource : undefined),
  );
  return {
    graph,
    plan,
    device,
    reasons,
    steps,
    passSteps: new Map(steps.flatMap((step) => (step.kind === "pass" ? [[step.pass.name, step]] : []))),
    resources: new Map(Object.entries(plan.resources)),
    usesOfResource: groupBy(graph.uses, ({ resource }) => resource),
    guardsBefore: indexGuards(guards, ({ to }) => [to]),
    guardsAfter: indexGuards(guards, ({ from }) => [from]),
    guardsOfResource,
  };
}

export function guardsAt(step: Step, { hazards }: Reasons): Guard[] {
  if (step.kind === "wait") return [{ step, hazards: hazards.get(step.operation) ?? [] }];
  if (!("entries" in step)) return [];
  return step.entries.map((entry) => ({ step, entry, hazards: hazards.get(entry) ?? [] }));
}

export function isTransition(entry: Entry): entry is ImageBarrier {
  return "newLayout" in entry && entry.newLayout !== entry.oldLayout;
}

export function isTransfer(entry: Entry): entry is ImageBarrier | BufferBarrier {
  return "resource" in entry && entry.srcQueue !== entry.dstQueue;
}

/** Which half of an ownership transfer this is depends on the family that runs it. */
export function isRelease({ srcQueue }: ImageBarrier | BufferBarrier, { queue }: Step, { queues }: Device): boolean {
  if (!srcQueue || isOutside(srcQueue) || queue === "host") return false;
  return queues[srcQueue]?.family === queues[queue]?.family;
}

function listSteps(graph: ResolvedGraph, plan: Plan): Step[] {
  const steps: Step[] = [];
  const eventDependencies = new Map<string, Dependency>();
  let barrierCount = 0;
  plan.submissions.forEach(({ queue, waits, commands, signals }, submission) => {
    const place = (): Place => ({ index: steps.length, queue, submission });
    for (const operation of waits) steps.push({ ...place(), kind: "wait", operation });
    for (const command of commands) {
      if (command.op === "pass") {
        steps.push({ ...place(), kind: "pass", pass: graph.passesByName.get(command.name) as ResolvedPass, command });
        continue;
      }
      if (command.op === "set-event") eventDependencies.set(command.event, command);
      const events = "events" in command ? command.events : "event" in command ? [command.event] : [];
      const dependencies =
        "memory" in command
          ? [command]
          : "events" in command
            ? events.flatMap((event) => eventDependencies.get(event) ?? [])
            : [];
      steps.push({
        ...place(),
        kind: command.op,
        number: command.op === "barrier" || command.op === "wait-events" ? ++barrierCount : 0,
        events,
        entries: dependencies.flatMap(barriersOf),
        byRegion: dependencies.some(({ dependencyFlags }) => dependencyFlags?.includes("BY_REGION")),
      });
    }
    for (const operation of signals) steps.push({ ...place(), kind: "signal", operation });
  });
  return steps;
}

function indexGuards(
  guards: readonly Guard[],
  namesOfHazard: (hazard: HazardReason) => (string | undefined)[],
  nameOfGuard?: (guard: Guard) => string | undefined,
): Map<string, Guard[]> {
  const index = new Map<string, Guard[]>();
  for (const guard of guards) {
    const ownName = nameOfGuard?.(guard);
    const hazardsByName = new Map<string, HazardReason[]>(ownName === undefined ? [] : [[ownName, []]]);
    for (const hazard of guard.hazards) {
      for (const name of new Set(namesOfHazard(hazard))) if (name !== undefined) append(hazardsByName, name, hazard);
    }
    for (const [name, hazards] of hazardsByName) append(index, name, { ...guard, hazards });
  }
  return index;
}
