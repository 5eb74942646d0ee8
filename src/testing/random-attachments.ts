// The attachments of a random graphics pass, and the reads of them that a pass can make.
import type { ResolvedUse } from "../graph/model.ts";
import { KINDS } from "../graph/pass-kinds.ts";
import type { Use } from "../graph/types.ts";
import { USAGES, type Usage } from "../graph/usages.ts";
import { DEPTH_STENCIL } from "../vulkan/ranges.ts";
import type { Dice, Draft } from "./dice.ts";
import { fillsFramebuffer } from "./framebuffer.ts";
import type { GrowingPass } from "./growing-pass.ts";
import type { RandomResource } from "./random-resources.ts";
import { randomUse } from "./random-uses.ts";

/** The same subresources, with nothing said of how they are used. */
function subresourcesOf({ resource, mip, layer, aspect }: Use, as: Use["as"]): Draft<Use> {
  const named = Object.entries({ mip, layer, aspect }).filter(([, value]) => value !== undefined);
  return { resource, as, ...Object.fromEntries(named) };
}

/** Offers an attachment at the mip and with as many layers as suit those that the pass has. */
export function offerAttachment(dice: Dice, pass: GrowingPass, { resolved }: RandomResource, usage: Usage): void {
  const declared = randomUse(dice, resolved, usage, KINDS.graphics);
  const first = pass.uses.find((use) => fillsFramebuffer(use.usage));
  if (first && !fitTo(dice, first, declared, resolved)) return;
  if (!pass.offer(declared) || !usage.attachment || resolved.whole.aspects !== DEPTH_STENCIL) return;
  if (!declared.aspect || !dice.chance(60)) return;
  const as = dice.pick(["depth-stencil-attachment", "depth-stencil-read"] as const);
  const other = { ...subresourcesOf(declared, as), aspect: declared.aspect === "depth" ? "stencil" : "depth" } as const;
  pass.offer(as === "depth-stencil-attachment" && dice.chance(50) ? { ...other, load: "clear" } : other);
}

function fitTo(dice: Dice, model: ResolvedUse, use: Draft<Use>, { width, whole }: ResolvedUse["resource"]): boolean {
  const mip = Math.log2(width / (model.resource.width >> model.range.baseMip));
  const { count } = model.range;
  if (!(mip >= 0 && mip < whole.mipCount) || count > whole.count) return false;
  delete use.mip;
  delete use.layer;
  if (mip > 0) use.mip = mip;
  const base = dice.between(0, whole.count - count);
  if (count < whole.count) use.layer = count === 1 ? base : { base, count };
  return true;
}

/** Goes on drawing to what `previous` drew to, or reads it in place: what a tiler can merge into one scope. */
export function continueFrom(dice: Dice, pass: GrowingPass, previous: GrowingPass): void {
  previous.uses.forEach(({ usage, range }, position) => {
    if (!usage.attachment || usage.replaces || dice.chance(10)) return;
    const declared = previous.declaredUses[position];
    const stopsWriting = range.aspects & DEPTH_STENCIL && dice.chance(35);
    const use = subresourcesOf(declared, stopsWriting ? "depth-stencil-read" : usage.name);
    if (dice.chance(35, "input-attachments")) use.as = "input-attachment";
    else if (dice.chance(30)) use.load = "load";
    pass.offer(use);
  });
}

export function addResolves(dice: Dice, pass: GrowingPass, resources: readonly RandomResource[]): void {
  for (const [position, source] of [...pass.uses.entries()]) {
    if (!source.usage.attachment || source.resource.samples === 1 || !dice.chance(60)) continue;
    const { resolved } = dice.pick(
      resources.filter(({ resolved }) => resolved.format === source.resource.format && resolved.samples === 1),
    );
    const use: Draft<Use> = { resource: resolved.name, as: "resolve-attachment" };
    const { aspect } = pass.declaredUses[position];
    if (aspect) use.aspect = aspect;
    if (dice.chance(30)) use.resolves = source.resource.name;
    if (!resolved.linear && fitTo(dice, source, use, resolved)) pass.offer(use);
  }
}

/** Feedback loops, local reads, and sampling of a depth buffer that is bound. */
export function addReadsOfAttachments(dice: Dice, pass: GrowingPass): void {
  for (const [position, { usage }] of [...pass.uses.entries()]) {
    if (!usage.attachment || !dice.chance(usage === USAGES["depth-stencil-read"] ? 40 : 20)) continue;
    const use = subresourcesOf(
      pass.declaredUses[position],
      dice.chance(35, "input-attachments") ? "input-attachment" : "sampled",
    );
    if (use.aspect === "stencil" && dice.chance(50)) use.aspect = "depth";
    pass.offer(use);
  }
}
