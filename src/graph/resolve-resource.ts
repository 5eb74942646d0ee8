import { FORMATS, LAYOUTS } from "../input/enumerants.ts";
import { quote } from "../input/input-error.ts";
import { isInitialLayout } from "../vulkan/layouts.ts";
import { Aspect, type Range, rangeOf } from "../vulkan/ranges.ts";
import {
  type Fields,
  fail,
  failKey,
  failType,
  isFields,
  readCount,
  readFields,
  readInteger,
  readSwitch,
  readWord,
  within,
} from "./fields.ts";
import { type FormatSupport, findSupport, restrictedUsage } from "./format-support.ts";
import { checkImage, fullMipCount, type ResolvedImage } from "./image-rules.ts";
import { GRAPH_LIMITS } from "./limits.ts";
import type { Pin, ResolvedResource } from "./model.ts";
import { resolveHandover } from "./resolve-handover.ts";
import { readSubresources } from "./resolve-range.ts";
import { checkRestingLayout } from "./resting-layouts.ts";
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
    ordinaryUsage: 0,
    disjoint: false,
  };
  if (type === "image") {
    readExtent(resource, fields);
    if (hasOptions) readImageOptions(resource, fields);
    resource.ordinaryUsage = restrictedUsage(resource as ResolvedImage);
  } else {
    const unsized = type === "acceleration-structure" && fields.size === undefined;
    const size = unsized
      ? ASSUMED_STRUCTURE_BYTES
      : readCount(fields.size, "size", "VUID-VkBufferCreateInfo-size-00912");
    resource.whole = rangeOf(Aspect.COLOR, 0, 1, 0, size);
  }
  if (hasOptions) readLifetime(resource, fields);
  if (type === "image") checkImage(resource as ResolvedImage);
  return resource;
}

function readExtent(image: Draft, { format: formatName, size }: Fields): void {
  const { format, ordinaryUsage } = findSupport(formatName) ?? readFormat(formatName);
  if (!Array.isArray(size) || size.length < 1 || size.length > 3) failType(["size"], "[w], [w, h] or [w, h, d]", size);
  image.format = format;
  image.ordinaryUsage = ordinaryUsage;
  image.dimensions = size.length;
  image.width = readCount(size[0], "size", "VUID-VkImageCreateInfo-extent-00944", GRAPH_LIMITS.extent);
  if (size.length > 1)
    image.height = readCount(size[1], "size", "VUID-VkImageCreateInfo-extent-00945", GRAPH_LIMITS.extent);
  if (size.length > 2)
    image.depth = readCount(size[2], "size", "VUID-VkImageCreateInfo-extent-00946", GRAPH_LIMITS.extent);
  if (format.aspects !== Aspect.COLOR) image.whole = rangeOf(format.aspects, 0, 1, 0, 1);
}

function readFormat(name: unknown): FormatSupport {
  if (typeof name === "string" && /^(VK_FORMAT_)?UNDEFINED$/i.test(name)) {
    fail(["format"], "an image needs a format other than UNDEFINED.", "VUID-VkImageCreateInfo-format-00943");
  }
  return findSupport(readWord(name, "format", FORMATS)) as FormatSupport;
}

function readImageOptions(image: Draft, fields: Fields): void {
  const { mips = 1, layers = 1, samples = 1, tiling } = fields;
  const mipCount =
    mips === "full" ? fullMipCount(image) : readCount(mips, "mips", "VUID-VkImageCreateInfo-mipLevels-00947");
  const layerCount = readCount(layers, "layers", "VUID-VkImageCreateInfo-arrayLayers-00948", GRAPH_LIMITS.layers);
  image.whole = rangeOf(image.whole.aspects, 0, mipCount, 0, layerCount);
  image.samples = readInteger(samples, "samples", 1);
  image.cube = readSwitch(fields.cube, "cube");
  image.linear = tiling !== undefined && readWord(tiling, "tiling", TILINGS) === "linear";
}

function readPins(value: unknown, image: ResolvedImage): Pin[] {
  const pin = (range: Range, name: unknown, key: string): Pin => {
    const layout = readWord(name, key, LAYOUTS);
    checkRestingLayout(image, range.aspects, layout, key);
    if (image.format.planes.length > 0 && range.aspects !== image.whole.aspects) {
      const reason = "the planes of an imported image share one layout. Leave the aspect out.";
      if (image.lifetime === "imported") fail(["aspect"], reason, "VUID-VkImageMemoryBarrier2-image-09242");
      image.disjoint = true;
    }
    return { range, layout };
  };
  if (!Array.isArray(value)) return [pin(image.whole, value, "defaultLayout")];
  return Array.from(value, (entry, index) => {
    try {
      const fields = readFields(entry, [], ["mip", "layer", "aspect", "layout"]);
      return pin(readSubresources(fields, image.format, image.whole, image.whole), fields.layout, "layout");
    } catch (error) {
      throw within(error, ["defaultLayout", index]);
    }
  });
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
  const { lifetime, history, sharing, initial, final, initialLayout, defaultLayout, presentQueue } = fields;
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
  if (defaultLayout !== undefined) {
    if (resource.handover?.initial.layout || resource.lifetime === "swapchain") {
      fail(["defaultLayout"], "its layout between frames is already fixed, by the swapchain or by initial and final.");
    }
    resource.pins = readPins(defaultLayout, resource as ResolvedImage);
  }
  if (presentQueue !== undefined) resource.presentQueue = readWord(presentQueue, "presentQueue", QUEUES);
  resource.sharedPresent = readSwitch(fields.sharedPresent, "sharedPresent");
  if (initialLayout !== undefined) resource.initialLayout = readWord(initialLayout, "initialLayout", LAYOUTS);
  if (!isInitialLayout(resource.initialLayout)) {
    const reason = "an image starts as UNDEFINED, PREINITIALIZED or ZERO_INITIALIZED_EXT.";
    fail(["initialLayout"], reason, "VUID-VkImageCreateInfo-initialLayout-00993");
  }
}
