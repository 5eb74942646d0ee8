import type { Queue } from "../device/types.ts";
import { DEPTH_STENCIL } from "../vulkan/ranges.ts";
import { type QueueCapability, Stage } from "../vulkan/stages.ts";
import type { ResolvedPass } from "./model.ts";

interface QueueNeed {
  readonly capability: QueueCapability;
  /** The work that needs it, for messages: "a blit". */
  readonly work: string;
}

/** What a queue lacks to run a device pass, if anything. A legal stage does not make a legal command. */
export function unmetNeed(pass: ResolvedPass, queue: Queue): QueueNeed | undefined {
  const { capability, name } = pass.kind;
  if (capability && !queue.capabilities.includes(capability)) return { capability, work: `${name} work` };
  if (name !== "transfer" || queue.capabilities.includes("GRAPHICS")) return undefined;
  for (const { stages, resource } of pass.uses) {
    if (stages === Stage.BLIT) return { capability: "GRAPHICS", work: "a blit" };
    if (stages === Stage.RESOLVE) return { capability: "GRAPHICS", work: "a resolve" };
    // The graph does not say what it is copied to or from, and most pairings need graphics (VUID 07739, 10217, 12449).
    if (resource.whole.aspects & DEPTH_STENCIL) return { capability: "GRAPHICS", work: "a depth or stencil transfer" };
    if (stages === Stage.CLEAR && resource.format && !queue.capabilities.includes("COMPUTE")) {
      return { capability: "COMPUTE", work: "an image clear" };
    }
  }
  return undefined;
}
