import { QUEUE_NAMES } from "../device/types.ts";
import { Vocabulary } from "../input/vocabulary.ts";
import { Aspect } from "../vulkan/ranges.ts";
import { Stage } from "../vulkan/stages.ts";

type WordOf<V> = V extends Vocabulary<infer Word> ? Word : never;

const keysOf = <Key extends string>(table: Record<Key, unknown>): Key[] => Object.keys(table) as Key[];

export const SHADER_STAGE_BITS = {
  vertex: Stage.VERTEX_SHADER,
  "tessellation-control": Stage.TESSELLATION_CONTROL_SHADER,
  "tessellation-evaluation": Stage.TESSELLATION_EVALUATION_SHADER,
  geometry: Stage.GEOMETRY_SHADER,
  task: Stage.TASK_SHADER_EXT,
  mesh: Stage.MESH_SHADER_EXT,
  fragment: Stage.FRAGMENT_SHADER,
  compute: Stage.COMPUTE_SHADER,
  "ray-tracing": Stage.RAY_TRACING_SHADER_KHR,
};

export const ASPECT_BITS = {
  color: Aspect.COLOR,
  depth: Aspect.DEPTH,
  stencil: Aspect.STENCIL,
  plane0: Aspect.PLANE_0,
  plane1: Aspect.PLANE_1,
  plane2: Aspect.PLANE_2,
};

export const RESOURCE_TYPES = new Vocabulary("resource type", ["image", "buffer", "acceleration-structure"] as const);
export const LIFETIMES = new Vocabulary("lifetime", ["transient", "persistent", "imported", "swapchain"] as const);
export const SHARINGS = new Vocabulary(
  "sharing mode",
  ["auto", "exclusive", "concurrent"] as const,
  /^VK_SHARING_MODE_/,
);
export const TILINGS = new Vocabulary("tiling", ["optimal", "linear"] as const, /^VK_IMAGE_TILING_/);
export const LOADS = new Vocabulary("load", ["load", "clear", "dont-care"] as const, /^VK_ATTACHMENT_LOAD_OP_/);
export const SHADER_STAGES = new Vocabulary("shader stage", keysOf(SHADER_STAGE_BITS), /^VK_SHADER_STAGE_/);
export const ASPECTS = new Vocabulary("aspect", keysOf(ASPECT_BITS), /^VK_IMAGE_ASPECT_/, {
  PLANE_0: "plane0",
  PLANE_1: "plane1",
  PLANE_2: "plane2",
});
export const QUEUES = new Vocabulary("queue", QUEUE_NAMES);
export const PASS_QUEUES = new Vocabulary("queue", [...QUEUE_NAMES, "auto"] as const);
export const OUTSIDE_QUEUES = new Vocabulary("queue", [...QUEUE_NAMES, "external", "foreign"] as const);
export const PASS_KINDS = new Vocabulary("pass kind", [
  "graphics",
  "compute",
  "ray-tracing",
  "acceleration-build",
  "transfer",
  "video-decode",
  "video-encode",
  "host",
] as const);

export type ResourceType = WordOf<typeof RESOURCE_TYPES>;
export type Lifetime = WordOf<typeof LIFETIMES>;
export type Sharing = WordOf<typeof SHARINGS>;
export type LoadWord = WordOf<typeof LOADS>;
export type ShaderStage = WordOf<typeof SHADER_STAGES>;
export type AspectWord = WordOf<typeof ASPECTS>;
export type PassKind = WordOf<typeof PASS_KINDS>;
