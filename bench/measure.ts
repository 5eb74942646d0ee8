// One measurement of the built package, in a process of its own: node --expose-gc measure.ts KIND SHAPE PASSES
import { readFileSync } from "node:fs";
import type * as Passgraph from "../src/index.ts";
import { SHAPES } from "./shapes.ts";

const { check, compile, emulate, PlanCache, record }: typeof Passgraph = await import(
  new URL("../dist/index.js", import.meta.url).href
);
const [kind, shape, passes] = process.argv.slice(2);
const collect = globalThis.gc as () => void;

type Job = (graph: Passgraph.Graph) => unknown;

const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1];

function microsecondsOf(work: () => unknown): number {
  const start = performance.now();
  work();
  return (performance.now() - start) * 1000;
}

/** Parsing makes a graph that the job has never seen, and the two take turns so that both meet the same machine. */
function timeBesideParse(job: Job): { parse: number; job: number } {
  const text = JSON.stringify(SHAPES[shape](Number(passes)));
  const rounds = Math.max(21, 300_000 / Number(passes));
  const times = Array.from({ length: 2 * rounds }, () => {
    let graph!: Passgraph.Graph;
    const parse = microsecondsOf(() => (graph = JSON.parse(text)));
    return { parse, job: microsecondsOf(() => job(graph)) };
  }).slice(rounds);
  return { parse: median(times.map(({ parse }) => parse)), job: median(times.map(({ job }) => job)) };
}

function heldBytes(): number {
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** All that one call allocates. The young generation is made so large that nothing is collected meanwhile. */
function bytesOf(prepare: (graph: Passgraph.Graph) => () => unknown): number {
  for (let round = 0; round < 200; round++) prepare(SHAPES[shape](50))();
  const work = prepare(SHAPES[shape](Number(passes)));
  collect();
  const before = heldBytes();
  work();
  return heldBytes() - before;
}

/** Ten calls at a tenth of the size take turns with one at full size, so that both include their garbage collections. */
function growthOf(prepare: (graph: Passgraph.Graph) => () => unknown, count: number): { job: number; growth: number } {
  const [small, large] = [Number(passes) / 10, Number(passes)].map((size) =>
    prepare(JSON.parse(JSON.stringify(SHAPES[shape](size)))),
  );
  const tenSmall = (): void => {
    for (let call = 0; call < 10; call++) small();
  };
  const rounds = Array.from({ length: count + 3 }, () => [tenSmall, large].map(microsecondsOf)).slice(3);
  return { job: median(rounds.map(([, one]) => one)), growth: median(rounds.map(([ten, one]) => (10 * one) / ten)) };
}

function compiling(graph: Passgraph.Graph): () => unknown {
  return () => compile(graph);
}

function checking(graph: Passgraph.Graph): () => unknown {
  const plan = structuredClone(compile(graph));
  return () => {
    if (!check(graph, plan).ok) throw new Error(`The checker rejects the plan of ${graph.name}.`);
  };
}

function freeze<Value>(value: Value): Value {
  if (typeof value === "object" && value !== null) Object.values(value).forEach(freeze);
  return Object.freeze(value);
}

const nothing = (): void => {};
const recorder = { beginSubmission: nothing, endSubmission: nothing, pipelineBarrier: nothing, pass: nothing };

const MEASUREMENTS: Record<string, () => unknown> = {
  compile: () => timeBesideParse(compile),
  spell: () => timeBesideParse((graph) => compile(graph).submissions),
  record: () => timeBesideParse((graph) => record(compile(graph), recorder)),
  "compile-bytes": () => bytesOf(compiling),
  "check-bytes": () => bytesOf(checking),
  "compile-growth": () => growthOf(compiling, 41),
  "check-growth": () => growthOf(checking, 7),
  peak: () => {
    const graph = SHAPES[shape](Number(passes));
    return { job: microsecondsOf(() => compile(graph)), bytes: process.resourceUsage().maxRSS * 1024 };
  },
  cached: () => {
    const [cache, graph, frames] = [new PlanCache(), freeze(SHAPES[shape](Number(passes))), 2000];
    const repeat = (work: (frame: number) => unknown): number =>
      microsecondsOf(() => {
        for (let frame = 0; frame < frames; frame++) work(frame);
      }) / frames;
    const plan = cache.compile(graph);
    const recordFrames = (): number => repeat((frame) => record(plan, recorder, frame));
    for (let round = 0; round < 3; round++) recordFrames();
    collect();
    const before = heldBytes();
    const recording = recordFrames();
    const bytes = (heldBytes() - before) / frames;
    return { lookup: median(Array.from({ length: 51 }, () => repeat(() => cache.compile(graph)))), recording, bytes };
  },
  // Here `shape` is a file.
  emulate: () => {
    const graph = JSON.parse(readFileSync(shape, "utf8"));
    let ok = false;
    const job = microsecondsOf(() => ({ ok } = emulate(graph, compile(graph), { frames: 3 })));
    return { job, ok, bytes: process.resourceUsage().maxRSS * 1024 };
  },
};

console.log(JSON.stringify(MEASUREMENTS[kind]()));
