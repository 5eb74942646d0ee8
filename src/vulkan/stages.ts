import type { VK_STAGES } from "./enums.generated.ts";
import { bitIndex, bitsOf, namesIn, unionOver } from "./masks.ts";
import { STAGE_EXPANSIONS, STAGE_ORDERS, STAGE_QUEUES } from "./sync.generated.ts";

/** Any VkPipelineStageFlagBits2. */
export type StageName = keyof typeof VK_STAGES;

/** The stages that stand only for themselves and that a pass can run or a chain can cross, earliest first. */
const CONCRETE = [
  "DRAW_INDIRECT",
  "INDEX_INPUT",
  "VERTEX_ATTRIBUTE_INPUT",
  "VERTEX_SHADER",
  "TESSELLATION_CONTROL_SHADER",
  "TESSELLATION_EVALUATION_SHADER",
  "GEOMETRY_SHADER",
  "TRANSFORM_FEEDBACK_EXT",
  "TASK_SHADER_EXT",
  "MESH_SHADER_EXT",
  "FRAGMENT_SHADING_RATE_ATTACHMENT_KHR",
  "FRAGMENT_DENSITY_PROCESS_EXT",
  "EARLY_FRAGMENT_TESTS",
  "FRAGMENT_SHADER",
  "LATE_FRAGMENT_TESTS",
  "COLOR_ATTACHMENT_OUTPUT",
  "COMPUTE_SHADER",
  "RAY_TRACING_SHADER_KHR",
  "ACCELERATION_STRUCTURE_BUILD_KHR",
  "ACCELERATION_STRUCTURE_COPY_KHR",
  "COPY",
  "BLIT",
  "RESOLVE",
  "CLEAR",
  "VIDEO_DECODE_KHR",
  "VIDEO_ENCODE_KHR",
  "CONDITIONAL_RENDERING_EXT",
  "HOST",
] as const satisfies readonly StageName[];

export const Stage = bitsOf(CONCRETE);

/** What ALL_COMMANDS stands for. HOST is no command, so it must be named (VUID 03916). */
export const DEVICE_STAGES = Stage.HOST - 1;

/** Stages whose dependencies may be by region [synchronization-framebuffer-regions]. */
export const FRAMEBUFFER_STAGES =
  Stage.EARLY_FRAGMENT_TESTS | Stage.FRAGMENT_SHADER | Stage.LATE_FRAGMENT_TESTS | Stage.COLOR_ATTACHMENT_OUTPUT;

export function stageNames(mask: number): StageName[] {
  return namesIn(mask, Stage);
}

/**
 * The concrete stages that a name stands for. TOP_OF_PIPE and BOTTOM_OF_PIPE give none here,
 * because their meaning depends on the side of the barrier.
 */
export function expandStage(name: string): number {
  if (name === "ALL_COMMANDS") return DEVICE_STAGES;
  if (Object.hasOwn(Stage, name)) return Stage[name as keyof typeof Stage];
  return expandStages(STAGE_EXPANSIONS[name] ?? []);
}

export function expandStages(names: readonly string[]): number {
  return names.reduce((mask, name) => mask | expandStage(name), 0);
}

const EARLIER = Int32Array.from(CONCRETE, (name) => Stage[name]);
const LATER = EARLIER.slice();
for (const order of STAGE_ORDERS) {
  const bits = order.map(expandStage).filter((bit) => bit !== 0);
  bits.forEach((bit, position) => {
    for (const later of bits.slice(position + 1)) {
      LATER[bitIndex(bit)] |= later;
      EARLIER[bitIndex(later)] |= bit;
    }
  });
}

/** A source mask's execution scope: its stages and the logically earlier ones. */
export function withEarlierStages(mask: number): number {
  return unionOver(mask, EARLIER);
}

/** A destination mask's execution scope: its stages and the logically later ones. */
export function withLaterStages(mask: number): number {
  return unionOver(mask, LATER);
}

export const QUEUE_CAPABILITIES = ["GRAPHICS", "COMPUTE", "TRANSFER", "VIDEO_DECODE_KHR", "VIDEO_ENCODE_KHR"] as const;
export type QueueCapability = (typeof QUEUE_CAPABILITIES)[number];

/** Whether a barrier or semaphore on such a queue may name the stage [synchronization-pipeline-stages-supported]. */
export function queueSupportsStage(capabilities: readonly QueueCapability[], stage: StageName): boolean {
  return STAGE_QUEUES[stage]?.some((needed) => capabilities.includes(needed as QueueCapability)) ?? true;
}
