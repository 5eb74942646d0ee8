import type { ResolvedResource } from "../graph/model.ts";
import { KINDS, type Kind } from "../graph/pass-kinds.ts";
import type { Use } from "../graph/types.ts";
import type { Usage } from "../graph/usages.ts";
import { SHADER_STAGE_BITS, SHADER_STAGES, type ShaderStage } from "../graph/words.ts";
import type { Choice, Dice, Draft } from "./dice.ts";
import { randomAspect, randomBytes, randomSubresources } from "./random-ranges.ts";

const GRAPHICS_SHADERS: readonly Choice<ShaderStage>[] = [
  [10, "fragment"],
  [5, "vertex"],
  [1, "tessellation-control", "tessellation"],
  [1, "tessellation-evaluation", "tessellation"],
  [1, "geometry", "geometry"],
  [1, "task", "mesh"],
  [2, "mesh", "mesh"],
];

/** A use that is valid by itself. Its pass may still turn it down. */
export function randomUse(dice: Dice, resource: ResolvedResource, usage: Usage, kind: Kind): Draft<Use> {
  const use: Draft<Use> = { resource: resource.name, as: usage.name };
  const storage = usage.name.startsWith("storage-");
  if (usage.stages === 0 && dice.chance(kind === KINDS.graphics ? 80 : 15)) use.stages = randomStages(dice, kind);

  if (resource.format) {
    Object.assign(use, randomSubresources(dice, resource));
    if ((usage.oneMip || storage) && typeof use.mip === "object") use.mip = use.mip.base;
    if (resource.format.planes.length > 0 && storage) use.aspect ??= randomAspect(dice, resource);
    if (kind.name.startsWith("video-")) delete use.aspect;
  } else if (resource.type === "buffer") {
    if (dice.chance(55, "byte-ranges")) use.bytes = randomBytes(dice, resource);
    if (storage && dice.chance(15, "texel-buffers")) use.texel = true;
  }

  if (storage && dice.chance(30, "coherent")) use.coherent = true;
  if (!usage.writes && resource.history > 0 && dice.chance(60)) use.frame = -dice.between(1, resource.history);
  if (usage.attachment && !usage.replaces && dice.chance(usage.writes ? 60 : 10)) {
    use.load = usage.writes ? dice.pick(["clear", "clear", "dont-care", "load", "load"]) : "load";
  } else if (usage.reads !== "always" && dice.chance(usage.attachment ? 10 : 35)) use.discard = true;
  return use;
}

function randomStages(dice: Dice, kind: Kind): ShaderStage[] {
  if (kind !== KINDS.graphics) return SHADER_STAGES.words.filter((word) => SHADER_STAGE_BITS[word] & kind.shaders);
  return [...new Set(Array.from({ length: dice.pick([1, 1, 1, 2, 3]) }, () => dice.weighted(GRAPHICS_SHADERS)))];
}
