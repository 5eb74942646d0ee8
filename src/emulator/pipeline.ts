// One queue's pipeline: what is in flight in each stage, and what holds each stage back.

import type { QueueName } from "../device/types.ts";
import { maskOf } from "../vulkan/masks.ts";
import {
  DEVICE_STAGES,
  expandStage,
  expandStages,
  FRAMEBUFFER_STAGES,
  Stage,
  type StageName,
  withEarlierStages,
  withLaterStages,
} from "../vulkan/stages.ts";
import type { Op, Program } from "./op.ts";
import type { Unit } from "./report.ts";

/** The two ends of the pipe, where transitions that name no stage happen. Only ALL_COMMANDS reaches them. */
const TOP = Stage.HOST << 1;
const BOTTOM = Stage.HOST << 2;
export const EVERYTHING = DEVICE_STAGES | Stage.HOST | TOP | BOTTOM;

const stagesOf = (...names: (keyof typeof Stage)[]): number => maskOf(names, Stage);

const UNITS: readonly (readonly [Unit, number])[] = [
  ["geometry", expandStage("VERTEX_INPUT") | expandStage("PRE_RASTERIZATION_SHADERS") | Stage.TRANSFORM_FEEDBACK_EXT],
  ["pixel", FRAMEBUFFER_STAGES | stagesOf("FRAGMENT_SHADING_RATE_ATTACHMENT_KHR", "FRAGMENT_DENSITY_PROCESS_EXT")],
  ["compute", stagesOf("COMPUTE_SHADER", "RAY_TRACING_SHADER_KHR", "ACCELERATION_STRUCTURE_BUILD_KHR")],
  ["copy", expandStage("ALL_TRANSFER")],
  ["video", stagesOf("VIDEO_DECODE_KHR", "VIDEO_ENCODE_KHR")],
  ["host", Stage.HOST],
];

export function unitOf(stage: number): Unit {
  return UNITS.find(([, stages]) => stages & stage)?.[0] ?? "sync";
}

/** Ops filed under stage masks. Those with the same mask are joined, so a look-up stays short. */
class StageFile {
  private readonly byMask = new Map<number, Op>();

  constructor(private readonly program: Program) {}

  add(mask: number, op: Op): void {
    const earlier = this.byMask.get(mask);
    this.byMask.set(mask, earlier ? this.program.add([earlier, op]) : op);
  }

  in(stages: number): Op[] {
    const ops: Op[] = [];
    for (const [mask, op] of this.byMask) if (mask & stages) ops.push(op);
    return ops;
  }
}

export class Pipeline {
  /** Signals on a queue happen in order [synchronization-signal-operation-order]. */
  lastSignal: Op | undefined;
  /** On the clock only: the command processor has got this far, and each unit has been given these. */
  front: Op | undefined;
  readonly backlog = new Map<Unit, { readonly last: Op; readonly beforeLast: Op | undefined }>();
  private readonly inFlight: StageFile;
  private readonly gates: StageFile;

  constructor(
    readonly name: QueueName | "host",
    private readonly program: Program,
    private readonly waits: "top-of-pipe" | "per-unit" | "per-stage",
  ) {
    this.inFlight = new StageFile(program);
    this.gates = new StageFile(program);
  }

  /** Starts work in a stage. Nothing but barriers and semaphores holds it back. */
  start(stage: number, after: readonly (Op | undefined)[]): Op {
    const op = this.program.add([...this.gatesOf(stage), ...after]);
    this.inFlight.add(stage, op);
    return op;
  }

  gatesOf(stages: number): Op[] {
    return this.gates.in(stages);
  }

  /** All that a first synchronization scope covers: earlier work, and the barriers that it chains with. */
  earlier(scope: number): Op[] {
    return [...this.inFlight.in(scope), ...this.gates.in(scope | TOP)];
  }

  hold(scope: number, op: Op): void {
    this.gates.add(scope | BOTTOM, op);
  }

  firstScope(names: readonly StageName[]): number {
    if (names.includes("ALL_COMMANDS") || names.includes("BOTTOM_OF_PIPE")) return EVERYTHING;
    return withEarlierStages(this.coarsened(expandStages(names)));
  }

  secondScope(names: readonly StageName[]): number {
    const named = expandStages(names);
    const all = names.includes("ALL_COMMANDS") || names.includes("TOP_OF_PIPE");
    if (all || (this.waits === "top-of-pipe" && named & DEVICE_STAGES)) return DEVICE_STAGES | TOP | named;
    return withLaterStages(this.coarsened(named));
  }

  private coarsened(stages: number): number {
    if (this.waits === "per-stage") return stages;
    return UNITS.reduce((mask, [, unit]) => (unit & stages ? mask | unit : mask), stages);
  }
}
