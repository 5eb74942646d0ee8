// How each feature shows in a graph's own data, written apart from the generator.
import { resolveGraph } from "../../src/graph/resolve.ts";
import type { Graph, ImageResource, OutsideUse, Pass, Resource, Use } from "../../src/graph/types.ts";
import type { GraphFeature } from "../../src/testing/index.ts";
import { overlaps } from "../../src/vulkan/ranges.ts";

export type Sign = (graph: Graph) => boolean;

export const resource =
  (has: (resource: Resource) => unknown): Sign =>
  (graph) =>
    Object.values(graph.resources).some(has);
export const image = (has: (image: ImageResource) => unknown): Sign => resource((r) => r.type === "image" && has(r));
export const pass =
  (has: (pass: Pass) => unknown): Sign =>
  (graph) =>
    graph.passes.some(has);
export const use = (has: (use: Use) => unknown): Sign => pass(({ uses }) => uses?.some(has));
export const outside = (has: (use: OutsideUse) => unknown): Sign =>
  resource(({ initial, final }) => (initial && has(initial)) || (final && has(final)));

const any =
  (...signs: Sign[]): Sign =>
  (graph) =>
    signs.some((sign) => sign(graph));
const usedAs = (pattern: RegExp) =>
  any(
    use(({ as }) => pattern.test(as)),
    outside(({ as }) => pattern.test(as ?? "")),
  );
const stage = (pattern: RegExp) => use(({ stages }) => stages?.some((name) => pattern.test(name)));
const elsewhere = (queue = "graphics") => !["graphics", "external", "foreign"].includes(queue);

// biome-ignore format: a table reads best one row a line
export const FEATURE_SIGNS: Record<GraphFeature, Sign> = {
  queues: any(pass(({ queue, kind }) => elsewhere(queue) || kind.startsWith("video")), outside(({ queue }) => elsewhere(queue)), image(({ presentQueue }) => elsewhere(presentQueue))),
  "auto-queue": pass(({ queue }) => queue === "auto"),
  when: pass(({ when }) => when),
  after: pass(({ after }) => after),
  keep: pass(({ keep }) => keep),
  cost: pass(({ cost }) => cost !== undefined),
  mips: image(({ mips }) => mips),
  layers: image(({ layers }) => layers),
  "byte-ranges": use(({ bytes }) => bytes),
  "repeated-uses": (graph) => resolveGraph(graph).uses.some((a) => a.pass.uses.some((b) => a !== b && a.resource === b.resource && a.age === b.age && overlaps(a.range, b.range))),
  coherent: use(({ coherent }) => coherent),
  "texel-buffers": (graph) => use(({ texel, as, resource }) => texel || (as === "sampled" && graph.resources[resource].type === "buffer"))(graph),
  depth: image(({ format }) => format.startsWith("D")),
  stencil: image(({ format }) => format.includes("S8")),
  msaa: any(image(({ samples }) => samples), usedAs(/^resolve/)),
  cube: image(({ cube }) => cube),
  "1d": image(({ size }) => size.length === 1),
  "3d": image(({ size }) => size.length === 3),
  compressed: image(({ format }) => format.endsWith("BLOCK")),
  "multi-planar": image(({ format }) => format.includes("PLANE")),
  linear: image(({ tiling }) => tiling === "linear"),
  history: resource(({ history }) => history),
  pins: image(({ defaultLayout }) => defaultLayout),
  sharing: resource(({ sharing }) => sharing),
  preinitialized: image(({ initialLayout }) => initialLayout === "PREINITIALIZED"),
  "zero-initialized": image(({ initialLayout }) => initialLayout === "ZERO_INITIALIZED_EXT"),
  imports: resource(({ lifetime }) => lifetime === "imported"),
  external: outside(({ queue }) => queue === "external"),
  foreign: outside(({ queue }) => queue === "foreign"),
  swapchain: resource(({ lifetime }) => lifetime === "swapchain"),
  "several-swapchains": ({ resources }) => Object.values(resources).filter(({ lifetime }) => lifetime === "swapchain").length > 1,
  "shared-present": image(({ sharedPresent }) => sharedPresent),
  feedback: use(({ feedback }) => feedback),
  "input-attachments": usedAs(/input-attachment/),
  "shading-rate": usedAs(/shading-rate/),
  "density-map": usedAs(/density-map/),
  tessellation: stage(/tessellation/),
  geometry: stage(/geometry/),
  mesh: stage(/task|mesh/),
  "ray-tracing": any(usedAs(/trace|build/), pass(({ kind }) => kind === "ray-tracing" || kind === "acceleration-build")),
  video: any(usedAs(/code-|quantization/), pass(({ kind }) => kind.startsWith("video"))),
  host: any(usedAs(/host/), pass(({ kind }) => kind === "host")),
};
