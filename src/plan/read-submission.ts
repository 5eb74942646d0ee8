// Looks up a submission's names in the graph, and fills in what it leaves out.

import type { ResolvedGraph, ResolvedResource } from "../graph/model.ts";
import { QUEUES } from "../graph/words.ts";
import { type Path, quote } from "../input/input-error.ts";
import { suggest } from "../input/suggest.ts";
import { overrunOf, rangeIn, subresourceRange } from "./ranges.ts";
import { fail } from "./refuse.ts";
import type { WrittenCommand, WrittenDependency, WrittenRange, WrittenSubmission } from "./schema.ts";
import { parseSemaphore } from "./semaphore-names.ts";
import type {
  Command,
  Default,
  Dependency,
  MemoryBarrier,
  ResourceBarrier,
  SemaphoreOperation,
  Submission,
  SubresourceRange,
} from "./types.ts";

export function readSubmission(written: WrittenSubmission, graph: ResolvedGraph, path: Path): Submission {
  const { queue, waits = [], commands = [], signals = [] } = written;
  return {
    queue,
    waits: waits.map((wait, index) => readSemaphore(wait, graph, [...path, "waits", index])),
    commands: commands.map((command, index) => readCommand(command, graph, [...path, "commands", index])),
    signals: signals.map((signal, index) => readSemaphore(signal, graph, [...path, "signals", index])),
  };
}

export function findResource(name: string, { resourcesByName }: ResolvedGraph, path: Path): ResolvedResource {
  return (
    resourcesByName.get(name) ??
    fail(path, `the graph has no resource ${quote(name)}.${suggest(name, resourcesByName.keys())}`)
  );
}

function readSemaphore(
  written: Partial<SemaphoreOperation> & { semaphore: string },
  graph: ResolvedGraph,
  path: Path,
): SemaphoreOperation {
  const { semaphore, value, frame, stageMask = [] } = written;
  const at = [...path, "semaphore"];
  const { kind, owner: swapchain } = parseSemaphore(semaphore);
  if (kind !== "timeline") {
    if (findResource(swapchain, graph, at).lifetime !== "swapchain") fail(at, `${quote(swapchain)} is no swapchain.`);
    if (value) fail([...path, "value"], "a swapchain's semaphore is binary, and has no value.");
    if (frame) fail([...path, "frame"], "a swapchain's semaphore belongs to one frame.");
    return { semaphore, stageMask };
  }
  const queue = QUEUES.find(semaphore);
  if (!queue) {
    const known = `a queue's name, "acquire:NAME" or "present:NAME"`;
    fail(at, `${quote(semaphore)} is not a semaphore. Expected ${known}.${suggest(semaphore, QUEUES.words)}`);
  }
  if (value === undefined) fail([...path, "value"], "missing. A timeline semaphore needs a value.");
  return { ...written, semaphore: queue, stageMask };
}

function readCommand(command: WrittenCommand, graph: ResolvedGraph, path: Path): Command {
  switch (command.op) {
    case "pass": {
      const { name, uses } = command;
      const pass = graph.passesByName.get(name);
      if (!pass)
        fail([...path, "name"], `the graph has no pass ${quote(name)}.${suggest(name, graph.passesByName.keys())}`);
      if (uses && uses.length !== pass.uses.length) {
        fail([...path, "uses"], `expected one entry for each of the ${pass.uses.length} uses of ${quote(name)}.`);
      }
      return command;
    }
    case "reset-event":
      return { ...command, stageMask: command.stageMask ?? [] };
    case "wait-events": {
      const { op, events, dependencies } = command;
      if (!dependencies) return { op, events };
      const at = [...path, "dependencies"];
      if (dependencies.length !== events.length) fail(at, `expected one for each of the ${events.length} events.`);
      return { op, events, dependencies: dependencies.map((one, index) => readDependency(one, graph, [...at, index])) };
    }
    default:
      return { ...command, ...readDependency(command, graph, path) };
  }
}

function readDependency(written: WrittenDependency, graph: ResolvedGraph, path: Path): Dependency {
  const { dependencyFlags, memory = [], images = [], buffers = [] } = written;
  return {
    ...(dependencyFlags && { dependencyFlags }),
    memory: memory.map(withMasks),
    images: images.map((barrier, index) => {
      const at = [...path, "images", index];
      const image = resourceOf(barrier, true, graph, at);
      const { oldLayout = "UNDEFINED", newLayout = "UNDEFINED" } = barrier;
      if (!barrier.oldLayout !== !barrier.newLayout) fail(at, `give both "oldLayout" and "newLayout", or neither.`);
      return { ...withMasks(barrier), range: readRange(barrier.range, image, at), oldLayout, newLayout };
    }),
    buffers: buffers.map((barrier, index) => {
      const at = [...path, "buffers", index];
      return { ...withMasks(barrier), ...readBytes(barrier, resourceOf(barrier, false, graph, at), at) };
    }),
  };
}

function withMasks<Written extends Partial<MemoryBarrier>>(barrier: Written): Written & MemoryBarrier {
  const { srcStageMask = [], srcAccessMask = [], dstStageMask = [], dstAccessMask = [] } = barrier;
  return { ...barrier, srcStageMask, srcAccessMask, dstStageMask, dstAccessMask };
}

function resourceOf(
  barrier: Omit<ResourceBarrier, keyof MemoryBarrier>,
  isImage: boolean,
  graph: ResolvedGraph,
  path: Path,
): ResolvedResource {
  const resource = findResource(barrier.resource, graph, [...path, "resource"]);
  const name = quote(resource.name);
  if (isImage !== (resource.type === "image")) {
    fail([...path, "resource"], `the ${resource.type} ${name} belongs in ${isImage ? '"buffers"' : '"images"'}.`);
  }
  if (-(barrier.frame ?? 0) > resource.history) {
    fail([...path, "frame"], `${name} keeps ${resource.history} earlier frames.`);
  }
  if (!barrier.srcQueue !== !barrier.dstQueue) fail(path, `give both "srcQueue" and "dstQueue", or neither.`);
  return resource;
}

export function readRange(written: WrittenRange | undefined, image: ResolvedResource, path: Path): SubresourceRange {
  const whole = subresourceRange(image, image.whole);
  const { aspectMask = whole.aspectMask, baseMipLevel = 0, baseArrayLayer = 0 } = written ?? {};
  const levelCount = written?.levelCount ?? Math.max(1, whole.levelCount - baseMipLevel);
  const layerCount = written?.layerCount ?? Math.max(1, whole.layerCount - baseArrayLayer);
  const range = { aspectMask, baseMipLevel, levelCount, baseArrayLayer, layerCount };
  refuseOverrun(image, { range }, [...path, "range"]);
  return range;
}

export function readBytes(
  { offset = 0, size }: Pick<Default, "offset" | "size">,
  buffer: ResolvedResource,
  path: Path,
): { offset: number; size: number } {
  const bytes = { offset, size: size ?? Math.max(1, buffer.whole.count - offset) };
  refuseOverrun(buffer, bytes, path);
  return bytes;
}

function refuseOverrun(resource: ResolvedResource, place: Default, path: Path): void {
  const overrun = overrunOf(resource, rangeIn(resource, place));
  if (overrun) fail(path, `in ${quote(resource.name)}, ${overrun.reason}`, overrun.vuid);
}
