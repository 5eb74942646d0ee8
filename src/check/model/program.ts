// A plan as the checker runs it: names looked up, masks turned into scopes, and uses into accesses.
import type { Device, Queue, QueueName } from "../../device/types.ts";
import type { ResolvedGraph, ResolvedPass, ResolvedResource, ResolvedUse } from "../../graph/model.ts";
import type { Path } from "../../input/input-error.ts";
import type { PlannedResource, PlannedUse } from "../../plan/types.ts";
import type { LoadOpName, StoreOpName } from "../../vulkan/flags.ts";
import type { LayoutName } from "../../vulkan/layouts.ts";
import type { Range } from "../../vulkan/ranges.ts";
import type { Scope } from "./scopes.ts";
import type { FlagSettings, Settings } from "./settings.ts";

export interface Program {
  readonly graph: ResolvedGraph;
  readonly device: Device;
  readonly settings: FlagSettings;
  /** The device's queues, the host, and each swapchain's presentation engine. */
  readonly lanes: readonly Lane[];
  readonly subjects: readonly Subject[];
  readonly setup: readonly Batch[];
  readonly frame: readonly Batch[];
}

/** Something that does work in an order of its own. */
export interface Lane {
  readonly index: number;
  readonly name: QueueName | "host" | "presentation";
  /** Undefined unless it is a queue of the device. */
  readonly queue: Queue | undefined;
  /** The stages that the plan tells apart on it. */
  stages: number;
}

/** A queue family, or one of these. */
export const Holder = {
  /** Not used yet, or CONCURRENT: any family of the device may use it. */
  ANY: -1,
  RELEASED: -2,
  EXTERNAL: -3,
  FOREIGN: -4,
} as const;

/** A resource as the plan creates it. */
export interface Subject {
  readonly resource: ResolvedResource;
  readonly planned: PlannedResource;
  readonly usage: number;
  /** The families that share it, if it is CONCURRENT. */
  readonly sharedBy: readonly number[] | undefined;
  /** Its contents survive a move between the device's families with no transfer. */
  readonly movesFreely: boolean;
  /** Its aspects are one subresource for layouts, ownership and hazards. */
  readonly joined: boolean;
  readonly defaults: readonly Rest[];
  /** Every part of it that the plan or the graph names. */
  readonly ranges: Range[];
  /** The frame's uses of it, in the order of the plan. */
  readonly uses: PlacedUse[];
  presentation: Lane | undefined;
}

export interface Rest {
  readonly range: Range;
  readonly layout: LayoutName | undefined;
  readonly holder: number | undefined;
}

export interface Batch {
  readonly lane: Lane;
  readonly waits: readonly Wait[];
  readonly steps: readonly Step[];
  readonly signals: readonly Signal[];
}

export interface Signal {
  readonly scope: Scope;
  readonly presents: Subject | undefined;
  readonly path: Path;
}

export interface Wait {
  readonly scope: Scope;
  readonly acquires: Subject | undefined;
  /** The signal that ends it, for a timeline. */
  signal: Signal | undefined;
  readonly framesBack: number;
}

export type Step = PassStep | BarrierStep | SetEventStep | WaitEventsStep | ResetEventStep;

/** One pass, or the passes of one rendering scope. */
export interface PassStep {
  readonly op: "passes";
  readonly passes: readonly PlacedPass[];
  readonly accesses: readonly Access[];
}

interface BarrierStep {
  readonly op: "barrier";
  readonly entries: readonly Entry[];
}

export interface SetEventStep {
  readonly op: "set-event";
  readonly event: string;
  readonly path: Path;
  entries: readonly Entry[];
}

export interface WaitEventsStep {
  readonly op: "wait-events";
  readonly sets: readonly SetEventStep[];
}

export interface ResetEventStep {
  readonly op: "reset-event";
  readonly event: string;
  readonly path: Path;
  readonly scope: Scope;
}

export interface PlacedPass {
  readonly pass: ResolvedPass;
  readonly lane: Lane;
  readonly when: Settings;
  readonly path: Path;
  /** Counts the plan's commands. */
  readonly position: number;
  uses: readonly PlacedUse[];
}

export interface PlacedUse {
  readonly use: ResolvedUse;
  readonly placed: PlacedPass;
  readonly subject: Subject;
  readonly planned: PlannedUse;
  /** Undefined for a buffer. */
  readonly layout: LayoutName | undefined;
}

/** What a use does to memory. An attachment is one access for a whole rendering scope, and for each aspect. */
export interface Access {
  readonly first: PlacedUse;
  readonly last: PlacedUse;
  /** The subresources that it names, and those that it may touch as well. */
  readonly range: Range;
  readonly footprint: Range;
  readonly when: Settings;
  /** The settings in which it sees the work before its rendering scope, and not a write inside it. */
  readonly exposed: Settings;
  readonly attachment: Attachment | undefined;
}

export interface Attachment {
  /** Undefined where it is LOAD if there are contents. */
  readonly loadOp: LoadOpName | undefined;
  readonly storeOp: StoreOpName;
  /** A draw of the scope writes it. */
  readonly drawn: boolean;
  readonly resolved: boolean;
}

/** One memory, image or buffer barrier. */
export interface Entry {
  readonly lane: Lane;
  readonly path: Path;
  readonly position: number;
  readonly src: Scope;
  readonly dst: Scope;
  readonly byRegion: boolean;
  readonly target: Target | undefined;
}

export interface Target {
  readonly subject: Subject;
  readonly age: number;
  readonly range: Range;
  /** Undefined where Vulkan ignores them [synchronization-image-barrier2-ignored-layout]. */
  readonly layouts: { readonly old: LayoutName; readonly new: LayoutName } | undefined;
  readonly transfer: Transfer | undefined;
}

export interface Transfer {
  readonly half: "release" | "acquire";
  readonly from: number;
  readonly to: number;
}
