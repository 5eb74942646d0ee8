// A shorthand for hand-written graphs and plans. Masks read "STAGE|STAGE/ACCESS|ACCESS".

import { expect } from "vitest";
import { type CheckOptions, checkPlan, type ProblemCode } from "../../src/check/check.ts";
import { resolveDevice } from "../../src/device/resolve.ts";
import { resolveGraph } from "../../src/graph/resolve.ts";
import { readPlan } from "../../src/plan/read.ts";
import { buffer, image as color, graphOf } from "../support/shorthand.ts";

// biome-ignore format: a table reads best in rows
const SHORT = {
  CS: "COMPUTE_SHADER", VS: "VERTEX_SHADER", FS: "FRAGMENT_SHADER", EFT: "EARLY_FRAGMENT_TESTS",
  LFT: "LATE_FRAGMENT_TESTS", CAO: "COLOR_ATTACHMENT_OUTPUT", ALL: "ALL_COMMANDS",
  READ: "SHADER_STORAGE_READ", WRITE: "SHADER_STORAGE_WRITE", SAMPLED: "SHADER_SAMPLED_READ",
  COLOR_READ: "COLOR_ATTACHMENT_READ", COLOR_WRITE: "COLOR_ATTACHMENT_WRITE", INPUT_READ: "INPUT_ATTACHMENT_READ",
  DS_READ: "DEPTH_STENCIL_ATTACHMENT_READ", DS_WRITE: "DEPTH_STENCIL_ATTACHMENT_WRITE",
  ATT: "ATTACHMENT_OPTIMAL", RO: "READ_ONLY_OPTIMAL", SRO: "SHADER_READ_ONLY_OPTIMAL",
  SRC: "TRANSFER_SRC_OPTIMAL", DST: "TRANSFER_DST_OPTIMAL", LOCAL: "RENDERING_LOCAL_READ",
};
const long = (name) => SHORT[name] ?? name;
const names = (text = "") => text.split("|").filter(Boolean).map(long);

export { color };
export const depth = (more = {}) => color({ format: "D32_SFLOAT", ...more });
export const depthStencil = (more = {}) => color({ format: "D32_SFLOAT_S8_UINT", ...more });
export const persistent = { lifetime: "persistent" };
export const swapchain = (more = {}) => color({ lifetime: "swapchain", ...more });

export const use = (resource, as, more = {}) => ({ resource, as, ...more });
export const inFragment = { stages: ["fragment"] };
const passOf =
  (kind) =>
  (name, ...uses) => ({ name, kind, uses });
export const [draw, dispatch, copy, host] = ["graphics", "compute", "transfer", "host"].map(passOf);
export const when = (flag, pass) => ({ ...pass, when: flag });

export function memory(src, dst) {
  const [[srcStages, srcAccess], [dstStages, dstAccess]] = [src.split("/"), dst.split("/")];
  return {
    srcStageMask: names(srcStages),
    srcAccessMask: names(srcAccess),
    dstStageMask: names(dstStages),
    dstAccessMask: names(dstAccess),
  };
}
export const bytes = (resource, src, dst, more = {}) => ({ resource, ...memory(src, dst), ...more });
export function image(resource, layouts, src, dst, more = {}) {
  const [oldLayout, newLayout] = layouts.split(">").map(long);
  return { ...bytes(resource, src, dst, more), oldLayout, newLayout };
}
export const between = (srcQueue, dstQueue) => ({ srcQueue, dstQueue });

export const dependency = (...entries) => ({
  memory: entries.filter((entry) => !entry.resource),
  images: entries.filter((entry) => entry.oldLayout),
  buffers: entries.filter((entry) => entry.resource && !entry.oldLayout),
});
export const barrier = (...entries) => ({ op: "barrier", ...dependency(...entries) });
export const global = (src, dst) => barrier(memory(src, dst));
export const transition = (...parts: Parameters<typeof image>) => barrier(image(...parts));
export const flagged = (flag, command) => ({ ...command, dependencyFlags: [flag] });
export const byRegion = (command) => flagged("BY_REGION", command);
export const FULL = global("ALL/MEMORY_WRITE", "ALL/MEMORY_READ|MEMORY_WRITE");

