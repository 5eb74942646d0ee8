// Figures, ranges and resources in words.
import type { ResolvedResource } from "../../graph/model.ts";
import { partWords } from "../../plan/part-words.ts";
import type { Range } from "../../vulkan/ranges.ts";

export function count(amount: number, one: string, many = `${one}s`): string {
  return `${amount} ${amount === 1 ? one : many}`;
}

export function timeWords(microseconds: number): string {
  return microseconds < 1000 ? `${Number(microseconds.toFixed(1))} µs` : `${(microseconds / 1000).toFixed(2)} ms`;
}

export function sizeWords(bytes: number): string {
  const units = ["B", "KiB", "MiB", "GiB", "TiB"];
  const power = Math.max(
    0,
    units.findLastIndex((_, index) => bytes >= 1024 ** index),
  );
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${units[power]}`;
}

export function maskWords(names: readonly string[]): string {
  return names.join(" | ") || "NONE";
}

/** Which part of a resource, to follow its name. Empty for the whole. */
export function rangeWords(resource: ResolvedResource, range: Range): string {
  const part = partWords(resource, range);
  return part && ` [${part}]`;
}

/** Which copy of a resource with history, to follow its name. */
export function copyWords(age: number): string {
  return age > 0 ? ` [frame −${age}]` : "";
}

/** "persistent image, D32_SFLOAT, 2048×2048, 4 layers". */
export function resourceWords(resource: ResolvedResource): string {
  const { lifetime, type, format, width, height, depth, dimensions, whole, samples, history } = resource;
  const facts = [`${lifetime} ${type.replace("-", " ")}`];
  if (format) facts.push(format.name, [width, height, depth].slice(0, dimensions).join("×"));
  else facts.push(sizeWords(whole.count));
  if (whole.mipCount > 1) facts.push(count(whole.mipCount, "mip"));
  if (format && whole.count > 1) facts.push(count(whole.count, "layer"));
  if (samples > 1) facts.push(count(samples, "sample"));
  if (history > 0) facts.push(`${count(history, "frame")} of history`);
  return facts.join(", ");
}
