// A pass becomes one op for each of its stages.
import { passMicroseconds } from "../graph/estimates.ts";
import { lowestBit, splitBits } from "../vulkan/masks.ts";
import { Stage, withEarlierStages } from "../vulkan/stages.ts";
import { planeBytes, Schemes } from "./compression.ts";
import type { Op } from "./op.ts";
import { EVERYTHING, type Pipeline, unitOf } from "./pipeline.ts";
import { type Bound, portOf, viewOf } from "./ports.ts";
import type { Recording } from "./recording.ts";
import type { RenderingScope } from "./rendering-scope.ts";
import { dataStages, type Work } from "./work.ts";

export function recordPass(recording: Recording, pipeline: Pipeline, bound: Bound, scope: RenderingScope): void {
  const { work, uses } = bound;
  const { machine } = recording;
  const ops = startStages(recording, pipeline, bound, scope);
  // The clock moves no data. It needs only the order of attachment accesses.
  const touches = work.touches.flat().filter(({ use }) => !recording.paced || use.usage.attachment);
  for (const touch of touches.filter(({ use }) => use.reads !== "never")) {
    for (const stage of dataStages(touch.use)) {
      const op = ops.get(stage) as Op;
      if (scope.read(op, stage, touch)) continue;
      const port = portOf(recording, pipeline, touch, uses?.[touch.position], stage, "read");
      op.reads(touch.cell, () => machine.take(touch, stage, machine.fetch(touch, port)));
    }
  }
  for (const touch of touches.filter(({ use }) => use.usage.writes)) {
    for (const stage of dataStages(touch.use)) {
      const op = ops.get(stage) as Op;
      if (scope.write(op, stage, touch)) continue;
      const port = portOf(recording, pipeline, touch, uses?.[touch.position], stage, "write");
      op.writes(touch.cell, () => machine.write(touch, stage, port));
    }
  }
  scope.drew(ops);
  if (pipeline.name === "host") for (const op of ops.values()) pipeline.hold(EVERYTHING, op);
}

/** The stages that the pass's time is spent in, and each one's share. */
function timedStages({ pass }: Work, used: number, geometryShare: number): Map<number, number> {
  const { name, mainStage } = pass.kind;
  if (pass.index < 0) return new Map();
  if (name !== "graphics") return new Map([[(name === "transfer" && lowestBit(used)) || mainStage, 1]]);
  return new Map([
    [used & Stage.MESH_SHADER_EXT || Stage.VERTEX_SHADER, geometryShare],
    [Stage.FRAGMENT_SHADER, 1 - geometryShare],
  ]);
}

function startStages(recording: Recording, pipeline: Pipeline, bound: Bound, scope: RenderingScope): Map<number, Op> {
  const { work } = bound;
  const used = work.pass.uses.flatMap(dataStages).reduce((mask, stage) => mask | stage, 0);
  const shares = timedStages(work, used, recording.target.hardware.pipeline.geometryShare);
  const timed = recording.paced && shares.size > 0;
  const microseconds = timed ? timeOf(recording, pipeline, bound, scope) : 0;
  if (timed) launch(recording, pipeline, [...shares.keys()][0]);

  const ops = new Map<number, Op>();
  for (const stage of splitBits([...shares.keys()].reduce((mask, bit) => mask | bit, used))) {
    const earlier = [...ops].filter(([other]) => other & withEarlierStages(stage)).map(([, op]) => op);
    const op = pipeline.start(stage, [...earlier, pipeline.front]);
    const share = shares.get(stage);
    if (share !== undefined) recording.occupy(op, pipeline, stage, "pass", work.pass.name, microseconds * share);
    ops.set(stage, op);
  }
  return ops;
}

/** Passes are launched in order, each once its first unit can take it. Geometry runs at most one pass ahead. */
function launch({ program }: Recording, pipeline: Pipeline, stage: number): void {
  const unit = unitOf(stage);
  const { backlog, front } = pipeline;
  const pixels = unit === "geometry" ? backlog.get("pixel")?.beforeLast : undefined;
  pipeline.front = program.add([front, ...pipeline.gatesOf(stage), backlog.get(unit)?.last, pixels]);
}

/** The estimate that the compiler uses, less the traffic that compression or a tile saves. A `cost` stands as it is. */
function timeOf(recording: Recording, pipeline: Pipeline, { work, uses }: Bound, scope: RenderingScope): number {
  const { device, hardware } = recording.target;
  let [plain, moved] = [0, 0];
  for (const touch of work.touches.flat()) {
    const bytes = planeBytes(touch.use.resource, touch.cell.range);
    const compressed = viewOf(recording, pipeline, touch, uses?.[touch.position]).schemes & ~Schemes.fastClear;
    plain += bytes;
    if (!(hardware.tiled && scope.holds(touch))) moved += bytes * (compressed ? hardware.compression.trafficShare : 1);
  }
  recording.move(moved);
  const saved = work.pass.cost === undefined ? (plain - moved) / device.costs.bytesPerMicrosecond : 0;
  return Math.max(0, passMicroseconds(work.pass, device) - saved);
}
