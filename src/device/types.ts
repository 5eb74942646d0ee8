// The device format, version 1. docs/devices.md says what each field means.
import type { QueueCapability } from "../vulkan/stages.ts";
import type { Hardware } from "./hardware.ts";

export const QUEUE_NAMES = ["graphics", "compute", "transfer", "video-decode", "video-encode"] as const;
export type QueueName = (typeof QUEUE_NAMES)[number];

export interface Device {
  readonly version: 1;
  readonly name: string;
  readonly description: string;
  /** Queues with the same `family` are queues of one family. */
  readonly queues: { readonly graphics: Queue } & { readonly [Name in QueueName]?: Queue };
  readonly features: Features;
  readonly limits: Limits;
  readonly costs: Costs;
  /** What the emulator models. The compiler and the checker never read it. */
  readonly hardware: Hardware;
}

export interface Queue {
  readonly family: number;
  readonly capabilities: readonly QueueCapability[];
}

export interface Features {
  readonly separateDepthStencilLayouts: boolean;
  /** Stands for its property separateDepthStencilAttachmentAccess. */
  readonly maintenance7: boolean;
  readonly maintenance8: boolean;
  readonly maintenance9: boolean;
  /** With maintenance9: every family is in every other's optimalImageTransferToQueueFamilies. */
  readonly optimalImageTransfers: boolean;
  readonly dynamicRenderingLocalRead: boolean;
  readonly attachmentFeedbackLoopLayout: boolean;
  readonly unifiedImageLayouts: boolean;
  readonly unifiedImageLayoutsVideo: boolean;
  readonly lazilyAllocatedMemory: boolean;
}

export interface Limits {
  readonly bufferImageGranularity: number;
  /** Estimates. Emitted code uses what the driver reports. */
  readonly imageAlignment: number;
  readonly bufferAlignment: number;
  readonly maxColorAttachments: number;
}

/** A model, not measurements: what the compiler weighs choices with, and the base of the emulator's clock. */
export interface Costs {
  /** How fast a pass with no `cost` gets through the bytes that it uses. */
  readonly bytesPerMicrosecond: number;
  /** The least that a pass takes. */
  readonly passMicroseconds: number;
  /** From a semaphore's signal to the start of the work that waits for it. */
  readonly semaphoreMicroseconds: number;
  /** The share of an async pass's time that hides behind other work, from 0 to 1. */
  readonly asyncOverlap: number;
  /** How much work must lie between an event's set and its wait for the split to pay. Null: it never does. */
  readonly splitMicroseconds: number | null;
}
