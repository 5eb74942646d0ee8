import { Vocabulary } from "../input/vocabulary.ts";
import { Access, WRITE_ACCESSES } from "../vulkan/accesses.ts";
import { BufferUsage, type BufferUsageName, ImageUsage, type ImageUsageName } from "../vulkan/flags.ts";
import { Layout, type LayoutName } from "../vulkan/layouts.ts";
import { maskOf } from "../vulkan/masks.ts";
import { Stage } from "../vulkan/stages.ts";
import { KINDS } from "./pass-kinds.ts";
import type { PassKind } from "./words.ts";

/** What one `as` means in Vulkan. */
export interface Usage {
  readonly name: UsageName;
  /** A small number of its own. */
  readonly id: number;
  /** The bits of the kinds of pass that can do it. */
  readonly kinds: number;
  /** Its fixed stages, or 0 where the use names shader stages. */
  readonly stages: number;
  readonly access: number;
  readonly writes: boolean;
  /** Whether it takes in the old contents: always, only where there are some, or never. */
  readonly reads: "always" | "if-defined" | "never";
  /** It replaces its whole range even without `discard`. */
  readonly replaces: boolean;
  /** It has a load and a store operation, or is resolved into. */
  readonly attachment: boolean;
  /** It is bound to the framebuffer, through a view of one mip. */
  readonly oneMip: boolean;
  /** Its optimal layout, for an image. */
  readonly layout: LayoutName | undefined;
  readonly layoutId: number;
  /** The usage flags that it needs. Undefined where that type of resource cannot be used this way. */
  readonly imageUsage: number | undefined;
  readonly bufferUsage: number | undefined;
  readonly structureUsage: number | undefined;
}

interface Row {
  in: readonly PassKind[];
  at?: readonly (keyof typeof Stage)[];
  access: readonly (keyof typeof Access)[];
  image?: readonly [LayoutName, ...ImageUsageName[]];
  buffer?: readonly BufferUsageName[];
  structure?: true;
  reads?: Usage["reads"];
  replaces?: true;
  attachment?: true;
}

const SHADED = ["graphics", "compute", "ray-tracing"] as const;
const [GRAPHICS, TRANSFER, BUILD] = [["graphics"], ["transfer"], ["acceleration-build"]] as const;
const [DECODE, ENCODE, HOST] = [["video-decode"], ["video-encode"], ["host"]] as const;
const TESTS = ["EARLY_FRAGMENT_TESTS", "LATE_FRAGMENT_TESTS"] as const;
const AT_BUILD = ["ACCELERATION_STRUCTURE_BUILD_KHR"] as const;
const STORAGE = { in: SHADED, image: ["GENERAL", "STORAGE"], buffer: ["STORAGE_BUFFER"] } as const;
const SOURCE = { in: TRANSFER, access: ["TRANSFER_READ"], image: ["TRANSFER_SRC_OPTIMAL", "TRANSFER_SRC"] } as const;
const TARGET = { in: TRANSFER, access: ["TRANSFER_WRITE"], image: ["TRANSFER_DST_OPTIMAL", "TRANSFER_DST"] } as const;
const DECODING = { in: DECODE, at: ["VIDEO_DECODE_KHR"] } as const;
const ENCODING = { in: ENCODE, at: ["VIDEO_ENCODE_KHR"] } as const;

