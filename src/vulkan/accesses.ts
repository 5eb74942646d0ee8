import type { VK_ACCESSES } from "./enums.generated.ts";
import { bitsOf, maskOf, namesIn, unionOver } from "./masks.ts";
import { expandStages } from "./stages.ts";
import { ACCESS_EXPANSIONS, ACCESS_STAGES } from "./sync.generated.ts";

/** Any VkAccessFlagBits2. */
export type AccessName = keyof typeof VK_ACCESSES;

/** The accesses that a pass can make. SHADER_READ is here because builds read their inputs with it alone. */
const CONCRETE = [
  "INDIRECT_COMMAND_READ",
  "INDEX_READ",
  "VERTEX_ATTRIBUTE_READ",
  "UNIFORM_READ",
  "INPUT_ATTACHMENT_READ",
  "SHADER_READ",
  "SHADER_SAMPLED_READ",
  "SHADER_STORAGE_READ",
  "SHADER_STORAGE_WRITE",
  "COLOR_ATTACHMENT_READ",
  "COLOR_ATTACHMENT_WRITE",
  "DEPTH_STENCIL_ATTACHMENT_READ",
  "DEPTH_STENCIL_ATTACHMENT_WRITE",
  "FRAGMENT_SHADING_RATE_ATTACHMENT_READ_KHR",
  "FRAGMENT_DENSITY_MAP_READ_EXT",
  "TRANSFER_READ",
  "TRANSFER_WRITE",
  "ACCELERATION_STRUCTURE_READ_KHR",
  "ACCELERATION_STRUCTURE_WRITE_KHR",
  "VIDEO_DECODE_READ_KHR",
  "VIDEO_DECODE_WRITE_KHR",
  "VIDEO_ENCODE_READ_KHR",
  "VIDEO_ENCODE_WRITE_KHR",
  "HOST_READ",
  "HOST_WRITE",
] as const satisfies readonly AccessName[];

export const Access = bitsOf(CONCRETE);

const accessesWith = (word: string): number =>
  maskOf(
    CONCRETE.filter((name) => name.includes(word)),
    Access,
  );
export const READ_ACCESSES = accessesWith("_READ");
export const WRITE_ACCESSES = accessesWith("_WRITE");

export function accessNames(mask: number): AccessName[] {
  return namesIn(mask, Access);
}

/** The concrete accesses that a name stands for. */
export function expandAccess(name: string): number {
  if (name === "MEMORY_READ") return READ_ACCESSES;
  if (name === "MEMORY_WRITE") return WRITE_ACCESSES;
  const own = Object.hasOwn(Access, name) ? Access[name as keyof typeof Access] : 0;
  return own | expandAccesses(ACCESS_EXPANSIONS[name] ?? []);
}

export function expandAccesses(names: readonly string[]): number {
  return names.reduce((mask, name) => mask | expandAccess(name), 0);
}

/** The concrete stages that can make an access [synchronization-access-types-supported]; all for MEMORY_*. */
function stagesOfAccess(name: AccessName): number {
  const makers = ACCESS_STAGES[name];
  return makers ? expandStages(makers) : -1;
}

const STAGES_BY_ACCESS = Int32Array.from(CONCRETE, stagesOfAccess);

/** The concrete stages that can make any of these accesses. */
export function stagesMaking(accesses: number): number {
  return unionOver(accesses, STAGES_BY_ACCESS);
}
