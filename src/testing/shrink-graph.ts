import { resolveGraph } from "../graph/resolve.ts";
import type { Graph, Pass, Use } from "../graph/types.ts";
import { InputError } from "../input/input-error.ts";
import { Contents } from "./contents.ts";
import { fillsFramebuffer, sameFramebuffer } from "./framebuffer.ts";
import { mustFollow } from "./pass-order.ts";

const REQUIRED = new Set(["type", "format", "size", "name", "kind", "uses", "resource", "as"]);
const RANGE_KEYS = ["mip", "layer", "aspect", "bytes"];

/** Valid graphs that are one step simpler, the largest steps first. */
export function* shrinkGraph(graph: Graph, leastPasses: number): Generator<Graph> {
  const warned = new Set(resolveGraph(graph).warnings.map(({ code }) => code));
  for (const simpler of simplerGraphs(graph)) {
    if (simpler.passes.length < leastPasses || !isValidGraph(simpler)) continue;
    // A new warning may mean a use that real devices lack.
    if (resolveGraph(simpler).warnings.every(({ code }) => warned.has(code))) yield simpler;
  }
}

function* simplerGraphs(graph: Graph): Generator<Graph> {
  const { passes, resources } = graph;
  for (let run = Math.ceil(passes.length / 2); run > 0; run >>= 1) {
    for (let first = 0; first < passes.length; first += run) yield withPasses(graph, passes.toSpliced(first, run));
  }
  for (const name of Object.keys(resources)) {
    yield withUses({ ...graph, resources: omit(resources, name) }, (use) => (use.resource === name ? [] : [use]));
  }
  // Uses that split a resource between them are only valid together, so they must be widened together.
  for (const name of Object.keys(resources)) {
    for (const key of RANGE_KEYS) {
      if (!passes.some(({ uses }) => uses?.some((use) => use.resource === name && key in use))) continue;
      yield withUses(graph, (use, position, all) => {
        if (use.resource !== name) return [use];
        const repeats = all.slice(0, position).some(({ resource, as }) => resource === name && as === use.as);
        return repeats ? [] : [omit(use, key)];
      });
    }
  }
  for (const [index, pass] of passes.entries()) {
    for (const simpler of simplerPasses(pass)) yield { ...graph, passes: passes.with(index, simpler) };
  }
  for (const [name, resource] of Object.entries(resources)) {
    for (const simpler of withOneFieldLess(resource)) yield { ...graph, resources: { ...resources, [name]: simpler } };
  }
}

function withUses(graph: Graph, replace: (use: Use, position: number, all: Use[]) => Use[]): Graph {
  return { ...graph, passes: graph.passes.map((pass) => ({ ...pass, uses: pass.uses?.flatMap(replace) })) };
}

function withPasses(graph: Graph, passes: readonly Pass[]): Graph {
  const names = new Set(passes.map(({ name }) => name));
  const mend = (pass: Pass): Pass => {
    const after = [pass.after ?? []].flat().filter((name) => names.has(name));
    return after.length > 0 ? { ...pass, after } : omit(pass, "after");
  };
  return { ...graph, passes: passes.map(mend) };
}

function* simplerPasses(pass: Pass): Generator<Pass> {
  const { uses = [] } = pass;
  for (const position of uses.keys()) yield { ...pass, uses: uses.toSpliced(position, 1) };
  yield* withOneFieldLess(pass);
  for (const [position, use] of uses.entries()) {
    for (const simpler of withOneFieldLess(use)) yield { ...pass, uses: uses.with(position, simpler) };
  }
}

/** Leaves out one optional field, or one entry of a list of stages, names or pins. */
function* withOneFieldLess<Data extends object>(data: Data): Generator<Data> {
  for (const [key, value] of Object.entries(data)) {
    if (REQUIRED.has(key)) continue;
    yield omit(data, key);
    if (!Array.isArray(value) || value.length < 2) continue;
    for (const position of value.keys()) yield { ...data, [key]: value.toSpliced(position, 1) };
  }
}

function omit<Data extends object>(data: Data, key: string): Data {
  return Object.fromEntries(Object.entries(data).filter(([other]) => other !== key)) as Data;
}

/** Everything that `arbitraryGraph` promises. */
export function isValidGraph(graph: Graph): boolean {
  try {
    const { passes, resources } = resolveGraph(graph);
    const contents = new Contents();
    for (const pass of passes) {
      const attachments = pass.uses.filter(({ usage }) => fillsFramebuffer(usage));
      if (!attachments.every((a) => attachments.every((b) => sameFramebuffer(a, b)))) return false;
      if (!pass.uses.every((use) => contents.allows(use))) return false;
      if (pass.after.some((other) => mustFollow(other, pass, passes))) return false;
      contents.record(pass.uses);
    }
    return !resources.some((resource) => contents.leavesUnwritten(resource));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}