// biome-ignore format: a table reads best one row a line
const ROWS = {
  sampled: { in: SHADED, access: ["SHADER_SAMPLED_READ"], image: ["SHADER_READ_ONLY_OPTIMAL", "SAMPLED"], buffer: ["UNIFORM_TEXEL_BUFFER"] },
  uniform: { in: SHADED, access: ["UNIFORM_READ"], buffer: ["UNIFORM_BUFFER"] },
  "storage-read": { ...STORAGE, access: ["SHADER_STORAGE_READ"] },
  "storage-write": { ...STORAGE, access: ["SHADER_STORAGE_WRITE"] },
  "storage-read-write": { ...STORAGE, access: ["SHADER_STORAGE_READ", "SHADER_STORAGE_WRITE"], reads: "always" },
  "input-attachment": { in: GRAPHICS, at: ["FRAGMENT_SHADER"], access: ["INPUT_ATTACHMENT_READ"], image: ["SHADER_READ_ONLY_OPTIMAL", "INPUT_ATTACHMENT"] },
  trace: { in: SHADED, access: ["ACCELERATION_STRUCTURE_READ_KHR"], structure: true },

  vertex: { in: GRAPHICS, at: ["VERTEX_ATTRIBUTE_INPUT"], access: ["VERTEX_ATTRIBUTE_READ"], buffer: ["VERTEX_BUFFER"] },
  index: { in: GRAPHICS, at: ["INDEX_INPUT"], access: ["INDEX_READ"], buffer: ["INDEX_BUFFER"] },
  indirect: { in: [...SHADED, ...BUILD], at: ["DRAW_INDIRECT"], access: ["INDIRECT_COMMAND_READ"], buffer: ["INDIRECT_BUFFER"] },
  "color-attachment": { in: GRAPHICS, at: ["COLOR_ATTACHMENT_OUTPUT"], access: ["COLOR_ATTACHMENT_READ", "COLOR_ATTACHMENT_WRITE"], image: ["COLOR_ATTACHMENT_OPTIMAL", "COLOR_ATTACHMENT"], reads: "if-defined", attachment: true },
  "depth-stencil-attachment": { in: GRAPHICS, at: TESTS, access: ["DEPTH_STENCIL_ATTACHMENT_READ", "DEPTH_STENCIL_ATTACHMENT_WRITE"], image: ["DEPTH_STENCIL_ATTACHMENT_OPTIMAL", "DEPTH_STENCIL_ATTACHMENT"], reads: "if-defined", attachment: true },
  "depth-stencil-read": { in: GRAPHICS, at: TESTS, access: ["DEPTH_STENCIL_ATTACHMENT_READ"], image: ["DEPTH_STENCIL_READ_ONLY_OPTIMAL", "DEPTH_STENCIL_ATTACHMENT"], attachment: true },
  // Depth resolves run in the colour stage too [renderpass-resolve-operations].
  "resolve-attachment": { in: GRAPHICS, at: ["COLOR_ATTACHMENT_OUTPUT"], access: ["COLOR_ATTACHMENT_WRITE"], image: ["COLOR_ATTACHMENT_OPTIMAL", "COLOR_ATTACHMENT"], replaces: true, attachment: true },
  "shading-rate": { in: GRAPHICS, at: ["FRAGMENT_SHADING_RATE_ATTACHMENT_KHR"], access: ["FRAGMENT_SHADING_RATE_ATTACHMENT_READ_KHR"], image: ["FRAGMENT_SHADING_RATE_ATTACHMENT_OPTIMAL_KHR", "FRAGMENT_SHADING_RATE_ATTACHMENT_KHR"] },
  "density-map": { in: GRAPHICS, at: ["FRAGMENT_DENSITY_PROCESS_EXT"], access: ["FRAGMENT_DENSITY_MAP_READ_EXT"], image: ["FRAGMENT_DENSITY_MAP_OPTIMAL_EXT", "FRAGMENT_DENSITY_MAP_EXT"] },

  "copy-src": { ...SOURCE, at: ["COPY"], buffer: ["TRANSFER_SRC"] },
  "copy-dst": { ...TARGET, at: ["COPY"], buffer: ["TRANSFER_DST"] },
  "blit-src": { ...SOURCE, at: ["BLIT"] },
  "blit-dst": { ...TARGET, at: ["BLIT"] },
  "resolve-src": { ...SOURCE, at: ["RESOLVE"] },
  "resolve-dst": { ...TARGET, at: ["RESOLVE"] },
  clear: { ...TARGET, at: ["CLEAR"], buffer: ["TRANSFER_DST"], replaces: true },

  "build-input": { in: BUILD, at: AT_BUILD, access: ["SHADER_READ"], buffer: ["ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_KHR", "SHADER_DEVICE_ADDRESS"] },
  "build-src": { in: BUILD, at: AT_BUILD, access: ["ACCELERATION_STRUCTURE_READ_KHR"], structure: true },
  "build-dst": { in: BUILD, at: AT_BUILD, access: ["ACCELERATION_STRUCTURE_WRITE_KHR"], structure: true },
  "build-scratch": { in: BUILD, at: AT_BUILD, access: ["ACCELERATION_STRUCTURE_READ_KHR", "ACCELERATION_STRUCTURE_WRITE_KHR"], buffer: ["STORAGE_BUFFER", "SHADER_DEVICE_ADDRESS"], replaces: true },

  "host-read": { in: HOST, at: ["HOST"], access: ["HOST_READ"], image: ["GENERAL"], buffer: [] },
  "host-write": { in: HOST, at: ["HOST"], access: ["HOST_WRITE"], image: ["GENERAL"], buffer: [] },

  "decode-src": { ...DECODING, access: ["VIDEO_DECODE_READ_KHR"], buffer: ["VIDEO_DECODE_SRC_KHR"] },
  "decode-dst": { ...DECODING, access: ["VIDEO_DECODE_WRITE_KHR"], image: ["VIDEO_DECODE_DST_KHR", "VIDEO_DECODE_DST_KHR"] },
  "decode-dpb": { ...DECODING, access: ["VIDEO_DECODE_READ_KHR", "VIDEO_DECODE_WRITE_KHR"], image: ["VIDEO_DECODE_DPB_KHR", "VIDEO_DECODE_DPB_KHR"], reads: "if-defined" },
  "encode-src": { ...ENCODING, access: ["VIDEO_ENCODE_READ_KHR"], image: ["VIDEO_ENCODE_SRC_KHR", "VIDEO_ENCODE_SRC_KHR"] },
  "encode-dst": { ...ENCODING, access: ["VIDEO_ENCODE_WRITE_KHR"], buffer: ["VIDEO_ENCODE_DST_KHR"] },
  "encode-dpb": { ...ENCODING, access: ["VIDEO_ENCODE_READ_KHR", "VIDEO_ENCODE_WRITE_KHR"], image: ["VIDEO_ENCODE_DPB_KHR", "VIDEO_ENCODE_DPB_KHR"], reads: "if-defined" },
  "quantization-map": { ...ENCODING, access: ["VIDEO_ENCODE_READ_KHR"], image: ["VIDEO_ENCODE_QUANTIZATION_MAP_KHR", "VIDEO_ENCODE_QUANTIZATION_DELTA_MAP_KHR"] },
} as const satisfies Record<string, Row>;

