// Short ways to write a graph and a plan by hand, and to run them.
import { PROFILES } from "../../src/device/profiles.ts";
import { resolveDevice } from "../../src/device/resolve.ts";
import { emulatePlan } from "../../src/emulator/emulate.ts";
import { runData } from "../../src/emulator/run-data.ts";
import { resolveGraph } from "../../src/graph/resolve.ts";
import { readPlan } from "../../src/plan/read.ts";

/** A use is [resource, as, other fields]. */
export const declare = (name, kind, uses, fields = {}) => ({
  name,
  kind,
  keep: true,
  uses: uses.map(([resource, as, others]) => ({ resource, as, ...others })),
  ...fields,
});

export const pass = (name, ...uses) => ({
  op: "pass",
  name,
  ...(uses.length > 0 && { uses: uses.map((use) => (typeof use === "string" ? { layout: use } : use)) }),
});

/** Each side is "STAGE" or "STAGE:ACCESS", with | between several. */
export function masks(from, to) {
  const [src, dst] = [from, to].map((side) => side.split(":").map((names) => (names ? names.split("|") : [])));
  return { srcStageMask: src[0], srcAccessMask: src[1] ?? [], dstStageMask: dst[0], dstAccessMask: dst[1] ?? [] };
}

export const ANYTHING = "ALL_COMMANDS:MEMORY_READ|MEMORY_WRITE";
export const COLOR_WRITE = "COLOR_ATTACHMENT_OUTPUT:COLOR_ATTACHMENT_WRITE";
export const SAMPLE = "FRAGMENT_SHADER:SHADER_SAMPLED_READ";
export const STORE = "COMPUTE_SHADER:SHADER_STORAGE_WRITE";
export const LOAD = "COMPUTE_SHADER:SHADER_STORAGE_READ";

export const barrier = (from = ANYTHING, to = ANYTHING, fields = {}) => ({
  op: "barrier",
  memory: [masks(from, to)],
  ...fields,
});

export const transition = (resource, oldLayout, newLayout, fields = {}) => ({
  op: "barrier",
  images: [{ resource, oldLayout, newLayout, ...masks(ANYTHING, ANYTHING), ...fields }],
});

export const timeline = (semaphore, value = 1, fields = {}) => ({
  semaphore,
  value,
  stageMask: ["ALL_COMMANDS"],
  ...fields,
});

export const on = (queue, commands, fields = {}) => ({ queue, commands, ...fields });
export const planOf = (submissions, resources = {}) => ({ version: 1, submissions, resources });
export const alone = (commands, resources = {}) => planOf([on("graphics", commands)], resources);

export function run(graph, plan, device = "generic", options = {}) {
  const resolved = resolveGraph(graph);
  return emulatePlan(resolved, readPlan(plan, resolved), resolveDevice(device), options);
}

/** The causes of wrong reads over several seeds, leaving out what only follows from another. */
export function causes(graph, plan, device = "generic", options = {}) {
  const resolved = resolveGraph(graph);
  const read = readPlan(plan, resolved);
  const found = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((seed) => {
    const { wrongReads, deadlocks } = runData(resolved, read, resolveDevice(device), { seed, ...options });
    return [...wrongReads.map(({ cause }) => cause), ...deadlocks.map(() => "deadlock")];
  });
  return [...new Set(found)].filter((cause) => cause !== "inherited").sort();
}

export function corruptingDevices(graph, plan, options = {}) {
  return PROFILES.filter((device) => causes(graph, plan, device, options).length > 0).map(({ name }) => name);
}
