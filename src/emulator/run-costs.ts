// The calm schedule, which no seed changes: what a frame costs once the pipeline has filled.
import type { Device } from "../device/types.ts";
import type { ResolvedGraph } from "../graph/model.ts";
import type { Plan } from "../plan/types.ts";
import { type Clocked, runClock } from "./clock.ts";
import { memoryUseOf } from "./memory-use.ts";
import type { Op } from "./op.ts";
import { type RunOptions, readOptions } from "./options.ts";
import { prepare } from "./prepare.ts";
import { emptyCounts, type Tally } from "./recording.ts";
import type { Counts, Report, Span, Times, Track } from "./report.ts";

type CostReport = Pick<Report, "time" | "counts" | "transitions" | "memory" | "timeline" | "deadlocks">;

/** Frames that fill the pipeline, frames that are measured, and one more for the last of those to overlap with. */
const [WARM_UP, MEASURED, TRAILING] = [3, 4, 1];

const NOTE = "Times come from a model of the device. They are not measurements of any GPU.";

export function runCosts(graph: ResolvedGraph, plan: Plan, device: Device, options: RunOptions = {}): CostReport {
  const settings = readOptions(options, graph);
  const timed = { ...settings, frames: WARM_UP + MEASURED + TRAILING };
  const { recording, ends, tallies, deadlocks } = prepare(graph, plan, device, timed, "clock", () => true);
  const clocked = runClock(recording.program, device.costs.asyncOverlap);
  const tracks = deadlocks.length > 0 ? [] : tracksOf(recording.program.ops, clocked);
  const [from, to] = [WARM_UP - 1, WARM_UP + MEASURED - 1].map((frame) =>
    deadlocks.length > 0 ? 0 : clocked.ends[ends[frame].id],
  );
  return {
    time: timesOf(tracks, from, to),
    counts: averageOf(tallies.slice(WARM_UP, WARM_UP + MEASURED)),
    transitions: tallies[WARM_UP].transitions,
    memory: memoryUseOf(recording.storage, device),
    timeline: tracks.map(({ queue, spans }) => ({
      queue,
      spans: spans.filter(({ frame }) => frame < settings.frames),
    })),
    deadlocks,
  };
}

/** To the nanosecond, which hides the rounding of sums. */
const rounded = (value: number): number => Math.round(value * 1000) / 1000;

/** The steps of one barrier command make one span. */
function tracksOf(ops: readonly Op[], { starts, ends }: Clocked): Track[] {
  const tracks = new Map<Track["queue"], Map<unknown, Span>>();
  for (const { id, label } of ops) {
    if (!label) continue;
    const { queue, kind, unit, name, frame, submission, command } = label;
    const spans = tracks.get(queue) ?? new Map<unknown, Span>();
    const key = kind === "barrier" ? `${frame} ${submission} ${command}` : id;
    const start = Math.min(spans.get(key)?.start ?? Infinity, rounded(starts[id]));
    const end = Math.max(spans.get(key)?.end ?? 0, rounded(ends[id]));
    spans.set(key, { kind, unit, name, frame, submission, command, start, end });
    tracks.set(queue, spans);
  }
  return Array.from(tracks, ([queue, spans]) => ({
    queue,
    spans: [...spans.values()].sort((a, b) => a.start - b.start),
  }));
}

function timesOf(tracks: readonly Track[], from: number, to: number): Times {
  const busy = (spans: readonly Span[]): number => {
    let [covered, reached] = [0, from];
    for (const { start, end, unit } of spans.toSorted((a, b) => a.start - b.start)) {
      if (unit === "sync") continue;
      covered += Math.max(0, Math.min(end, to) - Math.max(start, reached));
      reached = Math.max(reached, end);
    }
    return covered;
  };
  const perFrame = (microseconds: number): number => rounded(Math.max(0, microseconds) / MEASURED);
  return {
    note: NOTE,
    frameMicroseconds: perFrame(to - from),
    stallMicroseconds: perFrame(to - from - busy(tracks.flatMap(({ spans }) => spans))),
    busyMicroseconds: Object.fromEntries(tracks.map(({ queue, spans }) => [queue, perFrame(busy(spans))])),
  };
}

function averageOf(tallies: readonly Tally[]): Counts {
  const average = emptyCounts();
  for (const key of Object.keys(average) as (keyof Counts)[]) {
    const mean = tallies.reduce((sum, { counts }) => sum + counts[key], 0) / tallies.length;
    average[key] = /bytes/i.test(key) ? Math.round(mean) : mean;
  }
  return average;
}
