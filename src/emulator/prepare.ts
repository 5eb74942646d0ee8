import type { Device } from "../device/types.ts";
import type { ResolvedGraph } from "../graph/model.ts";
import type { Plan } from "../plan/types.ts";
import { createResources } from "./arrival.ts";
import { Machine } from "./machine.ts";
import { Memory } from "./memory.ts";
import type { Op } from "./op.ts";
import type { Settings } from "./options.ts";
import { Painter } from "./painter.ts";
import { type RecordedFrames, recordFrames } from "./record-frames.ts";
import { Recording } from "./recording.ts";
import { runReference } from "./reference.ts";
import type { Deadlock } from "./report.ts";
import { Storage } from "./storage.ts";
import { Target } from "./target.ts";
import { unroll } from "./work.ts";

interface Prepared extends RecordedFrames {
  readonly recording: Recording;
  readonly painter: Painter;
  /** The ops that no deadlock holds up, in a legal order. */
  readonly runnable: readonly Op[];
  readonly deadlocks: readonly Deadlock[];
}

/** Creates the resources and records the frames, for the data or for the clock. `choose` sets the open flags. */
export function prepare(
  graph: ResolvedGraph,
  plan: Plan,
  device: Device,
  settings: Settings,
  purpose: "data" | "clock",
  choose: (flag: number, frame: number) => boolean,
): Prepared {
  const target = new Target(device);
  const storage = new Storage(graph, plan, target, settings.frames);
  const frames = unroll(storage, settings.frames, (flag, frame) => {
    const given = settings.flags[flag];
    return given ? given[frame % given.length] : choose(flag, frame);
  });
  runReference(frames, storage);

  const memory = new Memory(target);
  const painter = new Painter(settings, memory);
  const recording = new Recording(target, storage, new Machine(memory, painter, frames), purpose === "clock");
  const upload = purpose === "data" ? createResources(storage, plan, target, memory) : undefined;
  const recorded = recordFrames(recording, plan, frames, upload);
  const runnable = recording.program.runnable();
  const deadlocks = runnable.length < recording.program.ops.length ? deadlocksOf(recorded, runnable) : [];
  return { ...recorded, recording, painter, runnable, deadlocks };
}

/** The first wait on each queue that never ends. */
function deadlocksOf({ waits }: RecordedFrames, runnable: readonly Op[]): Deadlock[] {
  const runs = new Set(runnable);
  const stuck = waits.filter(({ op }) => !runs.has(op)).sort((a, b) => a.op.id - b.op.id);
  return stuck
    .filter(({ queue }, index) => stuck.findIndex((other) => other.queue === queue) === index)
    .map(({ queue, frame, message }) => ({ queue, frame, message }));
}
