import { FORMATS, LAYOUTS } from "../input/enumerants.ts";
import { quote } from "../input/input-error.ts";
import { type Format, findFormat } from "../vulkan/formats.ts";
import { isInitialLayout, type LayoutName } from "../vulkan/layouts.ts";
import { Aspect, type Range, rangeOf } from "../vulkan/ranges.ts";
import {
  type Fields,
  fail,
  failKey,
  failType,
  isFields,
  readFields,
  readInteger,
  readSwitch,
  readWord,
  within,
} from "./fields.ts";
import { GRAPH_LIMITS } from "./limits.ts";
import type { Pin, ResolvedResource } from "./model.ts";
import { resolveHandover } from "./resolve-handover.ts";
import { readSubresources } from "./resolve-range.ts";
import { LIFETIMES, QUEUES, RESOURCE_TYPES, SHARINGS, TILINGS } from "./words.ts";

type Draft = { -readonly [Key in keyof ResolvedResource]: ResolvedResource[Key] };

const COMMON_FIELDS = ["type", "size", "lifetime", "initial", "final", "history", "sharing"];
const IMAGE_FIELDS = [
  ...COMMON_FIELDS,
  ...["format", "mips", "layers", "samples", "cube", "tiling"],
  ...["defaultLayout", "initialLayout", "presentQueue", "sharedPresent"],
];

const ONE_SUBRESOURCE = rangeOf(Aspect.COLOR, 0, 1, 0, 1);
const NO_PINS: readonly Pin[] = [];
const ASSUMED_STRUCTURE_BYTES = 1 << 16;

export function resolveResource(name: string, index: number, fields: unknown): ResolvedResource {
  if (!isFields(fields)) failType([], "an object", fields);
  const type = readWord(fields.type, "type", RESOURCE_TYPES);
  const known = type === "image" ? IMAGE_FIELDS : COMMON_FIELDS;
  let hasOptions = false;
  for (const key in fields) {
    if (key === "type" || key === "size" || (key === "format" && type === "image")) continue;
    if (!known.includes(key)) failKey([], key, known);
    hasOptions = true;
  }

  const resource: Draft = {
    index,
    name,
    type,
    lifetime: "transient",
    format: undefined,
    dimensions: 0,
    width: 1,
    height: 1,
    depth: 1,
    samples: 1,
    cube: false,
    linear: type !== "image",
    whole: ONE_SUBRESOURCE,
    history: 0,
    sharing: "auto",
    pins: NO_PINS,
    handover: undefined,
    initialLayout: "UNDEFINED",
    presentQueue: "graphics",
    sharedPresent: false,
    usage: 0,
    disjoint: false,
  };
  if (type === "image") {
    readExtent(resource, fields);
    if (hasOptions) readImageOptions(resource, fields);
  } else {
    const unsized = type === "acceleration-structure" && fields.size === undefined;
    resource.whole = rangeOf(
      Aspect.COLOR,
      0,
      1,
      0,
      unsized ? ASSUMED_STRUCTURE_BYTES : readInteger(fields.size, "size", 1),
    );
  }
  if (hasOptions) readLifetime(resource, fields);
  return resource;
}

function readExtent(image: Draft, { format: formatName, size }: Fields): void {
  const format = findFormat(formatName) ?? (findFormat(readWord(formatName, "format", FORMATS)) as Format);
  if (!Array.isArray(size) || size.length < 1 || size.length > 3) failType(["size"], "[w], [w, h] or [w, h, d]", size);
  image.format = format;
  image.dimensions = size.length;
  image.width = readInteger(size[0], "size", 1, GRAPH_LIMITS.extent);
  if (size.length > 1) image.height = readInteger(size[1], "size", 1, GRAPH_LIMITS.extent);
  if (size.length > 2) image.depth = readInteger(size[2], "size", 1, GRAPH_LIMITS.extent);
  if (format.aspects !== Aspect.COLOR) image.whole = rangeOf(format.aspects, 0, 1, 0, 1);
}

