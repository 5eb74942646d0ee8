import type { ResolvedResource } from "../graph/model.ts";
import { ASPECT_BITS } from "../graph/words.ts";
import { namesIn } from "../vulkan/masks.ts";
import type { Range } from "../vulkan/ranges.ts";

/** How a range differs from the whole resource: "depth, mips 1–3". Empty when it does not. */
export function partWords({ format, whole }: ResolvedResource, range: Range): string {
  const span = (noun: string, first: number, length: number): string =>
    length === 1 ? `${noun} ${first}` : `${noun}s ${first}–${first + length - 1}`;
  const parts: string[] = [];
  if (range.aspects !== whole.aspects) parts.push(namesIn(range.aspects, ASPECT_BITS).join(" and "));
  if (range.mipCount !== whole.mipCount) parts.push(span("mip", range.baseMip, range.mipCount));
  if (range.count !== whole.count) parts.push(span(format ? "layer" : "byte", range.start, range.count));
  return parts.join(", ");
}
