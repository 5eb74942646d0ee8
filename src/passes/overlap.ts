// Weighs `queue: "auto"`: work moves only when what it hides behind outweighs its semaphores and transfers.
import type { Device } from "../device/types.ts";
import { passMicroseconds } from "../graph/estimates.ts";
import type { ResolvedGraph } from "../graph/model.ts";
import type { Dependencies } from "./dependencies.ts";
import { DisjointSets } from "./disjoint-sets.ts";
import { column } from "./packed.ts";

/** Connected passes that move together or not at all. */
interface Cluster {
  readonly passes: number[];
  readonly producers: Set<number>;
  readonly consumers: Set<number>;
}

/** `offers` maps each `auto` pass to the queue that it could move to. */
export function passesWorthMoving(
  graph: ResolvedGraph,
  dependencies: Dependencies,
  queueOfPass: Int32Array,
  offers: ReadonlyMap<number, number>,
  device: Device,
): number[] {
  const { edges, firstEdge, order } = dependencies;
  const cost = (pass: number): number => passMicroseconds(graph.passes[pass], device);
  const stays = (pass: number): boolean => !offers.has(pass) && queueOfPass[pass] === 0;

  const level = column(graph.passes.length);
  const workBefore = new Float64Array(order.length + 1);
  for (const pass of order) {
    for (let e = firstEdge[pass]; e < firstEdge[pass + 1]; e++) {
      level[pass] = Math.max(level[pass], level[edges.source[e]] + edges.distance[e]);
    }
    if (stays(pass)) workBefore[level[pass] + 1] += cost(pass);
  }
  for (let l = 1; l < workBefore.length; l++) workBefore[l] += workBefore[l - 1];

  const { asyncOverlap, semaphoreMicroseconds, passMicroseconds: transferMicroseconds } = device.costs;
  return findClusters(dependencies, offers).flatMap(({ passes, producers, consumers }) => {
    // The graphics queue is free to work from the cluster's last producer to its first consumer.
    const from = [...producers].reduce((latest, pass) => Math.max(latest, level[pass]), 0);
    const to = [...consumers].reduce((earliest, pass) => Math.min(earliest, level[pass]), order.length - 1);
    const bound = [...producers, ...consumers].filter(
      (pass) => stays(pass) && level[pass] >= from && level[pass] <= to,
    );
    const beside = workBefore[to + 1] - workBefore[from] - bound.reduce((sum, pass) => sum + cost(pass), 0);
    const own = passes.reduce((sum, pass) => sum + cost(pass), 0);
    // One semaphore in, from this frame or the last, and one out.
    const price = 2 * semaphoreMicroseconds + (producers.size + consumers.size) * transferMicroseconds;
    return Math.min(own, beside) * asyncOverlap > price ? passes : [];
  });
}

function findClusters({ edges, firstEdge, order }: Dependencies, offers: ReadonlyMap<number, number>): Cluster[] {
  const forEachEdge = (visit: (source: number, pass: number) => void): void => {
    for (const pass of order) for (let e = firstEdge[pass]; e < firstEdge[pass + 1]; e++) visit(edges.source[e], pass);
  };
  const sets = new DisjointSets();
  for (const pass of offers.keys()) sets.join(pass, pass);
  forEachEdge((source, pass) => {
    if (offers.has(pass) && offers.has(source)) sets.join(source, pass);
  });
  const clusters = sets.groups().map((passes): Cluster => ({ passes, producers: new Set(), consumers: new Set() }));
  const clusterOf = new Map(clusters.flatMap((cluster) => cluster.passes.map((pass) => [pass, cluster] as const)));
  forEachEdge((source, pass) => {
    if (!offers.has(source)) clusterOf.get(pass)?.producers.add(source);
    if (!offers.has(pass)) clusterOf.get(source)?.consumers.add(pass);
  });
  return clusters;
}
