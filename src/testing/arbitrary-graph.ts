import { Arbitrary, type Random, Stream, Value } from "fast-check";
import type { Graph } from "../graph/types.ts";
import { InputError, quote } from "../input/input-error.ts";
import { suggest } from "../input/suggest.ts";
import { Dice } from "./dice.ts";
import { GRAPH_FEATURES, type GraphFeature } from "./features.ts";
import { randomGraph } from "./random-graph.ts";
import { shrinkGraph } from "./shrink-graph.ts";

export interface GraphOptions {
  /** Default: 1. */
  readonly minPasses?: number;
  /** Default: 12, or `minPasses` where that is more. */
  readonly maxPasses?: number;
  /** Features that no graph may have. Without "queues", everything is on the graphics queue or the host. */
  readonly without?: readonly GraphFeature[];
}

/** Valid graphs with few resources and many hazards. A failing one shrinks until nothing more can be left out. */
export function arbitraryGraph(options: GraphOptions = {}): Arbitrary<Graph> {
  const { minPasses = 1, maxPasses = Math.max(12, minPasses), without = [] } = options;
  for (const [key, value, least] of [
    ["minPasses", minPasses, 0],
    ["maxPasses", maxPasses, minPasses],
  ] as const) {
    if (Number.isInteger(value) && value >= least) continue;
    throw new InputError("options", [key], `expected a whole number from ${least} up, found ${quote(value)}.`);
  }
  without.forEach((feature, index) => {
    if (GRAPH_FEATURES.includes(feature)) return;
    const reason = `${quote(feature)} is not a known feature.${suggest(feature, GRAPH_FEATURES)}`;
    throw new InputError("options", ["without", index], reason);
  });
  return new GraphArbitrary({ minPasses, maxPasses, without });
}

/** Shrinks the graph itself rather than the choices behind it, where one change would upset all that follow. */
class GraphArbitrary extends Arbitrary<Graph> {
  constructor(private readonly options: Required<GraphOptions>) {
    super();
  }

  generate(random: Random): Value<Graph> {
    const { minPasses, maxPasses, without } = this.options;
    const dice = new Dice(random, without);
    return new Value(randomGraph(dice, dice.between(minPasses, maxPasses)), undefined);
  }

  canShrinkWithoutContext(_value: unknown): _value is Graph {
    return false;
  }

  shrink(graph: Graph): Stream<Value<Graph>> {
    return new Stream(shrinkGraph(graph, this.options.minPasses)).map((simpler) => new Value(simpler, undefined));
  }
}
