import type { Device } from "../device/types.ts";
import { type Format, findFormat } from "../vulkan/formats.ts";
import type { Range } from "../vulkan/ranges.ts";
import type { ResolvedPass, ResolvedResource } from "./model.ts";

function bytesPerBlock(format: Format): number {
  if (format.planes.length === 0) return format.blockBytes;
  return format.planes.reduce(
    (sum, plane) => sum + (findFormat(plane.compatible)?.blockBytes ?? 0) / (plane.widthDivisor * plane.heightDivisor),
    0,
  );
}

/** The tightly packed size of a range, all aspects included. */
export function bytesIn(resource: ResolvedResource, range: Range): number {
  const { format, width, height, depth } = resource;
  if (!format) return range.count;
  let blocks = 0;
  for (let mip = range.baseMip; mip < range.baseMip + range.mipCount; mip++) {
    const columns = Math.ceil((width >> mip || 1) / format.blockWidth);
    const rows = Math.ceil((height >> mip || 1) / format.blockHeight);
    blocks += columns * rows * (depth >> mip || 1);
  }
  return Math.ceil(blocks * bytesPerBlock(format)) * range.count * resource.samples;
}

export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}

export function alignmentOf(resource: ResolvedResource, device: Device): number {
  return resource.format ? device.limits.imageAlignment : device.limits.bufferAlignment;
}

/** An estimate of VkMemoryRequirements.size for one copy. */
export function memorySize(resource: ResolvedResource, device: Device): number {
  return alignUp(bytesIn(resource, resource.whole), alignmentOf(resource, device));
}

/** A pass's `cost`, or else a guess from the bytes that it uses. */
export function passMicroseconds(pass: ResolvedPass, { costs }: Device): number {
  if (pass.cost !== undefined) return pass.cost;
  const bytes = pass.uses.reduce((sum, use) => sum + bytesIn(use.resource, use.range), 0);
  return costs.passMicroseconds + bytes / costs.bytesPerMicrosecond;
}
