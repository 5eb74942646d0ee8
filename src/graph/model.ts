// A graph after validation: names looked up, defaults filled in, masks and ranges worked out.
import type { QueueName } from "../device/types.ts";
import type { Warning } from "../input/input-error.ts";
import type { Format } from "../vulkan/formats.ts";
import type { LayoutName } from "../vulkan/layouts.ts";
import type { Range } from "../vulkan/ranges.ts";
import type { Kind } from "./pass-kinds.ts";
import type { Usage } from "./usages.ts";
import type { UseTable } from "./use-table.ts";
import type { Lifetime, LoadWord, ResourceType, Sharing } from "./words.ts";

export interface ResolvedGraph {
  readonly name: string;
  readonly resources: readonly ResolvedResource[];
  readonly passes: readonly ResolvedPass[];
  /** Every use of every pass, in declaration order. */
  readonly uses: readonly ResolvedUse[];
  /** The same without an object for each. */
  readonly useTable: UseTable;
  /** The names that `when` uses. */
  readonly flags: readonly string[];
  readonly resourcesByName: ReadonlyMap<string, ResolvedResource>;
  readonly passesByName: ReadonlyMap<string, ResolvedPass>;
  readonly warnings: readonly Warning[];
}

export interface ResolvedResource {
  readonly index: number;
  readonly name: string;
  readonly type: ResourceType;
  /** A resource with history is persistent. */
  readonly lifetime: Lifetime;
  /** Undefined unless it is an image. */
  readonly format: Format | undefined;
  /** 1, 2 or 3 for an image, and otherwise 0. */
  readonly dimensions: number;
  readonly width: number;
  readonly height: number;
  readonly depth: number;
  readonly samples: number;
  readonly cube: boolean;
  /** Linear tiling. Buffers and acceleration structures are linear too [resources-bufferimagegranularity]. */
  readonly linear: boolean;
  /** All of it: its aspects, mips and layers, or its bytes. */
  readonly whole: Range;
  readonly history: number;
  readonly sharing: Sharing;
  /** From `defaultLayout`. Where two overlap, the later wins. */
  readonly pins: readonly Pin[];
  /** Set for an imported resource that has `initial` or `final`. */
  readonly handover: Handover | undefined;
  readonly initialLayout: LayoutName;
  readonly presentQueue: QueueName;
  readonly sharedPresent: boolean;
  /** The usage flags that its declared uses need, culled passes included. */
  usage: number;
  /** For an image: the usage flags that most devices allow on it, and that no rule of a use can refuse. */
  readonly ordinaryUsage: number;
  /** A use or pin names one plane and the image is ours to create, so its planes are separate subresources. */
  disjoint: boolean;
}

export interface Pin {
  readonly range: Range;
  readonly layout: LayoutName;
}

/** How an imported resource enters and leaves each frame. */
export interface Handover {
  readonly initial: Boundary;
  readonly final: Boundary;
  /**
   * Nothing outside orders the previous frame's accesses before this frame's, so the plan must.
   * When false, only the `initial` access is pending as the frame starts.
   */
  readonly carriesOver: boolean;
}

export interface Boundary {
  /** The queue that owns it there and makes the outside access. */
  readonly queue: QueueName | "external" | "foreign";
  /** Undefined for a buffer, and where the graph leaves the layout to the plan's default. */
  readonly layout: LayoutName | undefined;
  /** The outside access, if one is declared. */
  readonly usage: Usage | undefined;
  readonly stages: number;
}

export interface ResolvedPass {
  readonly index: number;
  readonly name: string;
  readonly kind: Kind;
  /** The queue that it asks for, which the device may lack. */
  readonly queue: QueueName | "auto" | "host";
  /** An index into `flags`, or -1 when it always runs. */
  readonly flag: number;
  readonly after: readonly ResolvedPass[];
  readonly keep: boolean;
  readonly cost: number | undefined;
  /** Its uses are the graph's from `firstUse` up to `endOfUses`. */
  readonly firstUse: number;
  readonly endOfUses: number;
  readonly uses: readonly ResolvedUse[];
}

export interface ResolvedUse {
  readonly pass: ResolvedPass;
  readonly resource: ResolvedResource;
  readonly usage: Usage;
  /** The stages that make `usage.access`. */
  readonly stages: number;
  readonly range: Range;
  /** 0 for this frame's copy, 1 for the previous frame's, and so on. */
  readonly age: number;
  /** As declared. */
  readonly load: LoadWord | undefined;
  /** `usage.reads`, corrected for `load` and `discard`. */
  readonly reads: Usage["reads"];
  /** It replaces its whole range, by `discard`, by `load` or by its nature. */
  readonly discards: boolean;
  readonly coherent: boolean;
  readonly texel: boolean;
  /** For a multisampled attachment: the use that it is resolved into. */
  resolvedInto: ResolvedUse | undefined;
}
