import type { ResolvedResource } from "../graph/model.ts";
import { KINDS } from "../graph/pass-kinds.ts";
import { resolveResource } from "../graph/resolve-resource.ts";
import type { ImageResource, OutsideUse, PinnedLayout, Resource } from "../graph/types.ts";
import { USAGES, type UsageName } from "../graph/usages.ts";
import type { Lifetime } from "../graph/words.ts";
import type { LayoutName } from "../vulkan/layouts.ts";
import { DEPTH_STENCIL } from "../vulkan/ranges.ts";
import { ARCHETYPES, type Archetype, COLOR, DEPTH, SCREEN } from "./archetypes.ts";
import type { Choice, Dice, Draft } from "./dice.ts";
import { randomSubresources } from "./random-ranges.ts";

export interface RandomResource {
  readonly declared: Resource;
  readonly resolved: ResolvedResource;
  readonly usages: readonly Choice<UsageName>[];
}

const LIFETIMES: readonly Choice<Lifetime>[] = [
  [5, "transient"],
  [4, "persistent"],
  [3, "imported", "imports"],
];

const OUTSIDE_OWNERS: readonly Choice<OutsideUse["queue"]>[] = [
  [6, undefined],
  [1, "graphics"],
  [2, "compute", "queues"],
  [2, "transfer", "queues"],
  [1, "external", "external"],
  [1, "foreign", "foreign"],
];

export function randomResources(dice: Dice, count: number): RandomResource[] {
  const side = dice.pick([64, 64, 128, 256]);
  const resources: RandomResource[] = [];
  const add = ({ stem, usages: all }: Archetype, declared: Draft<Resource>): void => {
    const name = `${stem}${resources.length}`;
    const usages = dice.offered(all);
    // With nothing that outlives the frame, every pass would be culled.
    if (resources.length === 0 && dice.chance(85)) declared.lifetime = dice.weighted(LIFETIMES.slice(1));
    addLifetime(dice, declared, usages);
    if (declared.type === "image") addLayouts(dice, declared, usages);
    resources.push({ declared, usages, resolved: resolveResource(name, resources.length, declared) });
  };
  while (resources.length < count) {
    const archetype = dice.weighted(ARCHETYPES);
    const shape = archetype.shape(dice, side);
    if (shape.type === "image" && shape.samples) {
      const { samples: _, ...resolveTarget } = shape;
      add(shape.format.startsWith("D") ? DEPTH : COLOR, resolveTarget);
    }
    add(archetype, shape);
  }
  if (dice.chance(50, "swapchain")) {
    add(SCREEN, SCREEN.shape(dice, side));
    if (dice.chance(25, "several-swapchains")) add(SCREEN, SCREEN.shape(dice, side));
  }
  return resources;
}

function addLifetime(dice: Dice, resource: Draft<Resource>, usages: RandomResource["usages"]): void {
  const lifetime = resource.lifetime ?? dice.weighted(LIFETIMES);
  if (lifetime !== "transient") resource.lifetime = lifetime;
  if (dice.chance(20, "sharing")) resource.sharing = dice.pick(["exclusive", "exclusive", "concurrent", "auto"]);
  if (lifetime === "persistent" && dice.chance(25, "history")) resource.history = dice.pick([1, 1, 2]);
  if (lifetime === "imported") {
    if (dice.chance(70)) resource.initial = randomOutsideUse(dice, resource, usages, true);
    if (dice.chance(60)) resource.final = randomOutsideUse(dice, resource, usages, false);
  }
  if (lifetime === "swapchain" && resource.type === "image") {
    if (dice.chance(30, "queues")) resource.presentQueue = dice.pick(["graphics", "compute", "compute", "transfer"]);
    if (dice.chance(15, "shared-present")) resource.sharedPresent = true;
  }
}

function randomOutsideUse(
  dice: Dice,
  resource: Resource,
  usages: RandomResource["usages"],
  first: boolean,
): OutsideUse {
  const outside: Draft<OutsideUse> = {};
  const queue = dice.weighted(OUTSIDE_OWNERS);
  if (queue) outside.queue = queue;
  const usage = USAGES[dice.weighted(usages)];
  const anywhere = usage.name.startsWith("copy-") && !(resource.type === "image" && resource.format.startsWith("D"));
  const able = queue === "compute" ? anywhere || usage.kinds & KINDS.compute.bit : queue !== "transfer" || anywhere;
  const video = usage.kinds & (KINDS["video-decode"].bit | KINDS["video-encode"].bit);
  if (able && !(video && queue) && dice.chance(80)) outside.as = usage.name;
  if (outside.as && usage.stages === 0 && queue !== "compute" && dice.chance(60)) {
    outside.stages = [dice.pick(["vertex", "fragment", "compute"])];
  }
  if (resource.type !== "image") return outside;
  if (first && dice.chance(12)) outside.layout = "UNDEFINED";
  else if (dice.chance(outside.as ? 10 : 60)) outside.layout = outside.as ? "GENERAL" : usage.layout;
  return outside;
}

function addLayouts(dice: Dice, image: Draft<ImageResource>, usages: RandomResource["usages"]): void {
  if (image.lifetime === "persistent") {
    if (image.tiling === "linear" && dice.chance(50, "preinitialized")) image.initialLayout = "PREINITIALIZED";
    else if (dice.chance(8, "zero-initialized")) image.initialLayout = "ZERO_INITIALIZED_EXT";
  }
  if (image.lifetime === "swapchain" || image.initial || image.final) return;
  if (!dice.chance(image.lifetime ? 25 : 4, "pins")) return;
  const resolved = resolveResource("", 0, image);
  const layout = (): LayoutName => {
    const optimal = USAGES[dice.weighted(usages)].layout as LayoutName;
    if (!dice.chance(20)) return optimal;
    const readOnly =
      resolved.whole.aspects & DEPTH_STENCIL ? "DEPTH_STENCIL_READ_ONLY_OPTIMAL" : "SHADER_READ_ONLY_OPTIMAL";
    if (optimal === readOnly) return "READ_ONLY_OPTIMAL";
    return optimal.endsWith("ATTACHMENT_OPTIMAL") ? "ATTACHMENT_OPTIMAL" : "GENERAL";
  };
  const pin = (): PinnedLayout => {
    const part = randomSubresources(dice, resolved);
    if (image.lifetime === "imported" && part.aspect?.startsWith("plane")) delete part.aspect;
    return { ...part, layout: layout() };
  };
  image.defaultLayout = dice.chance(50) ? layout() : Array.from({ length: dice.between(1, 2) }, pin);
}
