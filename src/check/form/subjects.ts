// How a plan creates a resource: usage, create flags, sharing, defaults and memory.

import { type Device, QUEUE_NAMES } from "../../device/types.ts";
import { alignmentOf, bytesIn } from "../../graph/estimates.ts";
import type { ResolvedResource } from "../../graph/model.ts";
import { isConcurrent } from "../../plan/left-out.ts";
import { overrunOf, rangeIn } from "../../plan/ranges.ts";
import type { PlannedResource } from "../../plan/types.ts";
import { BufferUsage, type ImageCreateFlagName, ImageUsage } from "../../vulkan/flags.ts";
import { withUsageFor } from "../../vulkan/layout-rules.ts";
import { maskOf } from "../../vulkan/masks.ts";
import { DEPTH_STENCIL } from "../../vulkan/ranges.ts";
import { familiesOf, holderOf } from "../model/families.ts";
import type { Rest, Subject } from "../model/program.ts";
import type { ProblemCode, Report } from "../problems.ts";

type Complain = (code: ProblemCode, field: keyof PlannedResource, text: string, vuid?: string) => void;

const LAZY_USAGES = ImageUsage.COLOR_ATTACHMENT | ImageUsage.DEPTH_STENCIL_ATTACHMENT | ImageUsage.INPUT_ATTACHMENT;

/** With these, even maintenance9 needs transfers for an optimal image [resources-sharing]. */
const ATTACHMENT_USAGES =
  LAZY_USAGES |
  ImageUsage.TRANSIENT_ATTACHMENT |
  ImageUsage.ATTACHMENT_FEEDBACK_LOOP_EXT |
  ImageUsage.FRAGMENT_SHADING_RATE_ATTACHMENT_KHR;

export function createSubject(
  resource: ResolvedResource,
  planned: PlannedResource,
  device: Device,
  report: Report,
): Subject {
  const complain: Complain = (code, field, text, vuid) =>
    report({ code, text, resource, vuid, path: ["resources", resource.name, field] });
  const { features } = device;
  const usage = usageOf(resource, planned);
  const sharedBy = sharersOf(resource, planned, device, complain);
  const disjoint = planned.flags ? planned.flags.includes("DISJOINT") : resource.disjoint;
  const defaults = defaultsOf(resource, planned, device, complain);
  if (resource.format && usage & ImageUsage.TRANSIENT_ATTACHMENT) checkLazyUsage(usage, complain);
  if (planned.flags) checkCreateFlags(resource, planned.flags, complain);
  if (planned.memory) checkMemory(resource, planned.memory, device, complain);
  const transferOptional = resource.linear || (features.optimalImageTransfers && !(usage & ATTACHMENT_USAGES));
  return {
    resource,
    planned,
    usage,
    sharedBy,
    movesFreely: sharedBy !== undefined || (features.maintenance9 && transferOptional),
    joined: resource.whole.aspects & DEPTH_STENCIL ? !features.separateDepthStencilLayouts : !disjoint,
    defaults,
    ranges: [...defaults, ...resource.pins].map(({ range }) => range),
    uses: [],
    presentation: undefined,
  };
}

/** Without a `usage`, the image has what the graph asks of it. */
function usageOf(resource: ResolvedResource, { usage }: PlannedResource): number {
  const table: Readonly<Record<string, number>> = resource.format ? ImageUsage : BufferUsage;
  if (usage) return maskOf(usage, table);
  let derived = resource.usage;
  if (!resource.format) return derived;
  const sides = resource.handover ? [resource.handover.initial, resource.handover.final] : [];
  for (const side of sides) derived |= side.usage?.imageUsage ?? 0;
  for (const { layout } of [...sides, ...resource.pins]) if (layout) derived = withUsageFor(layout, derived);
  const attached = derived & (ImageUsage.COLOR_ATTACHMENT | ImageUsage.DEPTH_STENCIL_ATTACHMENT);
  return attached ? derived | ImageUsage.ATTACHMENT_FEEDBACK_LOOP_EXT : derived;
}

function sharersOf(
  resource: ResolvedResource,
  planned: PlannedResource,
  device: Device,
  complain: Complain,
): number[] | undefined {
  if (!isConcurrent(resource, planned)) return undefined;
  const { sharingMode, queues = QUEUE_NAMES } = planned;
  const families = familiesOf(queues, device);
  if (resource.sharing === "exclusive") complain("sharing", "sharingMode", "the graph declares it exclusive.");
  if (sharingMode && families.length < 2) {
    const vuid = resource.format
      ? "VUID-VkImageCreateInfo-sharingMode-00942"
      : "VUID-VkBufferCreateInfo-sharingMode-00914";
    complain("sharing", "sharingMode", "CONCURRENT needs queues of two families or more.", vuid);
  }
  return families;
}

