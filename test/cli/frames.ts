import type { Graph } from "passgraph";

/** A compute pass fills an image, and a draw samples it. */
export function twoPasses(image = "noise", fill = "fill"): Graph {
  return {
    version: 1,
    name: "two",
    resources: {
      [image]: { type: "image", format: "R8G8B8A8_UNORM", size: [64, 64] },
      screen: { type: "image", format: "B8G8R8A8_UNORM", size: [64, 64], lifetime: "swapchain" },
    },
    passes: [
      { name: fill, kind: "compute", uses: [{ resource: image, as: "storage-write" }] },
      {
        name: "draw",
        kind: "graphics",
        uses: [
          { resource: image, as: "sampled", stages: ["fragment"] },
          { resource: "screen", as: "color-attachment", load: "clear" },
        ],
      },
    ],
  };
}

/** One buffer, written and then read. */
export const writeThenRead: Graph = {
  version: 1,
  name: "buffers",
  resources: { data: { type: "buffer", size: 1024, lifetime: "persistent" } },
  passes: [
    { name: "write", kind: "compute", uses: [{ resource: "data", as: "storage-write" }] },
    { name: "read", kind: "compute", keep: true, uses: [{ resource: "data", as: "storage-read" }] },
  ],
};

const fullBarrier = {
  op: "barrier",
  memory: [
    {
      srcStageMask: ["ALL_COMMANDS"],
      srcAccessMask: ["MEMORY_WRITE"],
      dstStageMask: ["ALL_COMMANDS"],
      dstAccessMask: ["MEMORY_READ", "MEMORY_WRITE"],
    },
  ],
};
const [write, read] = writeThenRead.passes.map(({ name }) => ({ op: "pass", name }));
const planOf = (...commands: object[]) => ({ version: 1, submissions: [{ queue: "graphics", commands }] });

/** Hand-written plans for `writeThenRead`. */
export const wastefulPlan = planOf(fullBarrier, write, fullBarrier, fullBarrier, read);
export const racyPlan = planOf(fullBarrier, write, read);
