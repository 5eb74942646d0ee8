import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { ResolvedPass, ResolvedUse } from "../../src/graph/model.ts";
import { resolveGraph } from "../../src/graph/resolve.ts";
import { graphSchema } from "../../src/graph/schema.ts";
import type { Graph } from "../../src/graph/types.ts";
import { USAGE_NAMES } from "../../src/graph/usages.ts";
import { ASPECTS, LIFETIMES, LOADS, PASS_KINDS, PASS_QUEUES, SHADER_STAGES } from "../../src/graph/words.ts";
import { arbitraryGraph, GRAPH_FEATURES } from "../../src/testing/index.ts";
import { isValidGraph } from "../../src/testing/shrink-graph.ts";
import { DEPTH_STENCIL, overlaps, sameRange } from "../../src/vulkan/ranges.ts";
import { FEATURE_SIGNS, image, outside, pass, resource, type Sign, use } from "./feature-signs.ts";

const graphs = fc.sample(arbitraryGraph(), { seed: 1, numRuns: 1000 });
const resolved = new Map(graphs.map((graph) => [graph, resolveGraph(graph)]));

const passes =
  (has: (pass: ResolvedPass, next?: ResolvedPass) => unknown): Sign =>
  (graph) =>
    resolved.get(graph)?.passes.some((one, index, all) => has(one, all[index + 1])) ?? false;
const pair =
  (has: (a: ResolvedUse, b: ResolvedUse) => unknown): Sign =>
  (graph) => {
    const { uses = [] } = resolved.get(graph) ?? {};
    return uses.some((a) => uses.some((b) => a !== b && a.resource === b.resource && has(a, b)));
  };
const each = <Word extends string>(words: readonly Word[], what: string, sign: (word: Word) => Sign) =>
  Object.fromEntries(words.map((word) => [`${what} ${word}`, sign(word)]));

// biome-ignore format: a table reads best one row a line
const SIGNS: Record<string, Sign> = {
  ...FEATURE_SIGNS,
  ...each(USAGE_NAMES.words, "usage", (word) => use(({ as }) => as === word)),
  ...each(PASS_KINDS.words, "kind", (word) => pass(({ kind }) => kind === word)),
  ...each(PASS_QUEUES.words, "queue", (word) => pass(({ queue }) => queue === word)),
  ...each(LIFETIMES.words, "lifetime", (word) => resource(({ lifetime = "transient" }) => lifetime === word)),
  ...each(LOADS.words, "load", (word) => use(({ load }) => load === word)),
  ...each(ASPECTS.words, "aspect", (word) => use(({ aspect }) => aspect === word)),
  ...each(SHADER_STAGES.words, "stage", (word) => use(({ stages }) => stages?.includes(word))),
  discard: use(({ discard }) => discard),
  "a read of history": use(({ frame }) => frame),
  "a named resolve source": use(({ resolves }) => resolves),
  "a list of pins": image(({ defaultLayout }) => Array.isArray(defaultLayout)),
  "presenting from another queue": image(({ presentQueue = "graphics" }) => presentQueue !== "graphics"),
  "an import that differs on its two sides": resource(({ initial, final }) => initial?.as && final?.as && initial.as !== final.as),
  "an import with no contents": outside(({ layout }) => layout === "UNDEFINED"),
  "an `after` that names a later pass": passes(({ after, index }) => after.some((other) => other.index > index)),
  "a colour resolve": passes(({ uses }) => uses.some(({ resolvedInto, range }) => resolvedInto && !(range.aspects & DEPTH_STENCIL))),
  "a depth resolve": passes(({ uses }) => uses.some(({ resolvedInto, range }) => resolvedInto && range.aspects & DEPTH_STENCIL)),
  "an input attachment that the pass before drew": passes((first, next) =>
    first.uses.some((a) => a.usage.attachment && next?.uses.some((b) => b.usage.name === "input-attachment" && b.resource === a.resource))),
  "two passes on the same attachment": passes((first, next) =>
    first.uses.some((a) => a.usage.attachment && next?.uses.some((b) => b.usage === a.usage && b.resource === a.resource && sameRange(a.range, b.range)))),
  "depth and stencil used differently": pair((a, b) => a.pass === b.pass && (a.range.aspects ^ b.range.aspects) === DEPTH_STENCIL && a.usage.attachment && a.usage.writes && !b.usage.writes),
  "a hazard on part of a range": pair((a, b) => a.pass !== b.pass && a.usage.writes && overlaps(a.range, b.range) && !sameRange(a.range, b.range)),
  "a hazard across queues": pair((a, b) => a.pass.queue === "compute" && b.pass.queue === "transfer" && a.usage.writes && overlaps(a.range, b.range)),
  "a hazard across frames": pair((a, b) => a.resource.lifetime === "persistent" && a.pass.index > b.pass.index && a.usage.writes && b.reads === "always" && overlaps(a.range, b.range)),
  "a transient read under the flag that wrote it": pair((a, b) => a.resource.lifetime === "transient" && a.pass.flag >= 0 && a.pass.flag === b.pass.flag && a.usage.writes && b.reads === "always"),
};

