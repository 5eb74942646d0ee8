// What the emulator models of a GPU. Every number is a modelling constant, not a measurement: see docs/devices.md.

/** Where later work can be held back: before it starts, at each unit of the pipeline, or at each stage. */
export const WAIT_POINTS = ["top-of-pipe", "per-unit", "per-stage"] as const;

/** One private cache for each path, or one for each stage and access, which is as weak as Vulkan allows. */
export const PRIVATE_CACHES = ["per-path", "per-access"] as const;

/** The ways to memory. `transfer` is a copy on a graphics or compute queue, and `dma` one on a transfer-only queue. */
export const CACHE_PATHS = ["color", "depth", "shader", "constant", "command", "transfer", "dma", "video"] as const;
export type CachePath = (typeof CACHE_PATHS)[number];

/** Who understands a compression scheme. Each word includes the ones before it. */
export const REACHES = ["none", "attachments", "shader-reads", "shader-writes"] as const;
type Reach = (typeof REACHES)[number];

export interface Hardware {
  /** Attachments live on chip during a rendering scope, and reach memory only by load and store operations. */
  readonly tiled: boolean;
  /**
   * It takes every liberty that Vulkan gives: each layout has its own arrangement of texels, one family cannot read
   * what another owns, and a semaphore serves only the stages that it names.
   */
  readonly strict: boolean;
  readonly pipeline: Pipeline;
  readonly caches: Caches;
  readonly compression: Compression;
}

interface Pipeline {
  readonly waits: (typeof WAIT_POINTS)[number];
  /** The share of a graphics pass's time that is spent before rasterization. */
  readonly geometryShare: number;
  /** From the end of some work until a barrier knows of it. */
  readonly drainMicroseconds: number;
}

interface Caches {
  readonly private: (typeof PRIVATE_CACHES)[number];
  /** The paths that go through L2. The others, and the host, go straight to memory. */
  readonly l2Clients: readonly CachePath[];
  readonly l2Bytes: number;
  /** A buffer or image barrier touches only its range. Otherwise it acts as a global one. */
  readonly ranged: boolean;
  readonly flushMicroseconds: number;
  readonly invalidateMicroseconds: number;
  /** To write back or invalidate the whole of L2. */
  readonly l2Microseconds: number;
}

interface Compression {
  readonly fastClear: Reach;
  /** Delta colour compression, for single-sampled colour attachments. */
  readonly dcc: Reach;
  /** The compression of multisampled attachments. */
  readonly msaa: Reach;
  readonly hiZ: Reach;
  /** The share of its bytes that an access still moves with DCC, MSAA compression or Hi-Z. */
  readonly trafficShare: number;
  /** The share of a cleared attachment that nothing draws over, which a fast-clear elimination must write. */
  readonly clearedShare: number;
}
