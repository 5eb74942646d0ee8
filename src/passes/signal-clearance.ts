// A release is followed by a signal at ALL_COMMANDS. That would make the other queue wait for every transition
// in the release's command, and for the swapchain if one of those does.
import { append } from "../collections/multimap.ts";
import { lowerBound } from "../collections/sorted.ts";
import { Layout } from "../vulkan/layouts.ts";
import { RELEASE, TRANSITION } from "./events.ts";
import { NONE } from "./packed.ts";
import { isOutsideQueue, QUEUE_COUNT } from "./queues.ts";
import { gapTick, Phase, stepAt } from "./ticks.ts";
import type { Timelines } from "./timelines.ts";

/**
 * Takes transitions out of such commands, changing `tick` in place. One that brings dead contents to their first
 * layout is wanted next, and goes behind the signal. Any other goes into an earlier command, if it can.
 */
export function keepTransitionsOffSignals(
  timelines: Timelines,
  tick: Int32Array,
  moveOpens: Int32Array,
  latestCommand: readonly Int32Array[],
): void {
  const { events, moves } = timelines;
  const signalling = signallingCommands(timelines, tick);
  for (let move = 0; signalling.size > 0 && move < moves.count; move++) {
    const event = moves.event[move];
    const queue = events.queue[event];
    if (moves.kind[move] !== TRANSITION || !signalling.has(tick[event] * QUEUE_COUNT + queue)) continue;
    const earlier = moves.oldLayout[move] === Layout.UNDEFINED ? NONE : latestCommand[queue][tick[event] - 1];
    if (earlier >= moveOpens[move] && !signalling.has(earlier * QUEUE_COUNT + queue)) tick[event] = earlier;
    else if (tick[event] < Math.min(events.tick[event], gapTick(stepAt(tick[event]), Phase.PREPARE))) tick[event]++;
  }
}

/** Each as a tick and a queue. A release shares the signal of a later one that comes before its acquire. */
function signallingCommands({ events, moves }: Timelines, tick: Int32Array): Set<number> {
  const byQueues = new Map<number, number[]>();
  for (let move = 0; move < moves.count; move++) {
    if (moves.kind[move] !== RELEASE || isOutsideQueue(moves.peer[move])) continue;
    const queues = events.queue[moves.event[move]] * QUEUE_COUNT + moves.peer[move];
    append(byQueues, queues, moves.event[move]);
  }
  const commands = new Set<number>();
  for (const releases of byQueues.values()) {
    const ticks = releases.map((release) => tick[release]).sort((a, b) => a - b);
    for (const release of releases) {
      const lastBeforeAcquire = ticks[lowerBound(ticks, tick[release + 1]) - 1];
      commands.add(lastBeforeAcquire * QUEUE_COUNT + events.queue[release]);
    }
  }
  return commands;
}