export function fullMipCount({ width, height, depth }: ResolvedResource): number {
  return 32 - Math.clz32(Math.max(width, height, depth));
}

function readImageOptions(image: Draft, fields: Fields): void {
  const { mips = 1, layers = 1, samples = 1, tiling, defaultLayout } = fields;
  const mipCount = mips === "full" ? fullMipCount(image) : readInteger(mips, "mips", 1);
  image.whole = rangeOf(image.whole.aspects, 0, mipCount, 0, readInteger(layers, "layers", 1, GRAPH_LIMITS.layers));
  image.samples = readInteger(samples, "samples", 1);
  image.cube = readSwitch(fields.cube, "cube");
  image.linear = tiling !== undefined && readWord(tiling, "tiling", TILINGS) === "linear";
  if (defaultLayout !== undefined) image.pins = readPins(defaultLayout, image.format as Format, image.whole);
}

function readPins(value: unknown, format: Format, whole: Range): Pin[] {
  if (!Array.isArray(value)) return [{ range: whole, layout: readRestingLayout(value, "defaultLayout") }];
  return Array.from(value, (entry, index) => {
    try {
      const fields = readFields(entry, [], ["mip", "layer", "aspect", "layout"]);
      return {
        range: readSubresources(fields, format, whole, whole),
        layout: readRestingLayout(fields.layout, "layout"),
      };
    } catch (error) {
      throw within(error, ["defaultLayout", index]);
    }
  });
}

function readRestingLayout(value: unknown, key: string): LayoutName {
  const layout = readWord(value, key, LAYOUTS);
  if (!isInitialLayout(layout)) return layout;
  return fail([key], `an image cannot be moved back to ${layout}.`, "VUID-VkImageMemoryBarrier2-newLayout-01198");
}

/** Fields that only one lifetime can have. */
const LIFETIME_FIELDS = Object.entries({
  initial: "imported",
  final: "imported",
  initialLayout: "persistent",
  presentQueue: "swapchain",
  sharedPresent: "swapchain",
});

function readLifetime(resource: Draft, fields: Fields): void {
  const { lifetime, history, sharing, initial, final, initialLayout, presentQueue } = fields;
  if (lifetime !== undefined) resource.lifetime = readWord(lifetime, "lifetime", LIFETIMES);
  if (sharing !== undefined) resource.sharing = readWord(sharing, "sharing", SHARINGS);
  if (history !== undefined) resource.history = readInteger(history, "history", 0, GRAPH_LIMITS.history);
  if (resource.history > 0 && resource.lifetime === "transient") resource.lifetime = "persistent";
  if (resource.history > 0 && resource.lifetime !== "persistent") {
    fail(["history"], `a resource that is ${quote(resource.lifetime)} has one copy, and cannot have history.`);
  }
  if (resource.lifetime === "swapchain" && !resource.format) fail(["lifetime"], "only an image can be a swapchain.");
  for (const [key, needed] of LIFETIME_FIELDS) {
    if (fields[key] === undefined || resource.lifetime === needed) continue;
    fail([key], `${quote(key)} needs the lifetime ${quote(needed)}, and this is ${quote(resource.lifetime)}.`);
  }

  if (initial !== undefined || final !== undefined) resource.handover = resolveHandover(resource, initial, final);
  if (resource.pins.length > 0 && (resource.handover?.initial.layout || resource.lifetime === "swapchain")) {
    fail(["defaultLayout"], "its layout between frames is already fixed, by the swapchain or by initial and final.");
  }
  if (presentQueue !== undefined) resource.presentQueue = readWord(presentQueue, "presentQueue", QUEUES);
  resource.sharedPresent = readSwitch(fields.sharedPresent, "sharedPresent");
  if (initialLayout !== undefined) resource.initialLayout = readWord(initialLayout, "initialLayout", LAYOUTS);
  if (!isInitialLayout(resource.initialLayout)) {
    const reason = "an image starts as UNDEFINED, PREINITIALIZED or ZERO_INITIALIZED_EXT.";
    fail(["initialLayout"], reason, "VUID-VkImageCreateInfo-initialLayout-00993");
  }
}
