import { type Device, QUEUE_NAMES, type QueueName } from "../../device/types.ts";
import type { Owner } from "../../plan/types.ts";
import { Holder } from "./program.ts";

/** The family that a plan's name stands for, if the device has that queue. */
export function holderOf(owner: Owner, device: Device): number | undefined {
  if (owner === "external") return Holder.EXTERNAL;
  return owner === "foreign" ? Holder.FOREIGN : device.queues[owner]?.family;
}

export function isOutsideHolder(holder: number): boolean {
  return holder === Holder.EXTERNAL || holder === Holder.FOREIGN;
}

export function familiesOf(queues: readonly QueueName[], device: Device): number[] {
  return [...new Set(queues.flatMap((queue) => device.queues[queue]?.family ?? []))];
}

export function describeHolder(holder: number, device: Device): string {
  if (holder === Holder.RELEASED) return "no family, after a release";
  if (isOutsideHolder(holder)) return holder === Holder.EXTERNAL ? "the external family" : "the foreign family";
  return `the ${QUEUE_NAMES.find((queue) => device.queues[queue]?.family === holder)} family`;
}
