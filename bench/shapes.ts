// Families of graphs for the benchmark. Each takes the number of passes.
import type { Graph, Pass, Resource, Use } from "../src/graph/types.ts";

type Shape = (passCount: number) => Graph;

const HDR: Resource = { type: "image", format: "R16G16B16A16_SFLOAT", size: [1920, 1080] };
const SCREEN: Resource = { type: "image", format: "B8G8R8A8_UNORM", size: [1920, 1080], lifetime: "swapchain" };

function sequence<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

function graphOf(name: string, resources: [string, Resource][], passes: Pass[]): Graph {
  return { version: 1, name: `${name}-${passes.length}`, resources: Object.fromEntries(resources), passes };
}

/** A linear congruential generator with the constants of Numerical Recipes. */
function randomBelow(): (limit: number) => number {
  let state = 1;
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (state >>> 16) % limit;
  };
}

function dispatch(index: number, uses: Use[], extra?: Partial<Pass>): Pass {
  return { name: `p${index}`, kind: "compute", ...extra, uses };
}

/** Each pass writes a new image from the last one and two others of the last sixteen. Every third is a dispatch. */
const ladder: Shape = (count) => {
  const random = randomBelow();
  const passes = sequence(count, (index): Pass => {
    const distances = new Set(index > 0 ? [1] : []);
    while (distances.size < Math.min(3, index)) distances.add(1 + random(Math.min(16, index)));
    const draws = index % 3 < 2 || index === count - 1;
    const read = (distance: number): Use => ({
      resource: `r${index - distance}`,
      as: "sampled",
      stages: [draws ? "fragment" : "compute"],
    });
    const write: Use = { resource: `r${index}`, as: draws ? "color-attachment" : "storage-write" };
    return { name: `p${index}`, kind: draws ? "graphics" : "compute", uses: [...[...distances].map(read), write] };
  });
  return graphOf(
    "ladder",
    sequence(count, (index) => [`r${index}`, index === count - 1 ? SCREEN : HDR]),
    passes,
  );
};

const wideLevel: Shape = (count) =>
  graphOf(
    "wide",
    sequence(count, (index) => [`r${index}`, { ...HDR, lifetime: "persistent" }]),
    sequence(count, (index) => ({
      name: `p${index}`,
      kind: "graphics",
      uses: [{ resource: `r${index}`, as: "color-attachment" }],
    })),
  );

const readByAll: Shape = (count) =>
  graphOf(
    "read-by-all",
    sequence(count, (index) => [
      `r${index}`,
      index === 0 ? HDR : { type: "buffer", size: 256, lifetime: "persistent" },
    ]),
    sequence(count, (index) =>
      dispatch(index, [
        ...(index > 0 ? [{ resource: "r0", as: "sampled" } as const] : []),
        { resource: `r${index}`, as: "storage-write" },
      ]),
    ),
  );

/** Layer after layer, each mip is made from the one above. 24,576 passes would fill it. */
const layeredImage: Shape = (count) =>
  graphOf(
    "layers",
    [
      [
        "atlas",
        { type: "image", format: "R8G8B8A8_UNORM", size: [2048, 2048], layers: 2048, mips: 12, lifetime: "persistent" },
      ],
    ],
    sequence(count, (index) => {
      const [layer, mip] = [Math.floor(index / 12) % 2048, index % 12];
      const write: Use = { resource: "atlas", as: "storage-write", layer, mip, discard: true };
      return dispatch(index, mip === 0 ? [write] : [{ resource: "atlas", as: "sampled", layer, mip: mip - 1 }, write]);
    }),
  );

/** Each pass writes a range of its own and reads an earlier one. The last reads them all. */
const bufferRanges: Shape = (count) => {
  const random = randomBelow();
  const part = (index: number, as: Use["as"]): Use => ({
    resource: "pool",
    as,
    bytes: { offset: index * 256, size: 256 },
  });
  const passes = sequence(count - 1, (index) =>
    dispatch(index, [
      part(index, "storage-write"),
      ...(index > 0 ? [part(index - 1 - random(Math.min(index, 64)), "storage-read")] : []),
    ]),
  );
  const last = dispatch(count - 1, [{ resource: "pool", as: "storage-read" }], { keep: true });
  return graphOf("ranges", [["pool", { type: "buffer", size: (count - 1) * 256 }]], [...passes, last]);
};

const pingPong: Shape = (count) =>
  graphOf(
    "ping-pong",
    sequence(2, (index) => [`r${index}`, { ...HDR, lifetime: "persistent" }]),
    sequence(count, (index) => ({
      name: `p${index}`,
      kind: "transfer",
      queue: (["graphics", "compute", "transfer"] as const)[index % 3],
      uses: [
        { resource: `r${index % 2}`, as: "copy-src" },
        { resource: `r${(index + 1) % 2}`, as: "copy-dst" },
      ],
    })),
  );

/** A chain whose results are read again up to half a frame later, so that about a quarter are live at once. */
const liveTransients: Shape = (count) => {
  const random = randomBelow();
  const sized = (): Resource =>
    random(2) ? { type: "buffer", size: 256 << random(16) } : { ...HDR, size: [16 << random(7), 16 << random(7)] };
  const resources = sequence(count, (index): [string, Resource] => [`r${index}`, sized()]);
  const passes = sequence(count, (index) => {
    const sources = new Set([index - 1, index - 1 - random(count >> 1)].filter((source) => source >= 0));
    const reads = [...sources].map((source): Use => ({ resource: `r${source}`, as: "storage-read" }));
    return dispatch(index, [...reads, { resource: `r${index}`, as: "storage-write" }], { keep: index === count - 1 });
  });
  return graphOf("live", resources, passes);
};

export const SHAPES: Readonly<Record<string, Shape>> = {
  ladder,
  "one wide level": wideLevel,
  "one resource read by all": readByAll,
  "2,048 layers of 12 mips": layeredImage,
  "a buffer in ranges": bufferRanges,
  "three queues in ping-pong": pingPong,
  "live transients": liveTransients,
};
