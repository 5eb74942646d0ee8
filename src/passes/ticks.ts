// Time within a frame. Each step has one tick, and the gap before it has a few more, because some barriers
// must be separate commands in a fixed order: entries of one command do not chain [VkDependencyInfo].

/** The ticks of a gap, named for the last kind of barrier that each can hold. */
export enum Phase {
  /** Flushes of aliased memory, and the `local` strategy's returns to the default. */
  RESTORE = 0,
  RELEASE = 1,
  /** Moves that a barrier to the host may have to follow. */
  SETTLE = 2,
  PREPARE = 3,
}

const TICKS_PER_STEP = 5;

/** When the owner of an import last used it. */
export const FRAME_START = 0;

export function gapTick(gap: number, phase: number): number {
  return 1 + gap * TICKS_PER_STEP + phase;
}

/** For one past the last step, this is the frame's end. */
export function stepTick(step: number): number {
  return (step + 1) * TICKS_PER_STEP;
}

/** The step at a tick, or the step that the tick's gap lies before. */
export function stepAt(tick: number): number {
  return ((tick - 1) / TICKS_PER_STEP) | 0;
}

/** A tick of an earlier frame, as a tick of that frame. */
export function withinFrame(tick: number, period: number): number {
  return tick - Math.floor(tick / period) * period;
}

export function ticksInFrame(stepCount: number): number {
  return stepTick(stepCount) + 1;
}
