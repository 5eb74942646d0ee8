import type { Report, Span } from "./report.ts";

/**
 * The timeline in the Trace Event format, which ui.perfetto.dev opens: a process for each queue, and a thread for each
 * unit. A thread's slices may not overlap, so spans that do get further threads.
 */
export function perfettoTrace({ device, time, timeline }: Report): string {
  const traceEvents = timeline.flatMap(({ queue, spans }, index) => {
    const pid = index + 1;
    const threads: { unit: Span["unit"]; free: number }[] = [];
    const slices = spans.map(({ kind, unit, name, start, end, ...args }) => {
      let thread = threads.findIndex((other) => other.unit === unit && other.free <= start);
      if (thread < 0) thread = threads.length;
      threads[thread] = { unit, free: end };
      return { ph: "X", pid, tid: thread + 1, name, cat: kind, ts: start, dur: end - start, args };
    });
    return [
      { ph: "M", pid, name: "process_name", args: { name: `${queue} (modelled)` } },
      ...threads.map(({ unit }, thread) => ({
        ph: "M",
        pid,
        tid: thread + 1,
        name: "thread_name",
        args: { name: unit },
      })),
      ...slices,
    ];
  });
  return `${JSON.stringify({ traceEvents, otherData: { device, note: time.note } })}\n`;
}