/** Runs the passes that a setting of the flags lets run, texel block by texel block. */
function unwrittenReads(graph: Graph, setting: number): string[] {
  const written = new Set<string>();
  const faults: string[] = [];
  const cellsOf = ({ resource, range }: Pick<ResolvedUse, "resource" | "range">): string[] => {
    const cells = [];
    const step = resource.format ? 1 : Math.max(256, resource.whole.count / 8);
    for (let aspect = 1; aspect <= range.aspects; aspect *= 2)
      for (let mip = range.baseMip; aspect & range.aspects && mip < range.baseMip + range.mipCount; mip++)
        for (let at = range.start; at < range.start + range.count; at += step)
          cells.push(`${resource.name} ${aspect} ${mip} ${at}`);
    return cells;
  };
  const { passes = [], resources = [] } = resolved.get(graph) ?? {};
  const empty = resources.filter(
    ({ lifetime, sharedPresent }) => lifetime === "transient" || (lifetime === "swapchain" && !sharedPresent),
  );
  for (const { uses } of passes.filter(({ flag }) => flag < 0 || setting & (1 << flag))) {
    for (const use of uses.filter(({ resource, reads }) => empty.includes(resource) && reads !== "never")) {
      const missing = cellsOf(use).filter((cell) => !written.has(cell));
      if (use.reads === "always" || missing.length < cellsOf(use).length) faults.push(...missing);
    }
    for (const cell of uses.filter(({ usage }) => usage.writes).flatMap(cellsOf)) written.add(cell);
  }
  const presented = empty.filter(({ lifetime }) => lifetime === "swapchain");
  return faults.concat(
    presented.flatMap((resource) => cellsOf({ resource, range: resource.whole })).filter((cell) => !written.has(cell)),
  );
}

describe("arbitraryGraph", () => {
  test("makes valid graphs, which the schema accepts and real devices support", () => {
    for (const graph of graphs) {
      expect(isValidGraph(graph) && graphSchema.safeParse(graph).success, JSON.stringify(graph)).toBe(true);
    }
    const warnings = [...resolved.values()].flatMap(({ warnings }) => warnings);
    expect(warnings.filter(({ code }) => code !== "unordered-uses")).toEqual([]);
  });

  test("never reads what may be unwritten, under any setting of the flags", () => {
    for (const [graph, { flags }] of resolved) {
      for (let setting = 0; setting < 1 << flags.length; setting++) expect(unwrittenReads(graph, setting)).toEqual([]);
    }
  });

  test("makes each thing in the format at least 3 times in 1,000 graphs", () => {
    const scarce = Object.keys(SIGNS).filter((name) => graphs.filter(SIGNS[name]).length < 3);
    expect(scarce).toEqual([]);
  });

  test("is dense in hazards", () => {
    const total = (key: "uses" | "resources") =>
      [...resolved.values()].reduce((sum, graph) => sum + graph[key].length, 0);
    expect(total("uses") / total("resources")).toBeGreaterThan(5);
  });

  test.each(GRAPH_FEATURES)("leaves out %s", (feature) => {
    const sample = fc.sample(arbitraryGraph({ without: [feature] }), { seed: 2, numRuns: 60 });
    expect(sample.find(FEATURE_SIGNS[feature])).toBeUndefined();
  });

  test("keeps to the number of passes, and repeats itself for a seed", () => {
    const sample = () =>
      fc.sample(arbitraryGraph({ minPasses: 20, maxPasses: 22, without: GRAPH_FEATURES }), { seed: 3, numRuns: 20 });
    expect(new Set(sample().map(({ passes }) => passes.length))).toEqual(new Set([20, 21, 22]));
    expect(sample()).toEqual(sample());
  });

  test("shrinks a failure to the little that causes it", () => {
    const samplesDepthInCompute = (graph: Graph) =>
      resolveGraph(graph).uses.some(({ pass, resource, usage }) => {
        const isTransientDepth = resource.lifetime === "transient" && resource.whole.aspects & DEPTH_STENCIL;
        return isTransientDepth && pass.queue === "compute" && usage.name === "sampled";
      });
    const property = fc.property(arbitraryGraph({ minPasses: 1 }), (graph) => !samplesDepthInCompute(graph));
    for (const seed of [1, 2, 3]) {
      const [graph] = fc.check(property, { seed, numRuns: 1000 }).counterexample as [Graph];
      expect(isValidGraph(graph)).toBe(true);
      expect(Object.keys(graph.resources)).toHaveLength(1);
      expect(graph.passes.map(({ uses }) => uses?.length)).toEqual([1, 1]);
      expect(Object.keys(graph.passes[1]).sort()).toEqual(["kind", "name", "queue", "uses"]);
    }
  });

  test("names a bad option", () => {
    expect(() => arbitraryGraph({ without: ["msa" as never] })).toThrow(
      'without[0]: "msa" is not a known feature. Did you mean "msaa"?',
    );
    expect(() => arbitraryGraph({ minPasses: 5, maxPasses: 2 })).toThrow(
      "maxPasses: expected a whole number from 5 up, found 2.",
    );
  });
});
