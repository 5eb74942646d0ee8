import fc from "fast-check";
import type { Graph } from "../../src/graph/types.ts";
import { arbitraryGraph, GRAPH_FEATURES } from "../../src/testing/index.ts";

/** Graphs that each have only some of the features, so that those few meet far more often than among all. */
export function swarmGraphs(): fc.Arbitrary<Graph> {
  const some = fc.noBias(fc.subarray([...GRAPH_FEATURES], { minLength: GRAPH_FEATURES.length >> 1 }));
  return fc.noShrink(some).chain((without) => arbitraryGraph({ without }));
}
