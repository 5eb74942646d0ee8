import { isFields } from "../graph/fields.ts";
import { InputError, type Path, quote } from "../input/input-error.ts";
import { parse } from "../input/parse.ts";
import { QUEUE_CAPABILITIES } from "../vulkan/stages.ts";
import { resolveDevice } from "./resolve.ts";
import { type DeviceFile, deviceSchema } from "./schema.ts";
import { type Device, QUEUE_NAMES, type Queue, type QueueName } from "./types.ts";

/** Validates a user's device, and fills in what it leaves out from the profile that it extends, or from `generic`. */
export function readDevice(input: unknown): Device {
  const { $schema: _, extends: parent, queues, ...changes } = parse("device", deviceSchema, input);
  const base = resolveDevice(parent);
  return {
    ...overlay({ ...base, name: `custom ${base.name}`, description: `Based on ${base.name}` }, changes),
    queues: readQueues(parent || !queues ? base.queues : {}, queues ?? {}),
  };
}

function fail(path: Path, reason: string): never {
  throw new InputError("device", path, reason);
}

function overlay<Value>(base: Value, changes: unknown): Value {
  if (!isFields(base) || !isFields(changes)) return changes === undefined ? base : (changes as Value);
  return Object.fromEntries(Object.entries(base).map(([key, value]) => [key, overlay(value, changes[key])])) as Value;
}

const NAMESAKES = {
  compute: "COMPUTE",
  transfer: "TRANSFER",
  "video-decode": "VIDEO_DECODE_KHR",
  "video-encode": "VIDEO_ENCODE_KHR",
} as const;

function readQueues(inherited: Partial<Device["queues"]>, written: DeviceFile["queues"] & {}): Device["queues"] {
  const queues: Partial<Record<QueueName, Queue>> = {};
  const firstOfFamily = new Map<number, QueueName>();
  for (const name of QUEUE_NAMES) {
    const given = written[name] === undefined ? inherited[name] : written[name];
    if (!given) continue;
    const queue = { family: given.family, capabilities: completeCapabilities(given) };
    // An import's owner may use it on any queue by name, and that use cannot fall back as a pass does.
    if (name !== "graphics" && !queue.capabilities.includes(NAMESAKES[name])) {
      fail(
        ["queues", name, "capabilities"],
        `the ${name} queue needs ${NAMESAKES[name]}. Leave the queue out if the device has none.`,
      );
    }
    const sibling = firstOfFamily.get(queue.family) ?? name;
    if (sibling !== name && String(queues[sibling]?.capabilities) !== String(queue.capabilities)) {
      const reason = `${quote(name)} and ${quote(sibling)} are in family ${queue.family}, so they need the same capabilities.`;
      fail(["queues", name, "capabilities"], reason);
    }
    firstOfFamily.set(queue.family, sibling);
    queues[name] = queue;
  }
  const { graphics } = queues;
  if (!graphics) fail(["queues", "graphics"], "missing. Every device needs this queue.");
  if (!graphics.capabilities.includes("GRAPHICS") || !graphics.capabilities.includes("COMPUTE")) {
    fail(["queues", "graphics", "capabilities"], "it needs GRAPHICS and COMPUTE, because all work falls back to it.");
  }
  return { ...queues, graphics };
}

/** A queue that can draw or dispatch can also transfer, whether or not it says so [VkQueueFlagBits]. */
function completeCapabilities({ capabilities }: Queue): Queue["capabilities"] {
  const implied = capabilities.includes("GRAPHICS") || capabilities.includes("COMPUTE");
  return QUEUE_CAPABILITIES.filter((name) => capabilities.includes(name) || (implied && name === "TRANSFER"));
}
