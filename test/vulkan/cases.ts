// The plans that are replayed.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { resolveDevice } from "../../src/device/resolve.ts";
import type { ReplayCase } from "../../src/emit/replay/files.ts";
import { resolveGraph } from "../../src/graph/resolve.ts";
import type { Graph } from "../../src/graph/types.ts";
import { compile } from "../../src/passes/compile.ts";
import type { CompileOptions } from "../../src/passes/options.ts";
import type { Command, Plan } from "../../src/plan/types.ts";
import { arbitraryGraph } from "../../src/testing/index.ts";
import { graphsInActs, mixedGraphs } from "../support/graphs-in-acts.ts";
import { compileOrRefuse, optionsFor } from "../support/properties.ts";
import type { Verdict } from "./replay.ts";

export interface Case extends ReplayCase {
  readonly source: Graph;
  readonly options: CompileOptions;
}

export function caseOf(source: Graph, options: CompileOptions = {}, plan: Plan = compile(source, options)): Case {
  return { source, options, plan, graph: resolveGraph(source), device: resolveDevice(options.device) };
}

function queueCount({ plan }: Case): number {
  return new Set(plan.submissions.flatMap(({ queue }) => (queue === "host" ? [] : [queue]))).size;
}

interface Draw {
  readonly count: number;
  readonly seed: number;
  readonly graphs?: fc.Arbitrary<Graph>;
  /** Default: all devices, strategies and switches in turn. */
  readonly options?: (index: number) => CompileOptions;
  /** Graphs are drawn until one is wanted for each place. Default: two in three must use several queues. */
  readonly wanted?: (found: Case, index: number) => boolean;
}

function mostlyOnSeveralQueues(found: Case, index: number): boolean {
  const { graphics: _, ...others } = found.device.queues;
  return index % 3 === 2 || !Object.values(others).some(Boolean) || queueCount(found) > 1;
}

export function randomCases({
  count,
  seed,
  graphs,
  options = optionsFor,
  wanted = mostlyOnSeveralQueues,
}: Draw): Case[] {
  const cases: Case[] = [];
  for (let round = 0; cases.length < count; round++) {
    if (round > 10 * count) throw new Error(`Only ${cases.length} of ${count} wanted graphs were found.`);
    for (const source of fc.sample(graphs ?? mixedGraphs(), { numRuns: 50, seed: seed * 100_000 + round })) {
      if (cases.length === count) break;
      const chosen = options(cases.length);
      const plan = compileOrRefuse(source, chosen);
      const found = plan && caseOf(source, chosen, plan);
      if (found && wanted(found, cases.length)) cases.push(found);
    }
  }
  return cases;
}

/** The JSON graphs in the folder that PASSGRAPH_FRAMES names. */
export function capturedFrames(): Graph[] {
  const folder = process.env.PASSGRAPH_FRAMES;
  const files = folder ? readdirSync(folder).filter((file) => file.endsWith(".json")) : [];
  return files.map((file) => JSON.parse(readFileSync(join(folder as string, file), "utf8")));
}

export function onOwnQueues(graph: Graph): Graph {
  const passes = graph.passes.map((pass) =>
    pass.kind === "compute" || pass.kind === "transfer" ? { ...pass, queue: pass.kind } : pass,
  );
  return { ...graph, passes };
}

const hasCommand = (test: (command: Command) => unknown) => (found: Case) =>
  found.plan.submissions.some(({ commands }) => commands.some(test));

const hasBarrier = (test: (barrier: { srcQueue?: string; frame?: number }) => unknown) =>
  hasCommand((command) => "images" in command && [...command.images, ...command.buffers].some(test));

function sharesMemory({ plan }: Case): boolean {
  const places = Object.values(plan.resources).flatMap(({ memory }) => memory ?? []);
  return places.some((a) =>
    places.some((b) => a !== b && a.heap === b.heap && a.offset <= b.offset && b.offset < a.offset + a.size),
  );
}

/** How to tell that a plan has each feature. */
export const SIGNS: Record<string, (found: Case) => boolean> = {
  "several queues": (found) => queueCount(found) > 1,
  "ownership transfers": hasBarrier(({ srcQueue }) => srcQueue),
  "external or foreign owners": hasBarrier(({ srcQueue }) => srcQueue === "external" || srcQueue === "foreign"),
  maintenance8: hasCommand(
    (command) => "images" in command && command.dependencyFlags?.some((flag) => /OWNERSHIP/.test(flag)),
  ),
  events: hasCommand(({ op }) => op === "wait-events"),
  aliasing: sharesMemory,
  "merged scopes": hasCommand((command) => command.op === "pass" && command.continuesRendering),
  "barriers inside a scope": hasCommand(
    (command) => "images" in command && command.dependencyFlags?.includes("BY_REGION"),
  ),
  flags: ({ graph }) => graph.flags.length > 0,
  history: ({ graph }) => graph.uses.some(({ age }) => age > 0),
  "host passes": ({ plan }) => plan.submissions.some(({ queue }) => queue === "host"),
  swapchains: ({ plan }) =>
    plan.submissions.some(({ signals }) => signals.some(({ semaphore }) => /^present:/.test(semaphore))),
  "disjoint planes": ({ plan }) => Object.values(plan.resources).some(({ flags }) => flags?.includes("DISJOINT")),
};

/** Plans that have a feature which few small graphs come to by themselves. */
export function casesWith(feature: string, count: number, seed: number): Case[] {
  const single = arbitraryGraph({ minPasses: 4, maxPasses: 10 });
  const devices =
    feature === "aliasing" || feature === "events" ? ["unified", "generic", "rdna"] : ["unified", "tiler"];
  return randomCases({
    count,
    seed,
    graphs: feature === "aliasing" || feature === "events" ? graphsInActs() : single,
    options: (index) => ({ device: devices[index % devices.length], split: true }),
    wanted: SIGNS[feature],
  });
}

/** Each case that drew an error or a warning, with all that is needed to try it again. */
export function complaints(cases: readonly Case[], verdicts: readonly Verdict[]): string[] {
  return cases.flatMap(({ source, options }, index) => {
    const [first] = [...verdicts[index].errors, ...verdicts[index].warnings];
    return first ? [`${first}\noptions: ${JSON.stringify(options)}\ngraph: ${JSON.stringify(source)}`] : [];
  });
}
