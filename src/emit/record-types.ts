// What `record` hands to an engine. Field names and numbers are Vulkan's; 64-bit masks are bigints.
import type { QueueName } from "../device/types.ts";

/** The structures are reused in every frame. Read them during the call, and do not change them. */
export interface Recorder {
  /** The real family index of each queue. Default: those of the plan's device. */
  readonly families?: Readonly<Partial<Record<QueueName, number>>>;
  /** False leaves out the execution-only memory barriers that are there for the validation layer. */
  readonly restate?: boolean;
  /** Begin a command buffer. For the host, wait on `submission.waits` here. */
  beginSubmission(submission: RecordedSubmission): void;
  /** vkQueueSubmit2. */
  endSubmission(submission: RecordedSubmission): void;
  pass(pass: RecordedPass): void;
  pipelineBarrier(dependency: RecordedDependency): void;
  /** The three below are needed only for a plan with events. Events are numbered from 0. */
  setEvent?(event: number, dependency: RecordedDependency): void;
  waitEvents?(events: readonly number[], dependencies: readonly RecordedDependency[]): void;
  resetEvent?(event: number, stageMask: bigint): void;
}

export interface RecordedSubmission {
  readonly queue: QueueName | "host";
  readonly waits: readonly RecordedSemaphore[];
  readonly signals: readonly RecordedSemaphore[];
}

export interface RecordedSemaphore {
  readonly kind: "timeline" | "acquire" | "present";
  /** The timeline's queue, or the swapchain's name. */
  readonly owner: string;
  /** Absolute, for a timeline that was created at 0. */
  readonly value: number;
  readonly stageMask: bigint;
}

export interface RecordedPass {
  readonly name: string;
  /** It draws in the previous pass's rendering scope. */
  readonly continuesRendering: boolean;
  /** The next pass draws in this one's rendering scope, so do not end it. */
  readonly keepsRendering: boolean;
  /** Parallel to the graph's uses. */
  readonly uses: readonly RecordedUse[];
}

/** A field is undefined where it does not apply. */
export interface RecordedUse {
  readonly layout: number | undefined;
  readonly viewType: number | undefined;
  readonly loadOp: number | undefined;
  readonly storeOp: number | undefined;
}

/** VkDependencyInfo. */
export interface RecordedDependency {
  readonly dependencyFlags: number;
  readonly memoryBarriers: readonly RecordedMemoryBarrier[];
  readonly bufferMemoryBarriers: readonly RecordedBufferBarrier[];
  readonly imageMemoryBarriers: readonly RecordedImageBarrier[];
}

export interface RecordedMemoryBarrier {
  readonly srcStageMask: bigint;
  readonly srcAccessMask: bigint;
  readonly dstStageMask: bigint;
  readonly dstAccessMask: bigint;
}

interface RecordedResourceBarrier extends RecordedMemoryBarrier {
  readonly resource: string;
  /** With history: in frame f it means the copy (f - age) mod (history + 1). */
  readonly age: number;
  readonly srcQueueFamilyIndex: number;
  readonly dstQueueFamilyIndex: number;
}

export interface RecordedBufferBarrier extends RecordedResourceBarrier {
  readonly offset: number;
  readonly size: number;
}

export interface RecordedImageBarrier extends RecordedResourceBarrier {
  readonly oldLayout: number;
  readonly newLayout: number;
  readonly subresourceRange: {
    readonly aspectMask: number;
    readonly baseMipLevel: number;
    readonly levelCount: number;
    readonly baseArrayLayer: number;
    readonly layerCount: number;
  };
}
