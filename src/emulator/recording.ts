import type { QueueName } from "../device/types.ts";
import type { Machine } from "./machine.ts";
import { type Label, type Op, Program } from "./op.ts";
import { Pipeline, unitOf } from "./pipeline.ts";
import type { Counts, Transition } from "./report.ts";
import type { Cell, Storage } from "./storage.ts";
import type { Target } from "./target.ts";

/** How many frames the engine lets the GPU have at once, on the clock and for events. */
export const FRAMES_IN_FLIGHT = 2;

/** What one frame costs. A driver knows all of it while it records. */
export interface Tally {
  readonly counts: Record<keyof Counts, number>;
  readonly transitions: Transition[];
}

export function emptyCounts(): Tally["counts"] {
  const caches = { flushes: 0, invalidations: 0, l2Flushes: 0 };
  const images = { decompressions: 0, fastClears: 0, fastClearEliminations: 0, resummarizations: 0 };
  return { ...caches, ...images, tileLoadBytes: 0, tileStoreBytes: 0, bytesMoved: 0 };
}

/** The driver's state as it turns a plan's commands into ops. */
export class Recording {
  readonly program = new Program();
  readonly pipelines = new Map<QueueName | "host", Pipeline>();
  /** Cells that may hold fast-cleared blocks. An elimination is predicated on this. */
  readonly fastCleared = new Set<Cell>();
  readonly lastMoves = new Map<Cell, { readonly op: Op; readonly pipeline: Pipeline }>();
  tally: Tally = { counts: emptyCounts(), transitions: [] };
  /** Where in the plan it has got to. */
  at: Pick<Label, "frame" | "submission" | "command"> = { frame: 0, submission: 0 };

  constructor(
    readonly target: Target,
    readonly storage: Storage,
    readonly machine: Machine,
    /** For the clock: work also waits for its unit and for the command processor, as it would on a calm day. */
    readonly paced: boolean,
  ) {
    const { waits } = target.hardware.pipeline;
    // The clock times whole units, so a wait inside one holds all of it.
    const granularity = paced && waits === "per-stage" ? "per-unit" : waits;
    for (const name of [...(Object.keys(target.device.queues) as QueueName[]), "host" as const]) {
      if (target.fold(name) === name) this.pipelines.set(name, new Pipeline(name, this.program, granularity));
    }
  }

  pipelineOf(queue: QueueName | "host"): Pipeline {
    return this.pipelines.get(this.target.fold(queue)) as Pipeline;
  }

  /** Gives an op some time that it only spends waiting. */
  delay(op: Op, pipeline: Pipeline, kind: Label["kind"], name: string, microseconds: number): void {
    op.microseconds = microseconds;
    if (microseconds > 0) op.label = { queue: pipeline.name, kind, unit: "sync", name, ...this.at };
  }

  /** Gives an op some time on the unit that runs a stage. A unit does one thing at a time, in order. */
  occupy(op: Op, pipeline: Pipeline, stage: number, kind: Label["kind"], name: string, microseconds: number): void {
    if (!this.paced) return;
    const unit = unitOf(stage);
    const last = pipeline.backlog.get(unit);
    op.microseconds = microseconds;
    op.contends = unit !== "video" && this.hasShaderCores(pipeline);
    op.label = { queue: pipeline.name, kind, unit, name, ...this.at };
    if (last) op.after.push(last.last);
    pipeline.backlog.set(unit, { last: op, beforeLast: kind === "pass" ? last?.last : last?.beforeLast });
  }

  hasShaderCores({ name }: Pipeline): boolean {
    return this.target.queueOf(name)?.capabilities.includes("COMPUTE") ?? false;
  }

  /** Counts traffic, and returns how long it takes. */
  move(bytes: number): number {
    this.tally.counts.bytesMoved += bytes;
    return bytes / this.target.device.costs.bytesPerMicrosecond;
  }
}
