import { readDevice } from "../device/read.ts";
import type { Device } from "../device/types.ts";
import { isFields } from "../graph/fields.ts";
import type { ResolvedGraph, ResolvedResource } from "../graph/model.ts";
import { InputError, type Path, quote } from "../input/input-error.ts";
import { parse } from "../input/parse.ts";
import { BufferUsage, ImageUsage } from "../vulkan/flags.ts";
import { commandsIn } from "./parts.ts";
import { findResource, readBytes, readRange, readSubmission } from "./read-submission.ts";
import { fail, refuseOversized } from "./refuse.ts";
import { plannedResourceSchema, planSchema, type WrittenResource } from "./schema.ts";
import { countCommands } from "./stats.ts";
import type { Default, Plan, PlannedResource, Submission } from "./types.ts";

/**
 * Validates anyone's plan for a graph, spells its enumerants our way, and fills in missing lists, masks and ranges.
 * Throws an InputError at the first fault of form. Whether the plan is right is for the checker to say.
 */
export function readPlan(input: unknown, graph: ResolvedGraph): Plan {
  refuseOversized(input);
  // A zod record would drop a resource named __proto__, so each is parsed by itself.
  const declared = isFields(input) && isFields(input.resources) ? input.resources : undefined;
  const written = parse("plan", planSchema, declared ? { ...(input as object), resources: {} } : input);
  const resources = Object.entries(declared ?? {}).map(([name, fields]): [string, PlannedResource] => {
    const path = ["resources", name];
    const planned = parse("plan", plannedResourceSchema, fields, path);
    return [name, readResource(planned, findResource(name, graph, path), path)];
  });
  const [setup, submissions] = (["setup", "submissions"] as const).map((key) =>
    (written[key] ?? []).map((submission, index) => readSubmission(submission, graph, [key, index])),
  );
  const profile = written.profile && readProfile((input as Plan).profile);
  const { transientBytes = 0, unaliasedBytes = 0 } = written.stats ?? {};
  const culledPasses = graph.passes.length - countPasses(submissions);
  return {
    version: 1,
    device: written.device ?? profile?.name ?? "generic",
    ...(profile && { profile }),
    resources: Object.fromEntries(resources),
    setup,
    submissions,
    stats: { ...countCommands(submissions), culledPasses, transientBytes, unaliasedBytes },
    ...(written.warnings && { warnings: written.warnings }),
  };
}

function countPasses(submissions: readonly Submission[]): number {
  const commands = commandsIn(submissions);
  return new Set(commands.flatMap((command) => (command.op === "pass" ? [command.name] : []))).size;
}

function readProfile(profile: unknown): Device {
  try {
    return readDevice(profile);
  } catch (error) {
    if (error instanceof InputError) fail(["profile", ...error.path], error.reason, error.vuid);
    throw error;
  }
}

function readResource(written: WrittenResource, resource: ResolvedResource, path: Path): PlannedResource {
  const isImage = resource.type === "image";
  const refuse = (at: Path, what: unknown): never =>
    fail([...path, ...at], `${quote(what)} does not apply to the ${resource.type} ${quote(resource.name)}.`);
  written.usage?.forEach((flag, index) => {
    if (!Object.hasOwn(isImage ? ImageUsage : BufferUsage, flag)) refuse(["usage", index], flag);
  });
  if (!isImage && written.flags?.length) refuse(["flags"], written.flags[0]);
  const defaults = written.defaults?.map((entry, index): Default => {
    for (const key of isImage ? (["offset", "size"] as const) : (["range", "layout"] as const)) {
      if (entry[key] !== undefined) refuse(["defaults", index, key], key);
    }
    const at = [...path, "defaults", index];
    const place = isImage ? { range: readRange(entry.range, resource, at) } : readBytes(entry, resource, at);
    return { ...place, ...(entry.layout && { layout: entry.layout }), ...(entry.queue && { queue: entry.queue }) };
  });
  return { ...(written as PlannedResource), ...(defaults && { defaults }) };
}
