// What a run of the emulator found. docs/emulator.md says what each field means. It is plain JSON, but for `images`.
import type { QueueName } from "../device/types.ts";
import type { Default } from "../plan/types.ts";
import type { LayoutName } from "../vulkan/layouts.ts";

export interface Report {
  readonly device: string;
  readonly seed: number;
  readonly frames: number;
  /** Every read saw the reference data, and nothing deadlocked. */
  readonly ok: boolean;
  /** First faults first. Reads that are wrong only because an earlier one was come last. */
  readonly wrongReads: readonly WrongRead[];
  /** The waits that never end. What follows them does not run, and the times are zero. */
  readonly deadlocks: readonly Deadlock[];
  readonly time: Times;
  readonly counts: Counts;
  /** The layout transitions and ownership transfers of one frame, with what the hardware does for each. */
  readonly transitions: readonly Transition[];
  readonly memory: MemoryUse;
  /** The first frames on the modelled clock, for each queue that the plan uses. */
  readonly timeline: readonly Track[];
  /** With the option `images`: each image that the last frame wrote. */
  readonly images?: readonly Picture[];
}

/** `range` for an image, and `offset` and `size` for a buffer, as in a plan. */
export type Place = Pick<Default, "range" | "offset" | "size">;

export type Cause =
  | "not-yet-written"
  | "overwritten"
  | "not-flushed"
  | "stale-cache"
  | "write-order"
  | "compressed"
  | "stale-metadata"
  | "wrong-layout"
  | "discarded"
  | "aliased"
  | "not-owned"
  | "inherited";

export interface WrongRead extends Place {
  /** A pass, or a reader outside the graph: "(presentation)", "(initial use)", "(final use)" or "(end of frame)". */
  readonly pass: string;
  readonly resource: string;
  readonly frames: readonly number[];
  readonly cause: Cause;
  /** All of it as a sentence, with the names quoted and safe for a terminal. */
  readonly message: string;
}

export interface Deadlock {
  readonly queue: QueueName | "host";
  readonly frame: number;
  readonly message: string;
}

/** Modelled microseconds for each frame in the steady state. They do not depend on the seed. */
export interface Times {
  /** Says that these are a model and not a measurement. Show it wherever they are shown. */
  readonly note: string;
  readonly frameMicroseconds: number;
  /** The part of the frame in which no pass runs on any queue. */
  readonly stallMicroseconds: number;
  /** The part that each queue spends in passes. */
  readonly busyMicroseconds: Readonly<Partial<Record<QueueName | "host", number>>>;
}

/** For each frame in the steady state. */
export interface Counts {
  /** Of private caches: one for each path that a barrier command names. */
  readonly flushes: number;
  readonly invalidations: number;
  /** Barrier commands that write back or invalidate L2, because a path meets the others only in memory. */
  readonly l2Flushes: number;
  readonly decompressions: number;
  readonly fastClears: number;
  readonly fastClearEliminations: number;
  readonly resummarizations: number;
  readonly tileLoadBytes: number;
  readonly tileStoreBytes: number;
  /** All traffic to and from memory: passes, clears, transitions and tiles. */
  readonly bytesMoved: number;
}

export type Scheme = "fastClear" | "dcc" | "msaa" | "hiZ";

export type TransitionWork = "initialization" | "decompression" | "fast-clear-elimination" | "resummarization";

export interface Transition extends Place {
  readonly resource: string;
  readonly queue: QueueName | "host";
  /** Set for each half of an ownership transfer. */
  readonly half?: "release" | "acquire";
  readonly oldLayout: LayoutName;
  readonly newLayout: LayoutName;
  /** The effective hardware layouts: the schemes in force on each side. */
  readonly from: readonly Scheme[];
  readonly to: readonly Scheme[];
  /** Empty for a no-op. */
  readonly work: readonly TransitionWork[];
  readonly bytes: number;
}

export interface MemoryUse {
  /** The heaps, and each copy of a resource with memory of its own, meta-surfaces included. Not imports or swapchains. */
  readonly peakBytes: number;
  readonly images: readonly ImageMemory[];
}

export interface ImageMemory {
  readonly resource: string;
  readonly planeBytes: number;
  readonly metadataBytes: Readonly<Partial<Record<Scheme, number>>>;
}

export interface Track {
  readonly queue: QueueName | "host";
  /** By start. Spans overlap, because the units of a queue work at once. */
  readonly spans: readonly Span[];
}

/** `sync` is the barriers and semaphores. The others run one thing at a time. */
export type Unit = "geometry" | "pixel" | "compute" | "copy" | "video" | "host" | "sync";

export interface Span {
  /** A graphics pass has two spans: `geometry` and `pixel`. */
  readonly kind: "pass" | "load" | "store" | "barrier" | "transition" | "semaphore";
  readonly unit: Unit;
  /** The pass, the resource of a transition, the semaphore, or for a barrier its event or "barrier". */
  readonly name: string;
  readonly frame: number;
  /** An index into the plan's `submissions`, and into its `commands` (missing for a semaphore). */
  readonly submission: number;
  readonly command?: number;
  /** Modelled microseconds from the start of the first frame. */
  readonly start: number;
  readonly end: number;
}

/** Mip 0 and layer 0 of an image, at the emulator's reduced resolution. */
export interface Picture {
  readonly resource: string;
  readonly width: number;
  readonly height: number;
  /** Eight bits a channel, row by row. */
  readonly rgba: Uint8Array;
}
