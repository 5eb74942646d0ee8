// Splits a barrier command into an event's set and wait, where other work can run between the two.
import { plannedQueue } from "../device/queues.ts";
import { type Device, QUEUE_NAMES } from "../device/types.ts";
import { passMicroseconds } from "../graph/estimates.ts";
import type { ResolvedGraph } from "../graph/model.ts";
import { Stage } from "../vulkan/stages.ts";
import { type Commands, linksOf } from "./commands.ts";
import { TRANSITION } from "./events.ts";
import { Link, type Links } from "./links.ts";
import { column, emptyRows, NONE } from "./packed.ts";
import { HOST, QUEUE_COUNT } from "./queues.ts";
import type { Schedule } from "./schedule.ts";
import { signalledAt } from "./submissions.ts";
import { stepAt, stepTick, ticksInFrame } from "./ticks.ts";
import type { Timelines } from "./timelines.ts";

/**
 * By command: the step that its event is set just before, or NONE.
 * The set never passes another barrier or a semaphore on its queue, so every chain stays as it was.
 */
export function splitBarriers(
  graph: ResolvedGraph,
  schedule: Schedule,
  { moves }: Timelines,
  links: Links,
  commands: Commands,
  device: Device,
): Int32Array {
  const setBefore = emptyRows(commands.count);
  const borders = submissionBorders(schedule, links);
  const lastBorder = column(QUEUE_COUNT);
  let swept = 0;
  for (let command = 0; command < commands.count; command++) {
    const queue = commands.queue[command];
    const tick = commands.tick[command];
    for (; swept <= tick; swept++) {
      for (let other = 0; borders[swept] >> other !== 0; other++)
        if (borders[swept] & (1 << other)) lastBorder[other] = swept;
    }
    const entries = linksOf(commands, command);
    const after = entries.reduce((latest, link) => Math.max(latest, links.lastProducer[link]), lastBorder[queue]);
    lastBorder[queue] = tick;

    const fitsAnEvent = (link: number): boolean =>
      (links.kind[link] === Link.GLOBAL || moves.kind[link] === TRANSITION) &&
      (links.dstStages[link] & Stage.HOST) === 0;
    const { capabilities } = plannedQueue(QUEUE_NAMES[queue], device);
    const hasEvents = capabilities.includes("GRAPHICS") || capabilities.includes("COMPUTE");
    // The reset follows the wait through one of its destination stages (VUID-vkCmdResetEvent2-event-03832).
    if (!hasEvents || !entries.every(fitsAnEvent) || !entries.some((link) => links.dstStages[link] !== 0)) continue;

    let first = NONE;
    let work = 0;
    for (let step = stepAt(tick) - 1; step >= 0 && stepTick(step) > after; step--) {
      if (schedule.queue[step] !== queue) continue;
      first = step;
      for (let at = schedule.firstPass[step]; at < schedule.firstPass[step + 1]; at++) {
        work += passMicroseconds(graph.passes[schedule.passes[at]], device);
      }
    }
    if (work >= (device.costs.splitMicroseconds ?? 0)) setBefore[command] = first;
  }
  return setBefore;
}

/** By tick, a bit for each queue on which a submission starts or ends there. */
function submissionBorders(schedule: Schedule, links: Links): Int32Array {
  const borders = signalledAt(links, ticksInFrame(schedule.stepCount));
  for (let link = 0; link < links.count; link++) {
    if (links.kind[link] >= Link.WAIT) borders[links.tick[link]] |= 1 << links.queue[link];
  }
  for (let step = 0; step < schedule.stepCount; step++) {
    if (schedule.queue[step] === HOST) borders[stepTick(step)] = (1 << QUEUE_COUNT) - 1;
  }
  return borders;
}
