import type { Device } from "../device/types.ts";
import type { ResolvedGraph } from "../graph/model.ts";
import type { Plan } from "../plan/types.ts";
import { interleave } from "./adversary.ts";
import { type RunOptions, readOptions } from "./options.ts";
import { prepare } from "./prepare.ts";
import { hashOf, Random } from "./random.ts";
import type { Report } from "./report.ts";

type DataReport = Pick<Report, "ok" | "seed" | "frames" | "wrongReads" | "deadlocks" | "images">;

/** By seed: how readily races are turned round, and caches give lines up. The first shows the most. */
const TEMPERS = [
  { swaps: 1, evicts: 0 },
  { swaps: 0.3, evicts: 0 },
  { swaps: 1, evicts: 0.1 },
  { swaps: 0.3, evicts: 0.5 },
];

/** The share of frames in which a flag is set, where the seed decides. */
const FLAG_CHANCE = 2 / 3;

/** Moves the data through the device, in an order and with evictions that the seed picks. */
export function runData(graph: ResolvedGraph, plan: Plan, device: Device, options: RunOptions = {}): DataReport {
  const settings = readOptions(options, graph);
  const { seed, frames } = settings;
  const isSet = (flag: number, frame: number): boolean => hashOf(seed, flag, frame) / 2 ** 32 < FLAG_CHANCE;
  const { recording, painter, runnable, deadlocks } = prepare(graph, plan, device, settings, "data", isSet);
  const { memory, findings } = recording.machine;

  const random = new Random(seed);
  const { swaps, evicts } = TEMPERS[seed % TEMPERS.length];
  const { order, swapped } = interleave(runnable, device.limits.bufferImageGranularity, swaps, random);
  const sometimes = (): boolean => random.chance(evicts);
  const always = (): boolean => true;
  for (const op of order) {
    memory.evicts = swapped.has(op) ? always : sometimes;
    for (const { run } of op.effects ?? []) run();
    // This frees the texels that only its effects held.
    op.effects = undefined;
  }

  const wrongReads = findings.list();
  const ok = wrongReads.length === 0 && deadlocks.length === 0;
  return { ok, seed, frames, wrongReads, deadlocks, ...(settings.images && { images: painter.pictures() }) };
}
