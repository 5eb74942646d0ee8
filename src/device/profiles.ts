import { CACHE_PATHS, type Hardware } from "./hardware.ts";
import type { Costs, Device, Features, Limits } from "./types.ts";

const SEPARATE_FAMILIES: Device["queues"] = {
  graphics: { family: 0, capabilities: ["GRAPHICS", "COMPUTE", "TRANSFER"] },
  compute: { family: 1, capabilities: ["COMPUTE", "TRANSFER"] },
  transfer: { family: 2, capabilities: ["TRANSFER"] },
  "video-decode": { family: 3, capabilities: ["VIDEO_DECODE_KHR"] },
  "video-encode": { family: 4, capabilities: ["VIDEO_ENCODE_KHR"] },
};

const VULKAN_1_3: Features = {
  separateDepthStencilLayouts: true,
  maintenance7: false,
  maintenance8: false,
  maintenance9: false,
  optimalImageTransfers: false,
  dynamicRenderingLocalRead: false,
  attachmentFeedbackLoopLayout: true,
  unifiedImageLayouts: false,
  unifiedImageLayoutsVideo: false,
  lazilyAllocatedMemory: false,
};

const LIMITS: Limits = {
  bufferImageGranularity: 1024,
  imageAlignment: 65536,
  bufferAlignment: 256,
  maxColorAttachments: 8,
};

const COSTS: Costs = {
  bytesPerMicrosecond: 200_000,
  passMicroseconds: 5,
  semaphoreMicroseconds: 20,
  asyncOverlap: 0.5,
  splitMicroseconds: null,
};

/** No real GPU: the least forgiving one that Vulkan allows. */
const STRICT: Hardware = {
  tiled: false,
  strict: true,
  pipeline: { waits: "per-stage", geometryShare: 0.25, drainMicroseconds: 2 },
  caches: {
    private: "per-access",
    l2Clients: CACHE_PATHS,
    l2Bytes: 4 << 20,
    ranged: true,
    flushMicroseconds: 1,
    invalidateMicroseconds: 0.5,
    l2Microseconds: 8,
  },
  compression: {
    fastClear: "attachments",
    dcc: "shader-reads",
    msaa: "shader-reads",
    hiZ: "shader-reads",
    trafficShare: 0.6,
    clearedShare: 0.25,
  },
};

const GCN1: Hardware = {
  ...STRICT,
  strict: false,
  pipeline: { ...STRICT.pipeline, waits: "top-of-pipe" },
  caches: { ...STRICT.caches, private: "per-path", l2Clients: ["shader", "constant", "transfer"], l2Bytes: 768 << 10 },
  compression: { ...STRICT.compression, dcc: "none", hiZ: "attachments" },
};

const GCN3: Hardware = { ...GCN1, caches: { ...GCN1.caches, l2Bytes: 2 << 20 }, compression: STRICT.compression };

const GCN5: Hardware = {
  ...GCN3,
  caches: {
    ...GCN3.caches,
    l2Clients: ["color", "depth", "shader", "constant", "command", "transfer"],
    l2Bytes: 4 << 20,
    ranged: false,
  },
};

const RDNA: Hardware = {
  ...GCN5,
  pipeline: { ...STRICT.pipeline, waits: "per-unit" },
  compression: { ...GCN5.compression, dcc: "shader-writes" },
};

const TILER: Hardware = {
  ...RDNA,
  tiled: true,
  caches: { ...RDNA.caches, l2Bytes: 1 << 20 },
  compression: { ...STRICT.compression, fastClear: "none", msaa: "none", hiZ: "none" },
};

const EVERYWHERE = "shader-writes";
const UNIFIED: Hardware = {
  ...STRICT,
  compression: { ...STRICT.compression, fastClear: EVERYWHERE, dcc: EVERYWHERE, msaa: EVERYWHERE, hiZ: EVERYWHERE },
};

const generic: Device = {
  version: 1,
  name: "generic",
  description: "Vulkan 1.3 with separate graphics, compute, transfer and video families",
  queues: SEPARATE_FAMILIES,
  features: VULKAN_1_3,
  limits: LIMITS,
  costs: COSTS,
  hardware: STRICT,
};

export const PROFILES: readonly Device[] = [
  generic,
  {
    ...generic,
    name: "single-queue",
    description: "One queue does everything",
    queues: {
      graphics: {
        family: 0,
        capabilities: ["GRAPHICS", "COMPUTE", "TRANSFER", "VIDEO_DECODE_KHR", "VIDEO_ENCODE_KHR"],
      },
    },
  },
  {
    ...generic,
    name: "gcn1",
    description: "Waits only at the top of the pipe; ROPs and textures meet in memory; no DCC",
    features: { ...VULKAN_1_3, separateDepthStencilLayouts: false },
    hardware: GCN1,
  },
  {
    ...generic,
    name: "gcn3",
    description: "DCC that shaders can read and not write",
    hardware: GCN3,
  },
  {
    ...generic,
    name: "gcn5",
    description: "ROPs and textures share L2",
    costs: { ...COSTS, splitMicroseconds: 20 },
    hardware: GCN5,
  },
  {
    ...generic,
    name: "rdna",
    description: "Shared L2, DCC that shaders can write, fine waits, maintenance7 and 8",
    features: { ...VULKAN_1_3, maintenance7: true, maintenance8: true },
    costs: { ...COSTS, splitMicroseconds: 20 },
    hardware: RDNA,
  },
  {
    ...generic,
    name: "tiler",
    description: "A tile-based GPU with local read, and two queues of one family",
    queues: { ...SEPARATE_FAMILIES, compute: SEPARATE_FAMILIES.graphics, transfer: undefined },
    features: { ...VULKAN_1_3, dynamicRenderingLocalRead: true, lazilyAllocatedMemory: true },
    limits: { ...LIMITS, bufferImageGranularity: 4096, imageAlignment: 4096 },
    costs: { ...COSTS, bytesPerMicrosecond: 40_000 },
    hardware: TILER,
  },
  {
    ...generic,
    name: "unified",
    description: "Vulkan 1.4 with unified image layouts and maintenance7, 8 and 9",
    features: {
      ...VULKAN_1_3,
      maintenance7: true,
      maintenance8: true,
      maintenance9: true,
      optimalImageTransfers: true,
      dynamicRenderingLocalRead: true,
      unifiedImageLayouts: true,
    },
    costs: { ...COSTS, splitMicroseconds: 20 },
    hardware: UNIFIED,
  },
];
