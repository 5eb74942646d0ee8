// Puts each pass on a queue that the device has and that can do its work.
import { plannedQueue } from "../device/queues.ts";
import { type Device, QUEUE_NAMES, type QueueName } from "../device/types.ts";
import type { Handover, ResolvedGraph, ResolvedPass, ResolvedResource } from "../graph/model.ts";
import { unmetNeed } from "../graph/queue-needs.ts";
import { InputError, quote, type Warning } from "../input/input-error.ts";
import { splitBits } from "../vulkan/masks.ts";
import { queueSupportsStage, stageNames } from "../vulkan/stages.ts";
import type { Dependencies } from "./dependencies.ts";
import { passesWorthMoving } from "./overlap.ts";
import { column } from "./packed.ts";

/** A queue's id is its place here. */
export const QUEUE_IDS = [...QUEUE_NAMES, "host", "external", "foreign"] as const;
export const GRAPHICS = QUEUE_IDS.indexOf("graphics");
export const HOST = QUEUE_IDS.indexOf("host");
/** The device's queues and the host. */
export const QUEUE_COUNT = HOST + 1;

export function isOutsideQueue(queue: number): boolean {
  return queue > HOST;
}

export interface Queues {
  readonly ofPass: Int32Array;
  /** By queue id. The host and the outside each count as a family. */
  readonly family: readonly number[];
  /** Whether the passes are on more than one. */
  readonly several: boolean;
  /** The same, not counting the host. */
  readonly overlap: boolean;
  readonly warnings: readonly Warning[];
}

/** A queue that the device lacks stands for graphics. */
export function queueId(name: (typeof QUEUE_IDS)[number], device: Device): number {
  const id = QUEUE_IDS.indexOf(name);
  return id >= HOST || device.queues[name as QueueName] ? id : GRAPHICS;
}

export function assignQueues(graph: ResolvedGraph, dependencies: Dependencies, device: Device): Queues {
  const ofPass = column(graph.passes.length);
  const warnings: Warning[] = [];
  const offers = new Map<number, number>();
  for (const index of dependencies.order) {
    const pass = graph.passes[index];
    const asked = pass.queue === "auto" ? pass.kind.defaultQueue : pass.queue;
    if (asked === "host") ofPass[index] = HOST;
    else if (!canRun(pass, asked, device)) ofPass[index] = fallBack(pass, asked, device, warnings);
    else if (asked !== "graphics") ofPass[index] = QUEUE_IDS.indexOf(asked);
    if (pass.queue === "auto" && ofPass[index] === GRAPHICS && pass.kind.name !== "graphics") {
      const other = (["transfer", "compute"] as const).find((name) => canRun(pass, name, device));
      if (other) offers.set(index, QUEUE_IDS.indexOf(other));
    }
  }
  if (offers.size > 0) {
    for (const pass of passesWorthMoving(graph, dependencies, ofPass, offers, device))
      ofPass[pass] = offers.get(pass) as number;
  }
  for (const resource of graph.resources) if (resource.handover) refuseUnableOwner(resource, resource.handover, device);
  let inUse = 0;
  for (const pass of dependencies.order) inUse |= 1 << ofPass[pass];
  const family = QUEUE_IDS.map((name, id) => device.queues[name as QueueName]?.family ?? -id - 1);
  return {
    ofPass,
    family,
    several: splitBits(inUse).length > 1,
    overlap: splitBits(inUse & ~(1 << HOST)).length > 1,
    warnings,
  };
}

/** An outside use is not ours to move, so it cannot fall back as a pass does. */
function refuseUnableOwner({ name }: ResolvedResource, handover: Handover, device: Device): void {
  for (const side of ["final", "initial"] as const) {
    const { queue, stages, usage } = handover[side];
    const { capabilities } = plannedQueue(queue as QueueName, device);
    if (stageNames(stages).every((stage) => queueSupportsStage(capabilities, stage))) continue;
    const reason = `its owner uses it as ${quote(usage?.name)} on the ${queue} queue, and the device ${quote(device.name)} has no such queue.`;
    throw new InputError("graph", ["resources", name, side], reason);
  }
}

function canRun(pass: ResolvedPass, name: QueueName, device: Device): boolean {
  const queue = device.queues[name];
  return queue !== undefined && unmetNeed(pass, queue) === undefined;
}

function fallBack(pass: ResolvedPass, asked: QueueName, device: Device, warnings: Warning[]): number {
  const able = QUEUE_NAMES.find((name) => canRun(pass, name, device));
  if (!able) {
    const reason = `pass ${quote(pass.name)} is ${pass.kind.name} work, which no queue of the device ${quote(device.name)} can do.`;
    throw new InputError("graph", ["passes", pass.index, "kind"], reason);
  }
  if (asked !== pass.kind.defaultQueue) {
    const queue = device.queues[asked];
    const cause = queue
      ? `the ${asked} queue cannot do ${unmetNeed(pass, queue)?.work}`
      : `the device has no ${asked} queue`;
    const message = `Pass ${quote(pass.name)} runs on the ${able} queue, because ${cause}.`;
    warnings.push({ code: "queue-fallback", message, path: ["passes", pass.index, "queue"] });
  }
  return QUEUE_IDS.indexOf(able);
}
