// The graph format, version 1. docs/graph-format.md says what each field means.
import type { QueueName } from "../device/types.ts";
import type { FormatName } from "../vulkan/formats.ts";
import type { LayoutName } from "../vulkan/layouts.ts";
import type { UsageName } from "./usages.ts";
import type { AspectWord, Lifetime, LoadWord, PassKind, ShaderStage, Sharing } from "./words.ts";

export interface Graph {
  readonly $schema?: string;
  readonly version: 1;
  readonly name?: string;
  readonly resources: Readonly<Record<string, Resource>>;
  readonly passes: readonly Pass[];
}

export type Resource = ImageResource | BufferResource | AccelerationStructureResource;

interface ResourceBase {
  readonly lifetime?: Lifetime;
  readonly initial?: OutsideUse;
  readonly final?: OutsideUse;
  /** How many earlier frames can be read. Every copy is persistent. */
  readonly history?: number;
  readonly sharing?: Sharing;
}

export interface ImageResource extends ResourceBase {
  readonly type: "image";
  readonly format: FormatName;
  readonly size: readonly [number] | readonly [number, number] | readonly [number, number, number];
  readonly mips?: number | "full";
  readonly layers?: number;
  readonly samples?: number;
  readonly cube?: boolean;
  readonly tiling?: "optimal" | "linear";
  readonly defaultLayout?: LayoutName | readonly PinnedLayout[];
  /** Persistent only: the layout that the image is created in, whose contents `setup` keeps. */
  readonly initialLayout?: "UNDEFINED" | "PREINITIALIZED" | "ZERO_INITIALIZED_EXT";
  /** Swapchain only: the queue that presents it. Default: graphics. */
  readonly presentQueue?: QueueName;
  /** Swapchain only: a shared presentable image, acquired once and always in SHARED_PRESENT_KHR. */
  readonly sharedPresent?: boolean;
}

export interface BufferResource extends ResourceBase {
  readonly type: "buffer";
  readonly size: number;
}

export interface AccelerationStructureResource extends ResourceBase {
  readonly type: "acceleration-structure";
  readonly size?: number;
}

/** What the resource's owner does with it before or after the frame. */
export interface OutsideUse {
  readonly as?: UsageName;
  readonly stages?: readonly ShaderStage[];
  readonly layout?: LayoutName;
  readonly queue?: QueueName | "external" | "foreign";
}

/** One mip or layer, or a run of them. Without `count` it goes to the end. */
export type Span = number | { readonly base: number; readonly count?: number };

export interface Subresources {
  readonly mip?: Span;
  readonly layer?: Span;
  readonly aspect?: AspectWord;
}

export interface PinnedLayout extends Subresources {
  readonly layout: LayoutName;
}

export interface Pass {
  readonly name: string;
  readonly kind: PassKind;
  readonly queue?: QueueName | "auto";
  readonly when?: string;
  readonly after?: string | readonly string[];
  readonly keep?: boolean;
  /** Estimated microseconds. */
  readonly cost?: number;
  readonly uses?: readonly Use[];
}

export interface Use extends Subresources {
  readonly resource: string;
  readonly as: UsageName;
  readonly stages?: readonly ShaderStage[];
  readonly bytes?: { readonly offset: number; readonly size?: number };
  readonly load?: LoadWord;
  readonly discard?: boolean;
  readonly coherent?: boolean;
  /** 0, or how many frames back: -1 is the previous frame. */
  readonly frame?: number;
  /** A storage use of a buffer through a texel view. (A `sampled` buffer always is one.) */
  readonly texel?: boolean;
  /** This `sampled` use means to read an attachment of its own pass. */
  readonly feedback?: boolean;
  /** For a `resolve-attachment`: the multisampled attachment. Default: the next one of the same format. */
  readonly resolves?: string;
}
