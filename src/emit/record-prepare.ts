// All that `record` works out once, so that a frame only has to advance the timeline values.

import type { QueueName } from "../device/types.ts";
import type { Path } from "../input/input-error.ts";
import { parseSemaphore } from "../plan/semaphore-names.ts";
import type { Plan, PlannedUse, SemaphoreOperation, Submission } from "../plan/types.ts";
import { VK_LAYOUTS, VK_LOAD_OPS, VK_STORE_OPS, VK_VIEW_TYPES } from "../vulkan/enums.generated.ts";
import { prepareDependency, stageMask, type Target } from "./record-dependency.ts";
import type { RecordedSemaphore, RecordedSubmission, RecordedUse, Recorder } from "./record-types.ts";
import { Events, scopeContinues } from "./spelling.ts";

export interface PreparedPlan extends Target {
  readonly setup: readonly PreparedSubmission[];
  readonly frame: readonly PreparedSubmission[];
  readonly hasEvents: boolean;
}

interface PreparedSubmission {
  /** By frame number, the last for all later frames: the first frames leave out waits for those before them. */
  readonly variants: readonly RecordedSubmission[];
  readonly counters: readonly Counter[];
  readonly steps: readonly Step[];
}

/** In frame f the semaphore's value is `first + f * stride`. */
interface Counter {
  readonly semaphore: Omit<RecordedSemaphore, "value"> & { value: number };
  readonly first: number;
  readonly stride: number;
  readonly age: number;
}

type Step = (recorder: Recorder) => void;
type Values = ReadonlyMap<string, number>;

export function preparePlan(plan: Plan, target: Target): PreparedPlan {
  const events = new Events();
  const prepare = (part: "setup" | "submissions", bases: Values): PreparedSubmission[] => {
    const strides = highestValues(plan[part]);
    return plan[part].map((submission, index) => ({
      ...prepareSemaphores(submission, bases, strides),
      steps: submission.commands.map((_, position) => {
        return prepareStep(submission, position, events, target, [part, index, "commands", position]);
      }),
    }));
  };
  const setup = prepare("setup", new Map());
  const frame = prepare("submissions", highestValues(plan.setup));
  return { ...target, setup, frame, hasEvents: events.count > 0 };
}

function highestValues(submissions: readonly Submission[]): Values {
  const highest = new Map<string, number>();
  for (const { semaphore, value = 0 } of submissions.flatMap(({ signals }) => signals)) {
    highest.set(semaphore, Math.max(value, highest.get(semaphore) ?? 0));
  }
  return highest;
}

function prepareSemaphores(submission: Submission, bases: Values, strides: Values): Omit<PreparedSubmission, "steps"> {
  const counterOf = ({ semaphore, value = 0, frame = 0, stageMask: stages }: SemaphoreOperation): Counter => {
    const [age, stride] = [Math.abs(frame), strides.get(semaphore) ?? 0];
    const first = (bases.get(semaphore) ?? 0) + value - age * stride;
    return { semaphore: { ...parseSemaphore(semaphore), value: 0, stageMask: stageMask(stages) }, first, stride, age };
  };
  const [waits, signals] = [submission.waits.map(counterOf), submission.signals.map(counterOf)];
  const variants = Array.from({ length: Math.max(0, ...waits.map(({ age }) => age)) + 1 }, (_, frame) => ({
    queue: submission.queue,
    waits: waits.filter(({ age }) => age <= frame).map(({ semaphore }) => semaphore),
    signals: signals.map(({ semaphore }) => semaphore),
  }));
  return { variants, counters: [...waits, ...signals] };
}

function prepareUse({ layout, viewType, loadOp, storeOp }: PlannedUse): RecordedUse {
  return {
    layout: layout && VK_LAYOUTS[layout],
    viewType: viewType && VK_VIEW_TYPES[viewType],
    loadOp: loadOp && VK_LOAD_OPS[loadOp],
    storeOp: storeOp && VK_STORE_OPS[storeOp],
  };
}

function prepareStep(submission: Submission, position: number, events: Events, target: Target, path: Path): Step {
  const command = submission.commands[position];
  const queue = submission.queue as QueueName;
  switch (command.op) {
    case "pass": {
      const { name, continuesRendering = false, uses = [] } = command;
      const keepsRendering = scopeContinues(submission, position);
      const pass = { name, continuesRendering, keepsRendering, uses: uses.map(prepareUse) };
      return (recorder) => recorder.pass(pass);
    }
    case "barrier": {
      const dependency = prepareDependency(command, queue, target);
      return (recorder) => recorder.pipelineBarrier(dependency);
    }
    case "set-event": {
      const event = events.indexOf(command.event);
      const dependency = prepareDependency(events.set(command), queue, target);
      return (recorder) => recorder.setEvent?.(event, dependency);
    }
    case "wait-events": {
      const dependencies = events.wait(command, path).map((each) => prepareDependency(each, queue, target));
      const indices = command.events.map((event) => events.indexOf(event));
      return (recorder) => recorder.waitEvents?.(indices, dependencies);
    }
    case "reset-event": {
      const [event, stages] = [events.indexOf(command.event), stageMask(command.stageMask)];
      return (recorder) => recorder.resetEvent?.(event, stages);
    }
  }
}
