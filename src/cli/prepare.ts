// From a command's files and flags to what the library works on.
import { existsSync } from "node:fs";
import { compilePlanned, type Planned } from "../api/planned.ts";
import { type DeviceInput, PROFILE_NAMES } from "../device/resolve.ts";
import { resolveGraph } from "../graph/resolve.ts";
import type { Graph } from "../graph/types.ts";
import type { InputKind } from "../input/input-error.ts";
import type { CompileOptions } from "../passes/options.ts";
import { Failure } from "./failure.ts";
import { STDIN } from "./input/load.ts";
import type { Document } from "./input/source.ts";
import type { Job } from "./job.ts";

export interface CompileFlags extends Omit<CompileOptions, "device"> {
  readonly device?: string;
  readonly async?: boolean;
}

export interface PlanFlags extends CompileFlags {
  readonly plan?: string;
}

/** With this many passes, the steps that follow are worth a progress line. */
const MANY_PASSES = 2000;

export async function loadRequired(job: Job, kind: InputKind, path: string): Promise<Document> {
  const document = await job.load(kind, path);
  if (document.value !== undefined) return document;
  throw new Failure(`this module has no default export. Give the ${kind} with \`export default\`.`, { file: path });
}

/** A profile's name, or a device file. Anything else is passed on as a name, to be refused with a suggestion. */
export async function deviceOf(job: Job, given: string): Promise<DeviceInput> {
  const isFile = !PROFILE_NAMES.find(given) && (given === STDIN || /[./\\]/.test(given) || existsSync(given));
  if (!isFile) return given;
  const { value } = await loadRequired(job, "device", given);
  return (await import("../device/read.ts")).readDevice(value);
}

export async function optionsOf(job: Job, flags: CompileFlags): Promise<CompileOptions> {
  const { strategy, reorder, alias, split, merge, eliminate } = flags;
  const device = flags.device === undefined ? undefined : await deviceOf(job, flags.device);
  return { device, strategy, reorder, alias, split, merge, eliminate };
}

/** With --async, each compute or transfer pass that names no queue asks for the queue of its kind. */
export function graphOf({ value }: Document, flags: Pick<CompileFlags, "async">): Graph {
  const graph = value as Graph;
  if (!flags.async) return graph;
  const passes = resolveGraph(graph).passes.map(({ index, kind: { name } }) => {
    const pass = graph.passes[index];
    return name === "compute" || name === "transfer" ? { ...pass, queue: pass.queue ?? name } : pass;
  });
  return { ...graph, passes };
}

/** The plan that --plan names, or else the compiler's. Warnings are shown on the way. */
export async function plannedOf(job: Job, graph: Graph, options: CompileOptions, planFile?: string): Promise<Planned> {
  if (planFile === undefined) {
    job.terminal.progress("compiling");
    const planned = compilePlanned(graph, options);
    await job.warn(planned.plan.warnings ?? []);
    return planned;
  }
  const { value } = await loadRequired(job, "plan", planFile);
  const planned = (await import("../api/read-planned.ts")).readPlanned(graph, value, options.device);
  await job.warn(planned.graph.warnings);
  return planned;
}

export function isLarge({ graph }: Planned): boolean {
  return graph.passes.length >= MANY_PASSES;
}
