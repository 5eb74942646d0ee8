import type { ResolvedResource } from "../graph/model.ts";
import type { Span, Subresources, Use } from "../graph/types.ts";
import { ASPECT_BITS, ASPECTS, type AspectWord } from "../graph/words.ts";
import { BYTE_STEP } from "./archetypes.ts";
import type { Dice, Draft } from "./dice.ts";

function randomSpan(dice: Dice, total: number): Span {
  const base = dice.between(0, total - 1);
  if (dice.chance(50)) return base;
  return dice.chance(25) ? { base } : { base, count: dice.between(1, total - base) };
}

export function randomAspect(dice: Dice, { whole }: ResolvedResource): AspectWord {
  return dice.pick(ASPECTS.words.filter((word) => whole.aspects & ASPECT_BITS[word]));
}

function hasSeveralAspects({ whole }: ResolvedResource): boolean {
  return (whole.aspects & (whole.aspects - 1)) !== 0;
}

export function randomSubresources(dice: Dice, image: ResolvedResource): Draft<Subresources> {
  const part: Draft<Subresources> = {};
  if (image.whole.mipCount > 1 && dice.chance(65)) part.mip = randomSpan(dice, image.whole.mipCount);
  if (image.whole.count > 1 && dice.chance(65)) part.layer = randomSpan(dice, image.whole.count);
  if (dice.chance(hasSeveralAspects(image) ? 55 : 2)) part.aspect = randomAspect(dice, image);
  return part;
}

export function randomBytes(dice: Dice, buffer: ResolvedResource): Use["bytes"] {
  const steps = Math.min(8, buffer.whole.count / BYTE_STEP);
  const step = buffer.whole.count / steps;
  const first = dice.between(0, steps - 1);
  const offset = first * step;
  return dice.chance(20) ? { offset } : { offset, size: dice.between(1, steps - first) * step };
}
