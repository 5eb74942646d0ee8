// Temporal anti-aliasing, with effects that the player can switch off in any frame under the same plan.
import { defineGraph, use } from "passgraph";

const { colorAttachment, depthStencilAttachment, sampled, storageReadWrite, storageWrite } = use;

export default defineGraph("taa", (g) => {
  const size = [1920, 1080] as const;
  const scene = g.image("scene", { format: "R16G16B16A16_SFLOAT", size });
  const motion = g.image("motion", { format: "R16G16_SFLOAT", size });
  const depth = g.image("depth", { format: "D32_SFLOAT", size });
  const reflections = g.image("reflections", { format: "R16G16B16A16_SFLOAT", size: [960, 540] });
  const resolved = g.image("resolved", { format: "R16G16B16A16_SFLOAT", size, history: 1 });
  const screen = g.image("screen", { format: "B8G8R8A8_SRGB", size, lifetime: "swapchain" });

  g.graphics("scene", { cost: 3000 }, [
    colorAttachment(scene, "clear"),
    colorAttachment(motion, "clear"),
    depthStencilAttachment(depth, "clear"),
  ]);

  // These two share a flag, so the second never finds `reflections` unwritten.
  g.compute("trace reflections", { when: "reflections", cost: 700 }, [
    sampled(depth),
    sampled(resolved.previous()),
    storageWrite(reflections),
  ]);
  g.compute("add reflections", { when: "reflections", cost: 120 }, [sampled(reflections), storageReadWrite(scene)]);

  g.compute("resolve", { cost: 350 }, [
    sampled(scene),
    sampled(motion),
    sampled(depth),
    sampled(resolved.previous()),
    storageWrite(resolved, { discard: true }),
  ]);

  g.graphics("tone map", { cost: 200 }, [sampled(resolved, "fragment"), colorAttachment(screen, "dont-care")]);
  g.graphics("overlay", { when: "overlay", cost: 80 }, [colorAttachment(screen, "load")]);
});
