import type { QueueName } from "../device/types.ts";
import { type QueueCapability, Stage } from "../vulkan/stages.ts";
import type { PassKind } from "./words.ts";

export interface Kind {
  readonly name: PassKind;
  /** One bit, for sets of kinds. */
  readonly bit: number;
  /** The stages of a shader use that names none. */
  readonly defaultShaders: number;
  /** The stages that a shader use may name. */
  readonly shaders: number;
  /** Where its work happens when it declares no use. */
  readonly mainStage: number;
  readonly capability: QueueCapability | undefined;
  readonly defaultQueue: QueueName | "host";
}

let kindCount = 0;

function kind(
  name: PassKind,
  mainStage: number,
  capability: QueueCapability | undefined,
  defaultQueue: QueueName | "host",
  defaultShaders = 0,
  otherShaders = 0,
): Kind {
  const shaders = defaultShaders | otherShaders;
  return { name, bit: 1 << kindCount++, defaultShaders, shaders, mainStage, capability, defaultQueue };
}

const OPTIONAL_GRAPHICS_SHADERS =
  Stage.TESSELLATION_CONTROL_SHADER |
  Stage.TESSELLATION_EVALUATION_SHADER |
  Stage.GEOMETRY_SHADER |
  Stage.TASK_SHADER_EXT |
  Stage.MESH_SHADER_EXT;

const { VERTEX_SHADER, FRAGMENT_SHADER, COMPUTE_SHADER, RAY_TRACING_SHADER_KHR: RAY_SHADER } = Stage;

// biome-ignore format: a table reads best one row a line
export const KINDS: Readonly<Record<PassKind, Kind>> = {
  graphics: kind("graphics", FRAGMENT_SHADER, "GRAPHICS", "graphics", VERTEX_SHADER | FRAGMENT_SHADER, OPTIONAL_GRAPHICS_SHADERS),
  compute: kind("compute", COMPUTE_SHADER, "COMPUTE", "graphics", COMPUTE_SHADER),
  "ray-tracing": kind("ray-tracing", RAY_SHADER, "COMPUTE", "graphics", RAY_SHADER),
  "acceleration-build": kind("acceleration-build", Stage.ACCELERATION_STRUCTURE_BUILD_KHR, "COMPUTE", "graphics"),
  transfer: kind("transfer", Stage.COPY, "TRANSFER", "graphics"),
  "video-decode": kind("video-decode", Stage.VIDEO_DECODE_KHR, "VIDEO_DECODE_KHR", "video-decode"),
  "video-encode": kind("video-encode", Stage.VIDEO_ENCODE_KHR, "VIDEO_ENCODE_KHR", "video-encode"),
  host: kind("host", Stage.HOST, undefined, "host"),
};
