// Never run: builder.test.ts has the compiler check it. Each marked line must fail, and no other.
import { defineGraph, use } from "../../src/graph/builder/index.ts";
import type { FormatName } from "../../src/vulkan/formats.ts";

declare const chosenAtRunTime: FormatName;
declare const eitherDepth: "D32_SFLOAT" | "D24_UNORM_S8_UINT";

const graph = defineGraph("misuse", (g) => {
  const size = [64, 64] as const;
  const color = g.image("color", { format: "R8G8B8A8_UNORM", size });
  const depth = g.image("depth", { format: "D32_SFLOAT", size });
  const both = g.image("both", { format: "D24_UNORM_S8_UINT", size });
  const packed = g.image("packed", { format: "BC7_SRGB_BLOCK", size });
  const planar = g.image("planar", { format: "G8_B8R8_2PLANE_420_UNORM", size });
  const buffer = g.buffer("buffer", { size: 256 });
  const scene = g.accelerationStructure("scene");

  g.graphics("fine", [
    use.vertex(buffer.bytes(0, 16)),
    use.colorAttachment(color.mip(2).layer(0), "clear"),
    use.colorAttachment(planar.plane(1)),
    use.colorAttachment(g.image("any", { format: chosenAtRunTime, size })),
    use.depthStencilAttachment(g.image("either", { format: eitherDepth, size }).depth()),
    use.depthStencilAttachment(both.stencil(), { load: "load" }),
    use.depthStencilRead(both.depth().previous()),
    use.sampled(packed, { stages: ["vertex", "fragment"] }),
    use.sampled(color.previous(), "mesh"),
    use.storageWrite(buffer, { discard: true, texel: true }),
    use.trace(scene, "fragment"),
    size[0] > 1 && use.indirect(buffer),
  ]);
  g.compute("fine too", { queue: "auto", after: ["fine"] }, [use.sampled(depth, "compute"), use.indirect(buffer)]);

  // @ts-expect-error an image is no vertex buffer
  use.vertex(color);
  // @ts-expect-error a buffer is no attachment
  use.colorAttachment(buffer);
  // @ts-expect-error a colour format is no depth attachment
  use.depthStencilAttachment(color);
  // @ts-expect-error a depth format is no colour attachment
  use.colorAttachment(depth.mip(1));
  // @ts-expect-error a compressed image cannot be drawn to
  use.colorAttachment(packed);
  // @ts-expect-error storage needs one plane
  use.storageWrite(planar);
  // @ts-expect-error only an acceleration structure can be traced
  use.trace(buffer);
  // @ts-expect-error an earlier frame cannot be written
  use.storageWrite(color.previous().mip(1));
  // @ts-expect-error nor can an earlier frame's buffer
  use.clear(buffer.previous());
  // @ts-expect-error a read cannot discard
  use.sampled(color, { discard: true });
  // @ts-expect-error there is no such stage
  use.sampled(color, "pixel");
  // @ts-expect-error there is no such load operation
  use.colorAttachment(color, "keep");
  // @ts-expect-error this format has no stencil
  depth.stencil();
  // @ts-expect-error this format has no planes
  color.plane(0);
  // @ts-expect-error a buffer has no mips
  buffer.mip(1);
  // @ts-expect-error there is no such format
  g.image("typo", { format: "R8G8B8A8_UNROM", size });

  // @ts-expect-error a draw's use in a compute pass
  g.compute("a", [use.vertex(buffer)]);
  // @ts-expect-error an attachment in a compute pass
  g.compute("b", { cost: 1 }, [use.colorAttachment(color)]);
  // @ts-expect-error a fragment shader in a compute pass
  g.compute("c", [use.sampled(color, "fragment")]);
  // @ts-expect-error a compute shader in a graphics pass
  g.graphics("d", [use.sampled(color, { stages: ["compute"] })]);
  // @ts-expect-error a shader in a transfer pass
  g.transfer("e", [use.sampled(color)]);
  // @ts-expect-error a copy in a graphics pass
  g.graphics("f", [use.copyDst(buffer)]);
  // @ts-expect-error the host has no queue
  g.host("g", { queue: "graphics" }, []);
});

graph.edit((draft) => {
  draft.passes[0].cost = 5;
});
// @ts-expect-error a built graph is frozen
graph.passes[0].cost = 5;