function defaultsOf(resource: ResolvedResource, planned: PlannedResource, device: Device, complain: Complain): Rest[] {
  const rests: Rest[] = [];
  for (const entry of planned.defaults ?? []) {
    const range = rangeIn(resource, entry);
    const overrun = overrunOf(resource, range);
    const holder = entry.queue && holderOf(entry.queue, device);
    if (entry.queue && holder === undefined) {
      complain("wrong-queue", "defaults", `it rests on a ${entry.queue} queue, and the device has none.`);
    }
    if (overrun) complain("range-invalid", "defaults", overrun.reason);
    else rests.push({ range, layout: entry.layout, holder });
  }
  return rests;
}

function checkLazyUsage(usage: number, complain: Complain): void {
  const only = "the colour, depth/stencil and input attachment flags";
  if (usage & ~(LAZY_USAGES | ImageUsage.TRANSIENT_ATTACHMENT)) {
    complain("usage-flags", "usage", `TRANSIENT_ATTACHMENT allows only ${only}.`, "VUID-VkImageCreateInfo-usage-00963");
  }
  if (!(usage & LAZY_USAGES)) {
    complain(
      "usage-flags",
      "usage",
      `TRANSIENT_ATTACHMENT needs one of ${only}.`,
      "VUID-VkImageCreateInfo-usage-00966",
    );
  }
}

type FlagRule = readonly [ImageCreateFlagName, needs: string, vuid: string, (image: ResolvedResource) => boolean];

const FLAG_RULES: readonly FlagRule[] = [
  ["CUBE_COMPATIBLE", "a 2D image", "flags-00949", ({ dimensions }) => dimensions === 2],
  ["CUBE_COMPATIBLE", "a square image", "flags-08865", ({ width, height }) => width === height],
  ["CUBE_COMPATIBLE", "six layers or more", "flags-08866", ({ whole }) => whole.count >= 6],
  ["2D_ARRAY_COMPATIBLE", "a 3D image", "flags-00950", ({ dimensions }) => dimensions === 3],
  ["2D_VIEW_COMPATIBLE_EXT", "a 3D image", "flags-07755", ({ dimensions }) => dimensions === 3],
  ["BLOCK_TEXEL_VIEW_COMPATIBLE", "a compressed format", "flags-01572", ({ format }) => format?.compressed === true],
];

function checkCreateFlags(image: ResolvedResource, flags: readonly ImageCreateFlagName[], complain: Complain): void {
  const refuse = (text: string, vuid: string): void =>
    complain("create-flags", "flags", text, `VUID-VkImageCreateInfo-${vuid}`);
  for (const [flag, needs, vuid, holds] of FLAG_RULES) {
    if (flags.includes(flag) && !holds(image)) refuse(`${flag} needs ${needs}.`, vuid);
  }
  if (flags.includes("DISJOINT") && !flags.includes("ALIAS") && !image.format?.planes.length) {
    refuse("DISJOINT needs a multi-planar format.", "format-01577");
  }
  const sparse = flags.find((flag) => flag.startsWith("SPARSE_") || flag === "SPLIT_INSTANCE_BIND_REGIONS");
  if (sparse) complain("create-flags", "flags", `${sparse} is out of scope: a plan cannot say how it is bound.`);
}

function checkMemory(
  resource: ResolvedResource,
  { offset, size }: NonNullable<PlannedResource["memory"]>,
  device: Device,
  complain: Complain,
): void {
  const refuse = (text: string, vuid?: string): void => complain("memory-placement", "memory", text, vuid);
  const [alignment, bytes] = [alignmentOf(resource, device), bytesIn(resource, resource.whole)];
  const bind = resource.format ? "VUID-vkBindImageMemory" : "VUID-vkBindBufferMemory";
  if (resource.lifetime !== "transient") refuse(`it is ${resource.lifetime}, and only transients share memory.`);
  if (offset % alignment !== 0) {
    refuse(
      `its offset ${offset} is no multiple of ${alignment}.`,
      `${bind}-None-${resource.format ? "10735" : "10739"}`,
    );
  }
  if (size < bytes)
    refuse(`it holds ${bytes} bytes, and is given ${size}.`, `${bind}-None-${resource.format ? "10737" : "10741"}`);
}
