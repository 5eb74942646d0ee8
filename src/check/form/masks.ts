// Which stages a queue has, and which accesses a stage makes.
import type { Path } from "../../input/input-error.ts";
import type { AccessName } from "../../vulkan/accesses.ts";
import { queueSupportsStage, type StageName } from "../../vulkan/stages.ts";
import { ACCESS_STAGES, STAGE_EXPANSIONS } from "../../vulkan/sync.generated.ts";
import type { Lane } from "../model/program.ts";
import type { Side } from "../model/scopes.ts";
import type { Report } from "../problems.ts";

export function checkStages(stages: readonly StageName[], lane: Lane, path: Path, vuid: string, report: Report): void {
  for (const stage of stages) {
    if (!lane.queue || queueSupportsStage(lane.queue.capabilities, stage)) continue;
    const fix = "A mask reaches only its own queue. Wait for another queue with a semaphore.";
    report({ code: "stage-unsupported", text: `the ${lane.name} queue has no ${stage} stage.`, vuid, fix, path });
  }
}

// biome-ignore format: a table reads best in rows
const ACCESS_RULES: Partial<Record<AccessName, string>> = {
  INDIRECT_COMMAND_READ: "03900", INDEX_READ: "03901", VERTEX_ATTRIBUTE_READ: "03902", INPUT_ATTACHMENT_READ: "03903",
  UNIFORM_READ: "03904", SHADER_SAMPLED_READ: "03905", SHADER_STORAGE_READ: "03906", SHADER_STORAGE_WRITE: "03907",
  SHADER_READ: "07454", SHADER_WRITE: "03909", COLOR_ATTACHMENT_READ: "03910", COLOR_ATTACHMENT_WRITE: "03911",
  DEPTH_STENCIL_ATTACHMENT_READ: "03912", DEPTH_STENCIL_ATTACHMENT_WRITE: "03913", TRANSFER_READ: "03914",
  TRANSFER_WRITE: "03915", HOST_READ: "03916", HOST_WRITE: "03917", FRAGMENT_DENSITY_MAP_READ_EXT: "03919",
  FRAGMENT_SHADING_RATE_ATTACHMENT_READ_KHR: "03923", ACCELERATION_STRUCTURE_READ_KHR: "03927",
  ACCELERATION_STRUCTURE_WRITE_KHR: "03928", VIDEO_DECODE_READ_KHR: "04858", VIDEO_DECODE_WRITE_KHR: "04859",
  VIDEO_ENCODE_READ_KHR: "04860", VIDEO_ENCODE_WRITE_KHR: "04861",
};

function isAmong(stage: string, makers: readonly string[]): boolean {
  if (stage === "ALL_COMMANDS") return makers[0] !== "HOST";
  return makers.includes(stage) || (STAGE_EXPANSIONS[stage]?.some((part) => isAmong(part, makers)) ?? false);
}

/** [synchronization-access-types-supported] */
export function anyMakes(stages: readonly StageName[], access: AccessName): boolean {
  const makers = ACCESS_STAGES[access];
  return !makers || stages.some((stage) => isAmong(stage, makers));
}

export function checkAccesses(
  stages: readonly StageName[],
  accesses: readonly AccessName[],
  side: Side,
  struct: string,
  path: Path,
  report: Report,
): void {
  for (const access of accesses) {
    if (anyMakes(stages, access)) continue;
    const makers = ACCESS_STAGES[access] ?? [];
    const rule = ACCESS_RULES[access];
    report({
      code: "access-unsupported",
      text: `no stage of the ${side}StageMask (${stages.join(", ") || "NONE"}) makes the access ${access}.`,
      vuid: rule && `VUID-${struct}-${side}AccessMask-${rule}`,
      fix: `Leave ${access} out, or name the stage that makes it, such as ${makers.at(makers.length < 3 ? -1 : 0)}.`,
      path: [...path, `${side}AccessMask`],
    });
  }
}