export const setEvent = (event, ...entries) => ({ op: "set-event", event, ...dependency(...entries) });
export const waitEvent = (event, ...dependencies) => ({
  op: "wait-events",
  events: [event],
  ...(dependencies.length > 0 && { dependencies }),
});
export const resetEvent = (event, stages) => ({ op: "reset-event", event, stageMask: names(stages) });

/** A pass with its `uses`, each a layout or an object. A bare name in a list of commands is a pass too. */
export const run = (name, ...uses) => ({
  op: "pass",
  name,
  ...(uses.length > 0 && {
    uses: uses.map((one) => (typeof one === "string" ? { layout: long(one) } : { ...one, layout: long(one.layout) })),
  }),
});
export const continued = (...parts: Parameters<typeof run>) => ({ ...run(...parts), continuesRendering: true });

export const wait = (semaphore, value, stages = "ALL", frame?) => ({
  wait: { semaphore, value, stageMask: names(stages), frame },
});
export const signal = (semaphore, value, stages = "ALL") => ({
  signal: { semaphore, value, stageMask: names(stages) },
});
export const acquire = (name, stages) => wait(`acquire:${name}`, undefined, stages);
export const present = (name, stages) => signal(`present:${name}`, undefined, stages);

export const on = (queue, ...parts) => ({
  queue,
  waits: parts.flatMap((part) => part.wait ?? []),
  commands: parts
    .filter((part) => !part.wait && !part.signal)
    .map((part) => (typeof part === "string" ? run(part) : part)),
  signals: parts.flatMap((part) => part.signal ?? []),
});

/** A plan whose frames overlap. */
export const looped = (...submissions) => ({ version: 1, submissions });

/** A plan whose host waits for each frame, so that a test can be about one frame. */
export function fenced(...submissions) {
  const queues = [...new Set(submissions.map(({ queue }) => queue))].filter((queue) => queue !== "host");
  const ends = queues.map((queue) => on(queue, signal(queue, 99)));
  return looped(...submissions, ...ends, on("host", ...queues.map((queue) => wait(queue, 99))));
}

/** One fenced submission on the graphics queue. */
export const frame = (...parts) => fenced(on("graphics", ...parts));

export function deviceWith(features, limits = {}) {
  const generic = resolveDevice();
  return { ...generic, features: { ...generic.features, ...features }, limits: { ...generic.limits, ...limits } };
}

export function load(graph, plan, device?) {
  const resolved = resolveGraph(graph);
  return [resolved, readPlan(plan, resolved), resolveDevice(device)] as const;
}

export const problemsOf = (graph, plan, device?, options?: CheckOptions) =>
  checkPlan(...load(graph, plan, device), options).problems;

export function accepts(graph, plan, device?) {
  expect(problemsOf(graph, plan, device).map(({ message }) => message)).toEqual([]);
}

/** The first problem must have this code, and say this in its message or VUID. */
export function rejects(graph, plan, code: ProblemCode, saying: string | RegExp = "", device?) {
  const [problem] = problemsOf(graph, plan, device);
  expect(`${problem?.code}: ${problem?.message}`).toMatch(new RegExp(`^${code}: `));
  expect(`${problem.message} ${problem.vuid}`).toMatch(saying);
  return problem;
}

/** A dispatch writes the buffer "b" and another reads it. */
export const WRITE_THEN_READ = graphOf(
  { b: buffer() },
  dispatch("write", use("b", "storage-write")),
  dispatch("read", use("b", "storage-read")),
);

/** A draw renders the image "t" and another samples it. */
export const DRAW_THEN_SAMPLE = graphOf(
  { t: color() },
  draw("draw", use("t", "color-attachment")),
  draw("sample", use("t", "sampled", inFragment)),
);
export const TO_ATTACHMENT = transition("t", "UNDEFINED>ATT", "", "CAO/COLOR_WRITE");
export const TO_SAMPLED = transition("t", "ATT>RO", "CAO/COLOR_WRITE", "FS/SAMPLED");
