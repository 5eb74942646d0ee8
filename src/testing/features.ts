/** What a random graph may hold beyond colour images, buffers, and graphics, compute and transfer passes. */
// biome-ignore format: one line a topic
export const GRAPH_FEATURES = [
  "queues", "auto-queue", "when", "after", "keep", "cost",
  "mips", "layers", "byte-ranges", "repeated-uses", "coherent", "texel-buffers",
  "depth", "stencil", "msaa", "cube", "1d", "3d", "compressed", "multi-planar", "linear",
  "history", "pins", "sharing", "preinitialized", "zero-initialized",
  "imports", "external", "foreign", "swapchain", "several-swapchains", "shared-present",
  "feedback", "input-attachments", "shading-rate", "density-map",
  "tessellation", "geometry", "mesh", "ray-tracing", "video", "host",
] as const;

export type GraphFeature = (typeof GRAPH_FEATURES)[number];

/** Features that cannot be had without another. */
export const PREREQUISITES: Partial<Record<GraphFeature, readonly GraphFeature[]>> = {
  "auto-queue": ["queues"],
  stencil: ["depth"],
  cube: ["layers"],
  preinitialized: ["linear"],
  external: ["imports"],
  foreign: ["imports"],
  "several-swapchains": ["swapchain"],
  "shared-present": ["swapchain"],
  feedback: ["repeated-uses"],
  video: ["queues", "multi-planar"],
};
