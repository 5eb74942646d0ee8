// Unrolls a plan over some frames, into ops and the order between them.
import type { QueueName } from "../device/types.ts";
import type { Boundary, Handover, ResolvedPass, ResolvedResource } from "../graph/model.ts";
import { quote } from "../input/input-error.ts";
import type { Command, PassCommand, Plan, Submission } from "../plan/types.ts";
import { DEVICE_STAGES, Stage } from "../vulkan/stages.ts";
import type { View } from "./encoding.ts";
import type { Op } from "./op.ts";
import { EVERYTHING, Pipeline } from "./pipeline.ts";
import type { Bound } from "./ports.ts";
import { beginDependency, recordBarrier, type SecondHalf, type Site } from "./record-barrier.ts";
import { recordPass } from "./record-pass.ts";
import { emptyCounts, FRAMES_IN_FLIGHT, type Recording, type Tally } from "./recording.ts";
import { RenderingScope } from "./rendering-scope.ts";
import { Semaphores, type Wait } from "./semaphores.ts";
import type { Frame, Touch, Work } from "./work.ts";

export interface RecordedFrames {
  readonly waits: readonly Wait[];
  /** For each frame, an op that follows all of it, and what it costs. */
  readonly ends: readonly Op[];
  readonly tallies: readonly Tally[];
}

/** Without `upload`, `setup` is left out. */
export function recordFrames(
  recording: Recording,
  plan: Plan,
  frames: readonly Frame[],
  upload: (() => void) | undefined,
): RecordedFrames {
  const setupWaits = upload ? new Submitter(recording).setUp(plan.setup, upload) : [];
  const submitter = new Submitter(recording);
  const ends: Op[] = [];
  const tallies: Tally[] = [];
  for (const frame of frames) {
    recording.tally = { counts: emptyCounts(), transitions: [] };
    const oldest = ends[frame.index - FRAMES_IN_FLIGHT];
    if (recording.paced && oldest) holdEverything(recording, oldest);
    submitter.submitFrame(plan.submissions, frame);
    ends.push(afterEverything(recording));
    tallies.push(recording.tally);
  }
  if (!recording.paced) audit(recording, frames);
  return { waits: [...setupWaits, ...submitter.waits()], ends, tallies };
}

function afterEverything({ program, pipelines }: Recording): Op {
  return program.add(
    [...pipelines.values()].flatMap((pipeline) => [...pipeline.earlier(EVERYTHING), pipeline.lastSignal]),
  );
}

function holdEverything({ pipelines }: Recording, op: Op): void {
  for (const pipeline of pipelines.values()) pipeline.hold(EVERYTHING, op);
}

function forEveryQueue({ pipelines, machine }: Recording, operation: "flush" | "invalidate"): void {
  for (const queue of pipelines.keys()) machine.memory[operation]({ queue, stages: DEVICE_STAGES, accesses: -1 });
}

/** Reads a resource from beneath the private caches, as the display does. */
function look({ machine }: Recording, op: Op, work: Work, viewOf: (touch: Touch) => View | undefined): void {
  for (const touch of work.touches.flat()) {
    const port = { cache: undefined, behindL2: true, view: viewOf(touch) };
    op.reads(touch.cell, () => {
      const sight = machine.fetch(touch, port);
      // The display may catch a shared image at any later moment.
      const later = touch.use.resource.sharedPresent && sight.data.frame > work.frame;
      if (!later) machine.take(touch, Stage.HOST, sight);
    });
  }
}

/** Once the GPU is idle, what outlives a frame must have its contents, in the state that its owner expects. */
function audit(recording: Recording, frames: readonly Frame[]): void {
  const idle = recording.program.add(recording.program.ops);
  idle.does(() => forEveryQueue(recording, "flush"));
  for (const work of frames.flatMap((frame) => frame.audit)) {
    look(recording, idle, work, ({ cell, use }) => {
      const final = cell.allocation.inPlan ? use.resource.handover?.final : undefined;
      if (!final || final.usage || (use.resource.format && !final.layout)) return undefined;
      return recording.target.viewOf(cell, final.layout, final.queue);
    });
  }
}

class Submitter {
  private readonly semaphores: Semaphores;
  private readonly eventWaits: Wait[] = [];
  /** The events that are signalled, by instance. Each has the barrier that this frame began, if any. */
  private readonly events = new Map<string, { finish: SecondHalf; frame: number; waits: boolean }>();

  constructor(private readonly recording: Recording) {
    this.semaphores = new Semaphores(recording);
  }

  waits(): Wait[] {
    return [...this.semaphores.connect(), ...this.eventWaits];
  }

  setUp(setup: readonly Submission[], upload: () => void): Wait[] {
    const { recording } = this;
    for (const { name, sharedPresent } of recording.storage.allocations.keys()) {
      if (sharedPresent) this.semaphores.post(`acquire:${name}`, recording.program.add([]));
    }
    for (const submission of setup) this.submit(submission, undefined);
    const done = afterEverything(recording);
    done.does(upload);
    done.does(() => forEveryQueue(recording, "invalidate"));
    holdEverything(recording, done);
    return this.waits();
  }

