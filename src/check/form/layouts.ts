// Rules of layouts that need no run: which image can be in which, and what a use can do there.
import type { ResolvedUse } from "../../graph/model.ts";
import type { UsageName } from "../../graph/usages.ts";
import { type Path, quote } from "../../input/input-error.ts";
import { type ImageRole, LAYOUT_RULES, layoutAllows, usageLacking } from "../../vulkan/layout-rules.ts";
import type { LayoutName } from "../../vulkan/layouts.ts";
import { splitBits } from "../../vulkan/masks.ts";
import { Aspect, DEPTH_STENCIL, overlaps, type Range } from "../../vulkan/ranges.ts";
import type { PlacedUse, Subject } from "../model/program.ts";
import type { Context } from "./context.ts";

const BARRIER = "VUID-VkImageMemoryBarrier2";

const FEATURE_RULES = {
  separateDepthStencilLayouts: undefined,
  dynamicRenderingLocalRead: `${BARRIER}-dynamicRenderingLocalRead-09552`,
  attachmentFeedbackLoopLayout: `${BARRIER}-attachmentFeedbackLoopLayout-07313`,
};

const ASPECT_RULES: Readonly<Record<number, string | undefined>> = {
  [Aspect.STENCIL]: `${BARRIER}-aspectMask-08702`,
  [Aspect.DEPTH]: `${BARRIER}-aspectMask-08703`,
};

/** Whether these subresources can be in a layout at all. */
export function checkLayoutFits(
  layout: LayoutName,
  subject: Subject,
  range: Range,
  path: Path,
  context: Context,
): void {
  const { resource, usage } = subject;
  const { aspects = -1, feature, usageRule } = LAYOUT_RULES[layout];
  const refuse = (text: string, vuid?: string): void =>
    context.report({ code: "layout-invalid", text, resource, range, vuid, path });
  const lacking = usageLacking(layout, usage);
  const presentable = resource.lifetime === "swapchain" || resource.lifetime === "imported";
  if (lacking) refuse(`${layout} needs the usage ${lacking.join(" or ")}.`, usageRule && `${BARRIER}-${usageRule}`);
  else if (range.aspects & ~aspects) refuse(`${layout} is a layout for other aspects.`, ASPECT_RULES[aspects]);
  else if (feature && !context.device.features[feature])
    refuse(`${layout} needs the feature ${feature}.`, FEATURE_RULES[feature]);
  else if (layout === "PRESENT_SRC_KHR" && !presentable) refuse(`${layout} is only for a presentable image.`);
  else if (layout === "SHARED_PRESENT_KHR" && !resource.sharedPresent && resource.lifetime !== "imported") {
    refuse(`${layout} is only for a shared presentable image.`);
  }
}

// biome-ignore format: a table reads best in rows
const ROLES: Partial<Record<UsageName, ImageRole>> = {
  "storage-read": "storage", "storage-write": "storage", "storage-read-write": "storage",
  "depth-stencil-attachment": "depth-stencil-write",
  "copy-src": "transfer-src", "blit-src": "transfer-src", "resolve-src": "transfer-src",
  "copy-dst": "transfer-dst", "blit-dst": "transfer-dst", "resolve-dst": "transfer-dst", clear: "transfer-dst",
  "host-read": "host", "host-write": "host",
};

const ROLE_RULES: Partial<Record<UsageName, string>> = {
  "depth-stencil-attachment": "VUID-vkCmdDraw-None-06886",
  "copy-src": "VUID-vkCmdCopyImage-srcImageLayout-01917",
  "copy-dst": "VUID-vkCmdCopyImage-dstImageLayout-01395",
  clear: "VUID-vkCmdClearColorImage-imageLayout-01394",
  "shading-rate": "VUID-VkRenderingFragmentShadingRateAttachmentInfoKHR-imageView-06147",
  "density-map": "VUID-VkRenderingFragmentDensityMapAttachmentInfoEXT-imageView-06157",
};

function roleOf(use: ResolvedUse, layout: LayoutName): ImageRole {
  const { name } = use.usage;
  if (name === "resolve-attachment")
    return use.range.aspects & DEPTH_STENCIL ? "depth-stencil-write" : "color-attachment";
  // An output picture that is also the reconstructed one is in the latter's layout [vkCmdDecodeVideoKHR].
  if (name === "decode-dst" && layout === "VIDEO_DECODE_DPB_KHR" && partnerOf(use, "decode-dpb")) return "decode-dpb";
  return ROLES[name] ?? (name as ImageRole);
}

/** Another use of the same subresources in the same pass. */
function partnerOf({ pass, resource, age, range }: ResolvedUse, usage: UsageName): ResolvedUse | undefined {
  return pass.uses.find(
    (other) =>
      other.resource === resource && other.usage.name === usage && other.age === age && overlaps(other.range, range),
  );
}

export function checkUseLayout({ use, placed, layout }: PlacedUse, { device, report }: Context): void {
  if (!layout) return;
  const { resource, range, usage, pass } = use;
  const { unifiedImageLayouts, unifiedImageLayoutsVideo } = device.features;
  const refuse = (why: string, better: string | undefined, vuid?: string): void =>
    report({
      code: "layout-not-allowed",
      text: `pass ${quote(pass.name)} uses it as ${quote(usage.name)} in ${layout}, ${why}.`,
      resource,
      range,
      passes: [pass.name],
      vuid,
      fix: `Use it in ${better}.`,
      path: placed.path,
    });
  const role = roleOf(use, layout);
  if (!splitBits(range.aspects).every((aspect) => layoutAllows(layout, aspect, role, unifiedImageLayoutsVideo))) {
    const written = usage.name !== "depth-stencil-attachment" || layout.includes("READ_ONLY");
    refuse("which does not allow that", usage.layout, written ? ROLE_RULES[usage.name] : undefined);
  } else if (resource.sharedPresent && layout !== "SHARED_PRESENT_KHR") {
    refuse("but it is a shared presentable image", "SHARED_PRESENT_KHR");
  } else if (
    layout === "GENERAL" &&
    !unifiedImageLayouts &&
    usage.attachment &&
    usage.writes &&
    partnerOf(use, "sampled")
  ) {
    // Only unifiedImageLayouts can enable a feedback loop in GENERAL [renderpass-feedbackloop].
    const rule = range.aspects & Aspect.DEPTH ? "10796" : range.aspects & Aspect.STENCIL ? "10797" : "10795";
    const vuid = `VUID-vkCmdDraw-None-${rule}`;
    refuse("and samples it, with no feedback loop enabled", "ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT", vuid);
  }
}
