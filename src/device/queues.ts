import type { Device, QueueName } from "./types.ts";

/** A graph or a plan may name a queue that the device lacks. The graphics queue then stands in. */
export function standIn(queue: QueueName, { queues }: Device): QueueName {
  return queues[queue] ? queue : "graphics";
}

/** A queue of the device, or its stand-in. */
export function plannedQueue(queue: QueueName, { queues }: Device): Device["queues"]["graphics"] {
  return queues[queue] ?? queues.graphics;
}

export function plannedFamily(queue: QueueName, device: Device): number {
  return plannedQueue(queue, device).family;
}