  submitFrame(submissions: readonly Submission[], frame: Frame): void {
    const { recording, semaphores } = this;
    const { program, target } = recording;
    const imageOf = (work: Work): ResolvedResource => work.pass.uses[0].resource;
    recording.at = { frame: frame.index, submission: 0 };
    for (const work of frame.initial) this.useOutside(work, "initial");
    for (const work of frame.scanout) {
      const op = program.add([]);
      look(recording, op, work, () => undefined);
      semaphores.post(`acquire:${imageOf(work).name}`, op);
    }
    submissions.forEach((submission, index) => {
      recording.at = { frame: frame.index, submission: index };
      this.submit(submission, frame);
    });
    for (const work of frame.final) this.useOutside(work, "final");
    for (const work of frame.present) {
      const { name, presentQueue, sharedPresent } = imageOf(work);
      const layout = sharedPresent ? "SHARED_PRESENT_KHR" : "PRESENT_SRC_KHR";
      const op = program.add([]);
      look(recording, op, work, ({ cell }) => target.viewOf(cell, layout, presentQueue));
      semaphores.expect(op, target.fold(presentQueue), { semaphore: `present:${name}`, stageMask: [] });
    }
  }

  private useOutside(work: Work, side: "initial" | "final"): void {
    const { recording } = this;
    const boundary: Boundary = (work.pass.uses[0].resource.handover as Handover)[side];
    let pipeline = recording.pipelineOf(boundary.queue as QueueName);
    if (boundary.stages === Stage.HOST) {
      // The engine waits for the queue in its own time, without holding the next frame up.
      const finished = recording.program.add(pipeline.earlier(EVERYTHING));
      pipeline = new Pipeline("host", recording.program, "per-stage");
      pipeline.hold(EVERYTHING, finished);
    }
    const bound = { work, uses: [{ layout: boundary.layout }] };
    const scope = new RenderingScope(recording, pipeline, [bound]);
    recordPass(recording, pipeline, bound, scope);
    scope.end();
  }

  private submit({ queue, waits, commands, signals }: Submission, frame: Frame | undefined): void {
    const { recording, semaphores } = this;
    const pipeline = recording.pipelineOf(queue);
    const start = recording.at;
    for (const wait of waits) semaphores.wait(pipeline, wait);
    let scope: RenderingScope | undefined;
    let members: Bound[] = [];
    for (const [index, command] of commands.entries()) {
      recording.at = { ...start, command: index };
      if (command.op !== "pass") this.synchronize({ recording, pipeline, queue, scope }, command);
      if (command.op !== "pass" || !frame) continue;
      if (!scope) members = scopeFrom(commands, index).map((pass) => this.bind(pass, frame));
      scope ??= new RenderingScope(recording, pipeline, [...members]);
      const bound = members.shift() as Bound;
      if (!bound.work.skipped) recordPass(recording, pipeline, bound, scope);
      if (members.length > 0) continue;
      scope.end();
      scope = undefined;
    }
    recording.at = start;
    for (const signal of signals) semaphores.signal(pipeline, signal);
    if (queue !== "host") return;

    // Only now are later submissions made, and submitting makes all that is available visible.
    const resumed = recording.program.add(pipeline.earlier(EVERYTHING));
    resumed.does(() => forEveryQueue(recording, "invalidate"));
    holdEverything(recording, resumed);
  }

  private bind({ name, uses }: PassCommand, frame: Frame): Bound {
    const pass = this.recording.storage.graph.passesByName.get(name) as ResolvedPass;
    return { work: frame.passes[pass.index], uses };
  }

  private synchronize(site: Site, command: Exclude<Command, PassCommand>): void {
    const { frame } = this.recording.at;
    const instanceOf = (event: string): string => `${frame % FRAMES_IN_FLIGHT} ${site.queue} ${event}`;
    switch (command.op) {
      case "barrier":
        recordBarrier(site, command);
        break;
      case "set-event": {
        // Setting an event that is signalled makes no dependency [vkCmdSetEvent2].
        const waits = !this.events.has(instanceOf(command.event));
        this.events.set(instanceOf(command.event), {
          finish: beginDependency(site, command, command.event),
          frame,
          waits,
        });
        break;
      }
      case "wait-events": {
        const gates = command.events.map((name) => {
          const event = this.events.get(instanceOf(name));
          if (!event) this.hang(site.pipeline, name);
          return event?.frame === frame ? event.finish(event.waits) : undefined;
        });
        for (const close of gates) close?.();
        break;
      }
      case "reset-event":
        this.events.delete(instanceOf(command.event));
    }
  }

  private hang(pipeline: Pipeline, event: string): void {
    const op = this.recording.program.never();
    const message = `The ${pipeline.name} queue waits for ever for the event ${quote(event)}, which it has not set.`;
    this.eventWaits.push({ op, queue: pipeline.name, frame: this.recording.at.frame, message });
    pipeline.hold(EVERYTHING, op);
  }
}

/** The pass at `first`, and those that continue its rendering scope. */
function scopeFrom(commands: readonly Command[], first: number): PassCommand[] {
  const passes: PassCommand[] = [];
  for (let index = first; index < commands.length; index++) {
    const command = commands[index];
    if (command.op !== "pass") continue;
    if (index > first && !command.continuesRendering) break;
    passes.push(command);
  }
  return passes;
}
