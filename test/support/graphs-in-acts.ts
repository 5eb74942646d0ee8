import fc from "fast-check";
import type { Graph, Pass } from "../../src/graph/types.ts";
import { arbitraryGraph, type GraphOptions } from "../../src/testing/index.ts";

function joinActs(acts: readonly Graph[]): Graph {
  const passes = acts.map((act, index) => {
    const own = (name: string) => `act${index} ${name}`;
    const previous = acts[index - 1]?.passes.map(({ name }) => `act${index - 1} ${name}`) ?? [];
    return act.passes.map(
      (pass): Pass => ({
        ...pass,
        name: own(pass.name),
        after: [...previous, ...[pass.after ?? []].flat().map(own)],
        uses: pass.uses?.map((use) => ({
          ...use,
          resource: own(use.resource),
          ...(use.resolves && { resolves: own(use.resolves) }),
        })),
      }),
    );
  });
  const resources = acts.flatMap((act, index) =>
    Object.entries(act.resources).map(([name, resource]) => [`act${index} ${name}`, resource]),
  );
  return { version: 1, resources: Object.fromEntries(resources), passes: passes.flat() };
}

/**
 * Several random graphs, one after another. A single one has so few resources that they all live to its end,
 * while here the transients of one act share memory with those of the others.
 */
export function graphsInActs({ without = [] }: GraphOptions = {}): fc.Arbitrary<Graph> {
  const act = arbitraryGraph({ minPasses: 2, maxPasses: 6, without: [...without, "imports", "history", "swapchain"] });
  return fc.array(act, { minLength: 3, maxLength: 5 }).map(joinActs);
}

/** One graph in four is in acts. */
export function mixedGraphs(options: GraphOptions = {}): fc.Arbitrary<Graph> {
  return fc.oneof({ arbitrary: arbitraryGraph(options), weight: 3 }, { arbitrary: graphsInActs(options), weight: 1 });
}
