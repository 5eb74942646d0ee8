// Which way each access takes to memory.
import type { CachePath } from "../device/hardware.ts";
import type { Queue } from "../device/types.ts";
import { Access, stagesMaking } from "../vulkan/accesses.ts";
import { maskOf } from "../vulkan/masks.ts";
import type { QueueCapability } from "../vulkan/stages.ts";

export interface Path {
  readonly name: CachePath | "host";
  readonly accesses: number;
  /** A queue has the path if it has one of these. */
  readonly needs: readonly QueueCapability[] | undefined;
  /** All of its accesses pass through one cache in order. Shader cores have a cache each. */
  readonly inOrder: boolean;
}

function path(name: Path["name"], needs: Path["needs"], accesses: (keyof typeof Access)[], inOrder = false): Path {
  return { name, needs, accesses: maskOf(accesses, Access), inOrder };
}

const SHADING = ["GRAPHICS", "COMPUTE"] as const;

// An access takes the first path that fits its queue.
// biome-ignore format: a table reads best one row a line
const PATHS: readonly Path[] = [
  path("color", ["GRAPHICS"], ["COLOR_ATTACHMENT_READ", "COLOR_ATTACHMENT_WRITE"], true),
  path("depth", ["GRAPHICS"], ["DEPTH_STENCIL_ATTACHMENT_READ", "DEPTH_STENCIL_ATTACHMENT_WRITE", "FRAGMENT_SHADING_RATE_ATTACHMENT_READ_KHR", "FRAGMENT_DENSITY_MAP_READ_EXT"], true),
  path("shader", SHADING, ["SHADER_READ", "SHADER_SAMPLED_READ", "SHADER_STORAGE_READ", "SHADER_STORAGE_WRITE", "INPUT_ATTACHMENT_READ", "VERTEX_ATTRIBUTE_READ", "ACCELERATION_STRUCTURE_READ_KHR", "ACCELERATION_STRUCTURE_WRITE_KHR"]),
  path("constant", SHADING, ["UNIFORM_READ"]),
  path("command", SHADING, ["INDIRECT_COMMAND_READ", "INDEX_READ"]),
  path("transfer", SHADING, ["TRANSFER_READ", "TRANSFER_WRITE"]),
  path("dma", ["TRANSFER"], ["TRANSFER_READ", "TRANSFER_WRITE"], true),
  path("video", ["VIDEO_DECODE_KHR", "VIDEO_ENCODE_KHR"], ["VIDEO_DECODE_READ_KHR", "VIDEO_DECODE_WRITE_KHR", "VIDEO_ENCODE_READ_KHR", "VIDEO_ENCODE_WRITE_KHR"], true),
  path("host", undefined, ["HOST_READ", "HOST_WRITE"]),
];

/** The paths that a stage mask and an access mask name together, on one queue. */
export function pathsOf(queue: Queue | undefined, stages: number, accesses: number): Path[] {
  let unclaimed = accesses;
  return PATHS.filter(({ needs, accesses: own }) => {
    if (needs && !needs.some((capability) => queue?.capabilities.includes(capability))) return false;
    const named = unclaimed & own;
    unclaimed &= ~own;
    return (stagesMaking(named) & stages) !== 0;
  });
}

/** A plan may put a pass on a queue that has no such unit. It runs all the same. */
export function pathOf(queue: Queue | undefined, access: number): Path {
  return pathsOf(queue, -1, access)[0] ?? (PATHS.find(({ accesses }) => accesses & access) as Path);
}
