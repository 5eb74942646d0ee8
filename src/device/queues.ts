import type { Device, QueueName } from "./types.ts";

/** A graph or a plan may name a queue that the device lacks. The graphics queue then stands in. */
export function standIn(queue: QueueName, { queues }: Device): QueueName {
  return queues[queue] ? queue : "graphics";
}

/** The family of a queue, or of its stand-in. */
export function plannedFamily(queue: QueueName, { queues }: Device): number {
  return (queues[queue] ?? queues.graphics).family;
}
