// Occlusion culling against the previous frame's depth, whose mips are a hierarchical-Z chain.
import { defineGraph, use } from "passgraph";

const MIPS = 6;

export default defineGraph("hi-z", (g) => {
  const size = [1920, 1080] as const;
  const depth = g.image("depth", { format: "D32_SFLOAT", size, mips: MIPS, lifetime: "persistent" });
  const screen = g.image("screen", { format: "B8G8R8A8_SRGB", size, lifetime: "swapchain" });
  const bounds = g.buffer("bounds", { size: 1 << 20, lifetime: "persistent" });
  const draws = g.buffer("draws", { size: 1 << 20 });

  // No pass has written these mips yet in this frame, so they hold the last frame's chain.
  g.compute("cull", { cost: 120 }, [use.sampled(depth.mips(1)), use.storageRead(bounds), use.storageWrite(draws)]);

  g.graphics("opaque", { cost: 2500 }, [
    use.indirect(draws),
    use.depthStencilAttachment(depth.mip(0), "clear"),
    use.colorAttachment(screen, "clear"),
  ]);

  // Few devices allow storage on a depth format, so the plan carries a warning.
  for (let mip = 1; mip < MIPS; mip++) {
    g.compute(`reduce to mip ${mip}`, { cost: Math.ceil(320 / 4 ** mip) }, [
      use.sampled(depth.mip(mip - 1)),
      use.storageWrite(depth.mip(mip), { discard: true }),
    ]);
  }

  // It only tests depth, so it can run beside the first reduction.
  g.graphics("particles", { cost: 400 }, [use.depthStencilRead(depth.mip(0)), use.colorAttachment(screen)]);

  // It writes depth, so it follows the first reduction, and can run beside the others.
  g.graphics("first-person model", { cost: 200 }, [
    use.depthStencilAttachment(depth.mip(0)),
    use.colorAttachment(screen),
  ]);
});
