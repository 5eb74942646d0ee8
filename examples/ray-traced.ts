// Ray-traced lighting over a rasterized G-buffer. Skinning and the builds run on the compute queue meanwhile.
import { defineGraph, use } from "passgraph";

const MiB = 1 << 20;

export default defineGraph("ray-traced", (g) => {
  const size = [1920, 1080] as const;
  const restPose = g.buffer("restPose", { size: 8 * MiB, lifetime: "persistent" });
  const instances = g.buffer("instances", { size: MiB, lifetime: "persistent" });
  const skinned = g.buffer("skinned", { size: 8 * MiB });
  const scratch = g.buffer("scratch", { size: 16 * MiB });
  const level = g.accelerationStructure("level", { size: 64 * MiB, lifetime: "persistent" });
  const characters = g.accelerationStructure("characters", { size: 12 * MiB, lifetime: "persistent" });
  const world = g.accelerationStructure("world", { size: 2 * MiB });
  const surfaces = g.image("surfaces", { format: "R32G32B32A32_UINT", size });
  const depth = g.image("depth", { format: "D32_SFLOAT", size });
  const noisy = g.image("noisy", { format: "R16G16B16A16_SFLOAT", size });
  const accumulated = g.image("accumulated", { format: "R16G16B16A16_SFLOAT", size, lifetime: "persistent" });
  const screen = g.image("screen", { format: "B8G8R8A8_SRGB", size, lifetime: "swapchain" });

  g.compute("skin", { queue: "compute", cost: 150 }, [use.storageRead(restPose), use.storageWrite(skinned)]);

  g.accelerationBuild("refit characters", { queue: "compute", cost: 500 }, [
    use.buildInput(skinned),
    use.buildSrc(characters),
    use.buildDst(characters),
    use.buildScratch(scratch.bytes(0, 12 * MiB)),
  ]);

  g.accelerationBuild("build world", { queue: "compute", cost: 300 }, [
    use.buildInput(instances),
    use.buildSrc(level),
    use.buildSrc(characters),
    use.buildDst(world, { discard: true }),
    use.buildScratch(scratch.bytes(12 * MiB)),
  ]);

  g.graphics("g-buffer", { cost: 1600 }, [
    use.vertex(skinned),
    use.colorAttachment(surfaces, "dont-care"),
    use.depthStencilAttachment(depth, "clear"),
  ]);

  // A ray reads the bottom-level structures too, so they are declared beside the top one.
  g.rayTracing("trace", { cost: 4000 }, [
    ...[world, level, characters].map((structure) => use.trace(structure)),
    use.sampled(surfaces),
    use.sampled(depth),
    use.storageWrite(noisy),
  ]);

  g.graphics("accumulate", { cost: 250 }, [use.sampled(noisy, "fragment"), use.colorAttachment(accumulated, "load")]);
  g.graphics("tone map", { cost: 200 }, [
    use.sampled(accumulated, "fragment"),
    use.colorAttachment(screen, "dont-care"),
  ]);
});
