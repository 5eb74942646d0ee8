import type { Range } from "../vulkan/ranges.ts";

/** Why a plan is as it is, for `explain` and the drawings. */
export interface Reasons {
  /** Keyed by the plan's own objects: each barrier entry and each semaphore wait. */
  readonly hazards: ReadonlyMap<object, readonly HazardReason[]>;
  /** Keyed by the entries of the plan's `defaults`. */
  readonly defaults: ReadonlyMap<object, DefaultReason>;
  /** What must come before what, between the passes that were kept. */
  readonly dependencies: readonly PassDependency[];
}

export interface HazardReason {
  readonly kind:
    | "read-after-write"
    | "write-after-read"
    | "write-after-write"
    | "transition"
    | "ownership"
    | "aliasing"
    | "after"
    | "acquire";
  /** Missing for `after`. With aliasing, the resource that takes the memory over. */
  readonly resource?: string;
  readonly range?: Range;
  /** With aliasing, the resource that had the memory. */
  readonly previousResource?: string;
  /** The passes on each side. Missing for the frame's start or end. */
  readonly from?: string;
  readonly to?: string;
  /** How many frames earlier `from` ran. */
  readonly frames: number;
}

export type DefaultReason =
  | "dies-with-frame"
  | "same-all-frame"
  | "first-use-needs-contents"
  | "last-use"
  | "fewest-moves"
  | "pinned"
  | "imported"
  | "swapchain";

export interface PassDependency {
  readonly from: string;
  readonly to: string;
  /** Missing for `after`. */
  readonly resource?: string;
}