export type UsageName = keyof typeof ROWS;

let usageCount = 0;

function usageOf(name: UsageName, row: Row): Usage {
  const access = maskOf(row.access, Access);
  const writes = (access & WRITE_ACCESSES) !== 0;
  const [layout, ...imageFlags] = row.image ?? [];
  return {
    name,
    id: usageCount++,
    kinds: row.in.reduce((bits, kind) => bits | KINDS[kind].bit, 0),
    stages: maskOf(row.at ?? [], Stage),
    access,
    writes,
    reads: row.reads ?? (writes ? "never" : "always"),
    replaces: row.replaces ?? false,
    attachment: row.attachment ?? false,
    oneMip: row.in === GRAPHICS && row.image !== undefined,
    layout,
    layoutId: Layout[layout ?? "UNDEFINED"],
    imageUsage: row.image && maskOf(imageFlags, ImageUsage),
    bufferUsage: row.buffer && maskOf(row.buffer, BufferUsage),
    structureUsage: row.structure && BufferUsage.ACCELERATION_STRUCTURE_STORAGE_KHR | BufferUsage.SHADER_DEVICE_ADDRESS,
  };
}

export const USAGE_NAMES = new Vocabulary("usage", Object.keys(ROWS) as UsageName[]);

export const USAGES = Object.fromEntries(
  USAGE_NAMES.words.map((name) => [name, usageOf(name, ROWS[name])]),
) as Readonly<Record<UsageName, Usage>>;

/** `resolve-attachment`, when the image is depth or stencil. */
export const DEPTH_RESOLVE: Usage = usageOf("resolve-attachment", {
  ...ROWS["resolve-attachment"],
  image: ROWS["depth-stencil-attachment"].image,
});
