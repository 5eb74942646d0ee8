// What each image layout allows and needs [VkImageLayout]. docs/layouts.md is this table in words.
import { ImageUsage, type ImageUsageName } from "./flags.ts";
import { type LayoutName, layoutOfAspect } from "./layouts.ts";
import { Aspect, DEPTH_STENCIL } from "./ranges.ts";

/** The ways to use an image that layouts tell apart. */
export type ImageRole =
  (typeof COMMON_ROLES)[number] | (typeof VIDEO_ROLES)[number] | "shading-rate" | "density-map" | "host" | "present";

const COMMON_ROLES = [
  "color-attachment",
  "depth-stencil-write",
  "depth-stencil-read",
  "sampled",
  "input-attachment",
  "storage",
  "transfer-src",
  "transfer-dst",
] as const;

const VIDEO_ROLES = ["decode-dst", "decode-dpb", "encode-src", "encode-dpb", "quantization-map"] as const;

interface LayoutRule {
  /** A layout that means another one for each aspect has none of its own: see `layoutAllows`. */
  readonly roles: readonly ImageRole[];
  /** The image needs one flag of every group. */
  readonly usage: readonly (readonly ImageUsageName[])[];
  /** The end of the VUID of VkImageMemoryBarrier2 that asks for those flags. */
  readonly usageRule?: string;
  /** The aspects that can be in it. Missing: all. */
  readonly aspects?: number;
  readonly feature?: "separateDepthStencilLayouts" | "dynamicRenderingLocalRead" | "attachmentFeedbackLoopLayout";
}

const SHADER_READS = ["sampled", "input-attachment"] as const;
const ATTACHMENTS = ["color-attachment", "depth-stencil-write", "depth-stencil-read"] as const;
const DEPTH_USAGE = [["DEPTH_STENCIL_ATTACHMENT"]] as const;
const ANY_READ = [["DEPTH_STENCIL_ATTACHMENT", "SAMPLED", "INPUT_ATTACHMENT"]] as const;
const ANY_ATTACHMENT = ["COLOR_ATTACHMENT", "DEPTH_STENCIL_ATTACHMENT"] as const;
const ONLY_DEPTH = { roles: [], aspects: Aspect.DEPTH, feature: "separateDepthStencilLayouts" } as const;
const ONLY_STENCIL = { ...ONLY_DEPTH, aspects: Aspect.STENCIL } as const;
const BOTH = { roles: [], usage: DEPTH_USAGE, aspects: DEPTH_STENCIL } as const;
const FAMILY = "srcQueueFamilyIndex";

