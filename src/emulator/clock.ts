import { Countdown, type Op, type Program } from "./op.ts";

export interface Clocked {
  /** By op id, in microseconds. */
  readonly starts: Float64Array;
  readonly ends: Float64Array;
}

/**
 * Starts every op as soon as it may. Ops that share the shader cores slow each other down, so that `overlap` of
 * the time of each further one is hidden.
 */
export function runClock(program: Program, overlap: number): Clocked {
  const { ops } = program;
  const countdown = new Countdown(ops);
  const [starts, ends] = [new Float64Array(ops.length), new Float64Array(ops.length)];
  const ready = ops.filter(({ after }) => after.length === 0);
  let running: { op: Op; left: number }[] = [];
  let now = 0;

  const finish = (op: Op): void => {
    ends[op.id] = now;
    countdown.finish(op, (follower) => ready.push(follower));
  };
  for (;;) {
    for (let op = ready.pop(); op; op = ready.pop()) {
      starts[op.id] = now;
      if (op.microseconds > 0) running.push({ op, left: op.microseconds });
      else finish(op);
    }
    if (running.length === 0) return { starts, ends };

    const contenders = running.reduce((count, { op }) => count + Number(op.contends), 0);
    const slowdown = (op: Op): number => (op.contends ? 1 + (contenders - 1) * (1 - overlap) : 1);
    const step = running.reduce((least, { op, left }) => Math.min(least, left * slowdown(op)), Infinity);
    now += step;
    running = running.filter((entry) => {
      const done = entry.left * slowdown(entry.op) <= step;
      entry.left -= step / slowdown(entry.op);
      if (done) finish(entry.op);
      return !done;
    });
  }
}
