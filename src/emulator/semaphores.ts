import { append } from "../collections/multimap.ts";
import { quote } from "../input/input-error.ts";
import type { SemaphoreOperation } from "../plan/types.ts";
import { DEVICE_STAGES, expandStages } from "../vulkan/stages.ts";
import type { Reach } from "./memory.ts";
import type { Op } from "./op.ts";
import { EVERYTHING, type Pipeline } from "./pipeline.ts";
import type { Recording } from "./recording.ts";
import type { Deadlock } from "./report.ts";

/** An op that may never get to run, and what to say if so. */
export interface Wait extends Deadlock {
  readonly op: Op;
}

interface Signal {
  readonly value: number;
  readonly op: Op;
}

/** The semaphores of `setup`, or those of the frames. */
export class Semaphores {
  private readonly signals = new Map<string, Signal[]>();
  private readonly pending: (Omit<Wait, "message"> & { readonly wanted: SemaphoreOperation })[] = [];

  constructor(private readonly recording: Recording) {}

  /** A signal that comes from outside the plan. */
  post(semaphore: string, op: Op, value = 0): void {
    append(this.signals, `${this.recording.at.frame} ${semaphore}`, { value, op });
  }

  /** Makes an op wait. The signal may be recorded later. */
  expect(op: Op, queue: Wait["queue"], wanted: SemaphoreOperation): void {
    this.pending.push({ op, queue, frame: this.recording.at.frame, wanted });
  }

  signal(pipeline: Pipeline, operation: SemaphoreOperation): void {
    const { program, machine } = this.recording;
    const scope = pipeline.firstScope(operation.stageMask);
    const op = program.add([...pipeline.earlier(scope), pipeline.lastSignal, pipeline.front]);
    const reach = this.reachOf(pipeline, operation);
    op.does(() => machine.memory.flush(reach));
    pipeline.lastSignal = op;
    this.post(operation.semaphore, op, operation.value);
  }

  wait(pipeline: Pipeline, operation: SemaphoreOperation): void {
    const { program, machine, target, at } = this.recording;
    if (at.frame + (operation.frame ?? 0) < 0) return;
    const op = program.add([]);
    const reach = this.reachOf(pipeline, operation);
    op.does(() => machine.memory.invalidate(reach));
    const latency = operation.value === undefined ? 0 : target.device.costs.semaphoreMicroseconds;
    this.recording.delay(op, pipeline, "semaphore", operation.semaphore, latency);
    this.expect(op, pipeline.name, operation);
    pipeline.hold(pipeline.name === "host" ? EVERYTHING : pipeline.secondScope(operation.stageMask), op);
  }

  /** Joins each wait to the first signal that satisfies it. A binary semaphore's signal serves one wait. */
  connect(): Wait[] {
    return this.pending.map(({ wanted, ...wait }) => {
      const { semaphore, value, frame = 0 } = wanted;
      const signals = this.signals.get(`${wait.frame + frame} ${semaphore}`) ?? [];
      const signal = value === undefined ? signals.shift() : signals.find((given) => given.value >= value);
      if (value !== 0) wait.op.after.push(signal?.op ?? this.recording.program.never());
      const what = value === undefined ? quote(semaphore) : `${quote(semaphore)} to reach ${value}`;
      const why = signal ? "and its signal is held up too" : "which nothing signals";
      return { ...wait, message: `The ${wait.queue} queue waits for ever for ${what}, ${why}.` };
    });
  }

  /** Real hardware flushes and invalidates everything at a submission's ends. */
  private reachOf({ name }: Pipeline, { stageMask }: SemaphoreOperation): Reach {
    const ends = stageMask.includes("TOP_OF_PIPE") || stageMask.includes("BOTTOM_OF_PIPE");
    const named = this.recording.target.hardware.strict && !ends ? expandStages(stageMask) : DEVICE_STAGES;
    return { queue: name, stages: named & DEVICE_STAGES, accesses: -1 };
  }
}