// biome-ignore format: a table reads best one row a line
export const LAYOUT_RULES: Readonly<Record<LayoutName, LayoutRule>> = {
  UNDEFINED: { roles: [], usage: [] },
  PREINITIALIZED: { roles: ["host"], usage: [] },
  ZERO_INITIALIZED_EXT: { roles: ["host"], usage: [] },
  GENERAL: { roles: [...COMMON_ROLES, "shading-rate", "density-map", "host"], usage: [] },

  COLOR_ATTACHMENT_OPTIMAL: { roles: ["color-attachment"], usage: [["COLOR_ATTACHMENT"]], usageRule: "oldLayout-01208", aspects: ~DEPTH_STENCIL },
  DEPTH_STENCIL_ATTACHMENT_OPTIMAL: { ...BOTH, roles: ["depth-stencil-write", "depth-stencil-read"], usageRule: "oldLayout-01209" },
  DEPTH_STENCIL_READ_ONLY_OPTIMAL: { ...BOTH, roles: ["depth-stencil-read", ...SHADER_READS], usageRule: "oldLayout-01210" },
  DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL: { ...BOTH, usageRule: "oldLayout-01658" },
  DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL: { ...BOTH, usageRule: "oldLayout-01659" },
  DEPTH_ATTACHMENT_OPTIMAL: { ...ONLY_DEPTH, usage: DEPTH_USAGE, usageRule: `${FAMILY}-04066` },
  DEPTH_READ_ONLY_OPTIMAL: { ...ONLY_DEPTH, usage: ANY_READ, usageRule: `${FAMILY}-04065` },
  STENCIL_ATTACHMENT_OPTIMAL: { ...ONLY_STENCIL, usage: DEPTH_USAGE, usageRule: `${FAMILY}-04068` },
  STENCIL_READ_ONLY_OPTIMAL: { ...ONLY_STENCIL, usage: ANY_READ, usageRule: `${FAMILY}-04067` },
  ATTACHMENT_OPTIMAL: { roles: [], usage: [ANY_ATTACHMENT], usageRule: `${FAMILY}-03938` },
  READ_ONLY_OPTIMAL: { roles: [], usage: ANY_READ, usageRule: `${FAMILY}-03939` },

  SHADER_READ_ONLY_OPTIMAL: { roles: SHADER_READS, usage: [["SAMPLED", "INPUT_ATTACHMENT"]], usageRule: "oldLayout-01211" },
  TRANSFER_SRC_OPTIMAL: { roles: ["transfer-src"], usage: [["TRANSFER_SRC"]], usageRule: "oldLayout-01212" },
  TRANSFER_DST_OPTIMAL: { roles: ["transfer-dst"], usage: [["TRANSFER_DST"]], usageRule: "oldLayout-01213" },
  PRESENT_SRC_KHR: { roles: ["present"], usage: [] },
  SHARED_PRESENT_KHR: { roles: [...COMMON_ROLES, "present"], usage: [] },
  FRAGMENT_SHADING_RATE_ATTACHMENT_OPTIMAL_KHR: { roles: ["shading-rate"], usage: [["FRAGMENT_SHADING_RATE_ATTACHMENT_KHR"]], usageRule: "oldLayout-02088" },
  FRAGMENT_DENSITY_MAP_OPTIMAL_EXT: { roles: ["density-map"], usage: [["FRAGMENT_DENSITY_MAP_EXT"]] },
  ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT: { roles: [...ATTACHMENTS, ...SHADER_READS], usage: [["ATTACHMENT_FEEDBACK_LOOP_EXT"], ANY_ATTACHMENT, ["SAMPLED", "INPUT_ATTACHMENT"]], usageRule: `${FAMILY}-07006`, feature: "attachmentFeedbackLoopLayout" },
  RENDERING_LOCAL_READ: { roles: [...ATTACHMENTS, "input-attachment", "storage"], usage: [["STORAGE", "INPUT_ATTACHMENT"], ["STORAGE", ...ANY_ATTACHMENT]], usageRule: `${FAMILY}-09550`, feature: "dynamicRenderingLocalRead" },

  VIDEO_DECODE_DST_KHR: { roles: ["decode-dst"], usage: [["VIDEO_DECODE_DST_KHR"]], usageRule: `${FAMILY}-07121` },
  VIDEO_DECODE_SRC_KHR: { roles: [], usage: [["VIDEO_DECODE_SRC_KHR"]], usageRule: `${FAMILY}-07120` },
  VIDEO_DECODE_DPB_KHR: { roles: ["decode-dpb"], usage: [["VIDEO_DECODE_DPB_KHR"]], usageRule: `${FAMILY}-07122` },
  VIDEO_ENCODE_DST_KHR: { roles: [], usage: [["VIDEO_ENCODE_DST_KHR"]], usageRule: `${FAMILY}-07124` },
  VIDEO_ENCODE_SRC_KHR: { roles: ["encode-src"], usage: [["VIDEO_ENCODE_SRC_KHR"]], usageRule: `${FAMILY}-07123` },
  VIDEO_ENCODE_DPB_KHR: { roles: ["encode-dpb"], usage: [["VIDEO_ENCODE_DPB_KHR"]], usageRule: `${FAMILY}-07125` },
  VIDEO_ENCODE_QUANTIZATION_MAP_KHR: { roles: ["quantization-map"], usage: [["VIDEO_ENCODE_QUANTIZATION_DELTA_MAP_KHR", "VIDEO_ENCODE_EMPHASIS_MAP_KHR"]], usageRule: `${FAMILY}-10287` },
  TENSOR_ALIASING_ARM: { roles: [], usage: [["TENSOR_ALIASING_ARM"]] },
};

/** Whether one aspect can play a role in a layout. `unifiedVideo` is the feature unifiedImageLayoutsVideo. */
export function layoutAllows(layout: LayoutName, aspect: number, role: ImageRole, unifiedVideo: boolean): boolean {
  if (unifiedVideo && layout === "GENERAL" && (VIDEO_ROLES as readonly ImageRole[]).includes(role)) return true;
  const { roles, aspects = aspect } = LAYOUT_RULES[layoutOfAspect(layout, aspect)];
  return (aspects & aspect) !== 0 && roles.includes(role);
}

/** A group of flags of which an image needs one to be in a layout, and has none. */
export function usageLacking(layout: LayoutName, usage: number): readonly ImageUsageName[] | undefined {
  return LAYOUT_RULES[layout].usage.find((group) => !group.some((flag) => usage & ImageUsage[flag]));
}

/** The usage, with the first flag of each group that it lacks for a layout. */
export function withUsageFor(layout: LayoutName, usage: number): number {
  const lacking = usageLacking(layout, usage);
  return lacking ? withUsageFor(layout, usage | ImageUsage[lacking[0]]) : usage;
}
