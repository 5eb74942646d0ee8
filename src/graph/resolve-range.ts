import { quote } from "../input/input-error.ts";
import type { Format } from "../vulkan/formats.ts";
import { type Range, rangeOf } from "../vulkan/ranges.ts";
import {
  type Fields,
  fail,
  failType,
  isFields,
  readCount,
  readFields,
  readInteger,
  readWord,
  within,
} from "./fields.ts";
import { ASPECT_BITS, ASPECTS } from "./words.ts";

interface Run {
  readonly first: number;
  readonly count: number;
}

/** Reads `mip`, `layer` and `aspect`. What they leave out is taken from `fallback`. */
export function readSubresources(fields: Fields, format: Format, whole: Range, fallback: Range): Range {
  const { mip, layer, aspect } = fields;
  const mips = mip === undefined ? undefined : readSpan(mip, "mip", whole.mipCount);
  const layers = layer === undefined ? undefined : readSpan(layer, "layer", whole.count);
  return rangeOf(
    aspect === undefined ? whole.aspects : readAspect(aspect, format),
    mips?.first ?? 0,
    mips?.count ?? fallback.mipCount,
    layers?.first ?? 0,
    layers?.count ?? fallback.count,
  );
}

export function readBytes(bytes: unknown, whole: Range): Range {
  const { first, count } = readRun(bytes, "bytes", "offset", "size", whole.count);
  return rangeOf(whole.aspects, 0, 1, first, count);
}

function readAspect(value: unknown, format: Format): number {
  const word = readWord(value, "aspect", ASPECTS);
  if (word === "color" && format.planes.length > 0) return format.aspects;
  if (format.aspects & ASPECT_BITS[word]) return ASPECT_BITS[word];
  return fail(
    ["aspect"],
    `${format.name} has no ${quote(word)} aspect.`,
    "VUID-VkImageViewCreateInfo-subresourceRange-09594",
  );
}

function readSpan(value: unknown, key: "mip" | "layer", total: number): Run {
  if (isFields(value)) return readRun(value, key, "base", "count", total);
  if (typeof value !== "number") failType([key], "a number or { base, count }", value);
  return inside({ first: readInteger(value, key, 0), count: 1 }, key, total);
}

function readRun(value: unknown, key: RunKey, firstKey: string, countKey: string, total: number): Run {
  const fields = readFields(value, [key], [firstKey, countKey]);
  let run: Run;
  try {
    const first = fields[firstKey] === undefined ? 0 : readInteger(fields[firstKey], firstKey, 0);
    const count =
      fields[countKey] === undefined
        ? Math.max(1, total - first)
        : readCount(fields[countKey], countKey, RUNS[key].empty);
    run = { first, count };
  } catch (error) {
    throw within(error, [key]);
  }
  return inside(run, key, total);
}

type RunKey = keyof typeof RUNS;

/** The VUIDs that a bad run breaks. */
const RUNS = {
  mip: {
    noun: "mip",
    empty: "VUID-VkImageSubresourceRange-levelCount-01720",
    startsOutside: "VUID-VkImageViewCreateInfo-subresourceRange-01478",
    endsOutside: "VUID-VkImageViewCreateInfo-subresourceRange-01718",
  },
  layer: {
    noun: "layer",
    empty: "VUID-VkImageSubresourceRange-layerCount-01721",
    startsOutside: "VUID-VkImageViewCreateInfo-image-06724",
    endsOutside: "VUID-VkImageViewCreateInfo-subresourceRange-06725",
  },
  bytes: {
    noun: "byte",
    empty: "VUID-VkBufferMemoryBarrier2-size-01188",
    startsOutside: "VUID-VkBufferMemoryBarrier2-offset-01187",
    endsOutside: "VUID-VkBufferMemoryBarrier2-size-01189",
  },
} as const;

function inside(run: Run, key: RunKey, total: number): Run {
  if (run.first + run.count <= total) return run;
  const { noun, startsOutside, endsOutside } = RUNS[key];
  const last = run.first + run.count - 1;
  const reason = `${noun} ${last} is past the end: the resource's last ${noun} is ${total - 1}.`;
  return fail([key], reason, run.first >= total ? startsOutside : endsOutside);
}
