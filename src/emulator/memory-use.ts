import type { Device } from "../device/types.ts";
import { bytesIn, memorySize } from "../graph/estimates.ts";
import { ImageUsage } from "../vulkan/flags.ts";
import { namesIn } from "../vulkan/masks.ts";
import { metadataBytes, Schemes } from "./compression.ts";
import type { ImageMemory, MemoryUse } from "./report.ts";
import type { Allocation, Storage } from "./storage.ts";

export function memoryUseOf({ allocations }: Storage, device: Device): MemoryUse {
  const used = [...allocations.values()].filter(({ inPlan }) => inPlan);
  const heaps = new Map<number, number>();
  let peakBytes = 0;
  for (const { resource, planned, usage, schemes } of used) {
    const { lifetime, format, history, whole } = resource;
    const staysOnChip = device.features.lazilyAllocatedMemory && format && usage & ImageUsage.TRANSIENT_ATTACHMENT;
    if (lifetime === "imported" || lifetime === "swapchain" || staysOnChip) continue;
    const { memory } = planned;
    if (memory) heaps.set(memory.heap, Math.max(heaps.get(memory.heap) ?? 0, memory.offset + memory.size));
    else peakBytes += (memorySize(resource, device) + metadataBytes(resource, whole, schemes)) * (history + 1);
  }
  for (const size of heaps.values()) peakBytes += size;
  return { peakBytes, images: used.filter(({ resource }) => resource.format).map(imageMemoryOf) };
}

function imageMemoryOf({ resource, schemes }: Allocation): ImageMemory {
  const sizes = namesIn(schemes, Schemes).map((name) => [name, metadataBytes(resource, resource.whole, Schemes[name])]);
  return {
    resource: resource.name,
    planeBytes: bytesIn(resource, resource.whole),
    metadataBytes: Object.fromEntries(sizes),
  };
}
