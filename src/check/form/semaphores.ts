// Pairs each wait with the signal that ends it.

import { lowerBound } from "../../collections/sorted.ts";
import { type Path, quote } from "../../input/input-error.ts";
import { parseSemaphore } from "../../plan/semaphore-names.ts";
import type { SemaphoreOperation } from "../../plan/types.ts";
import type { Batch, Lane, Signal, Subject, Wait } from "../model/program.ts";
import { semaphoreScope } from "../model/scopes.ts";
import type { ProblemCode } from "../problems.ts";
import type { Context } from "./context.ts";
import { checkStages } from "./masks.ts";

interface Timeline {
  readonly values: number[];
  readonly signals: { readonly signal: Signal; readonly batch: number }[];
}

interface Waiter {
  readonly wait: Wait;
  readonly operation: SemaphoreOperation;
  readonly batch: number;
  readonly path: Path;
}

export class Semaphores {
  /** How often each swapchain is acquired and presented. */
  readonly acquires = new Map<Subject, number>();
  readonly presents = new Map<Subject, number>();
  private readonly timelines = new Map<string, Timeline>();
  private readonly waiters: Waiter[] = [];

  constructor(private readonly context: Context) {}

  wait(operation: SemaphoreOperation, lane: Lane, batch: number, path: Path): Wait {
    checkStages(operation.stageMask, lane, path, "VUID-vkQueueSubmit2-stageMask-03870", this.context.report);
    const scope = semaphoreScope("dst", operation.stageMask);
    lane.stages |= scope.named;
    const acquires = lane.queue && this.swapchainOf("acquire", operation, this.acquires);
    const wait = { scope, acquires, signal: undefined, framesBack: Math.abs(operation.frame ?? 0) };
    if (!acquires) this.waiters.push({ wait, operation, batch, path });
    else acquires.presentation ??= this.addPresentation();
    return wait;
  }

  signal(operation: SemaphoreOperation, lane: Lane, batch: number, path: Path): Signal {
    const { semaphore, value = 0, stageMask } = operation;
    checkStages(stageMask, lane, path, "VUID-vkQueueSubmit2-stageMask-03869", this.context.report);
    const scope = semaphoreScope("src", stageMask);
    lane.stages |= scope.named;
    const signal = { scope, presents: lane.queue && this.swapchainOf("present", operation, this.presents), path };
    if (signal.presents) return signal;

    const timeline = this.timelines.get(semaphore) ?? { values: [], signals: [] };
    const last = timeline.values.at(-1) ?? 0;
    if (semaphore !== lane.name || !lane.queue) {
      this.refuse("semaphore-invalid", `the ${lane.name} queue cannot signal ${quote(semaphore)}.`, path);
    } else if (value <= last || timeline.signals.at(-1)?.batch === batch) {
      const why =
        value <= last
          ? `which is not above ${last}`
          : "beside another value, and the signals of one submission have no order";
      this.refuse(
        "semaphore-invalid",
        `${quote(semaphore)} is signalled with ${value}, ${why}.`,
        path,
        "VUID-VkSubmitInfo2-semaphore-03882",
      );
    } else {
      timeline.values.push(value);
      timeline.signals.push({ signal, batch });
      this.timelines.set(semaphore, timeline);
    }
    return signal;
  }

  /** Says whether the submissions can run in the order that they stand in. */
  link(batches: readonly Batch[]): boolean {
    const needs = batches.map((): number[] => []);
    const early: Waiter[] = [];
    let linked = true;
    for (const waiter of this.waiters) {
      const { wait, operation, batch, path } = waiter;
      const { semaphore, value = 0 } = operation;
      const timeline = this.timelines.get(semaphore);
      const ending = timeline?.signals[lowerBound(timeline.values, value)];
      if (value < 1) {
        this.refuse(
          "semaphore-invalid",
          `the ${batches[batch].lane.name} queue cannot wait for ${quote(semaphore)} here: a wait needs a timeline and a value from 1.`,
          path,
        );
      } else if (!ending) {
        this.refuse("deadlock", `a wait needs ${quote(semaphore)} to reach ${value}, and nothing signals that.`, path);
        linked = false;
      } else {
        wait.signal = ending.signal;
        if (wait.framesBack === 0) needs[batch].push(ending.batch);
        if (wait.framesBack === 0 && ending.batch >= batch) early.push(waiter);
      }
    }
    const done = early.length > 0 ? runToStandstill(batches, needs) : [];
    for (const { operation, batch, path } of early) {
      const wait = `the wait for ${quote(operation.semaphore)} to reach ${operation.value}`;
      if (done[batch])
        this.refuse(
          "wait-before-signal",
          `${wait} stands before its signal.`,
          path,
          undefined,
          "List the submission that signals first.",
        );
      else this.refuse("deadlock", `${wait} never ends: its signal waits, in turn, for this submission.`, path);
    }
    return linked && early.length === 0;
  }

  private swapchainOf(
    role: "acquire" | "present",
    { semaphore }: SemaphoreOperation,
    counts: Map<Subject, number>,
  ): Subject | undefined {
    const { kind, owner } = parseSemaphore(semaphore);
    if (kind !== role) return undefined;
    const resource = this.context.graph.resourcesByName.get(owner);
    if (resource?.lifetime !== "swapchain") return undefined;
    const subject = this.context.subjectOf(resource);
    counts.set(subject, (counts.get(subject) ?? 0) + 1);
    return subject;
  }

  private addPresentation(): Lane {
    const { lanes } = this.context;
    lanes.push({ index: lanes.length, name: "presentation", queue: undefined, stages: 0 });
    return lanes[lanes.length - 1];
  }

  private refuse(code: ProblemCode, text: string, path: Path, vuid?: string, fix?: string): void {
    this.context.report({ code, text, vuid, fix, path });
  }
}

/** Which submissions ever finish, if each queue keeps its order and a host submission holds back all later ones. */
function runToStandstill(batches: readonly Batch[], waitsFor: readonly (readonly number[])[]): boolean[] {
  const unblocks = batches.map((): number[] => []);
  const previous = new Map<string, number>();
  const blockers = batches.map(({ lane }, batch) => {
    const needs = [...waitsFor[batch], previous.get(lane.name), previous.get("host")].filter(
      (need) => need !== undefined,
    );
    for (const need of needs) unblocks[need].push(batch);
    previous.set(lane.name, batch);
    return needs.length;
  });
  const ready = blockers.flatMap((count, batch) => (count === 0 ? [batch] : []));
  for (const batch of ready) for (const next of unblocks[batch]) if (--blockers[next] === 0) ready.push(next);
  return blockers.map((count) => count === 0);
}
