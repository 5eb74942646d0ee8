// The plan format, version 1. docs/plan-format.md says what each field means.
import type { Device, QueueName } from "../device/types.ts";
import type { Warning } from "../input/input-error.ts";
import type { AccessName } from "../vulkan/accesses.ts";
import type {
  BufferUsageName,
  DependencyFlagName,
  ImageCreateFlagName,
  ImageUsageName,
  LoadOpName,
  StoreOpName,
  ViewTypeName,
} from "../vulkan/flags.ts";
import type { LayoutName } from "../vulkan/layouts.ts";
import type { AspectName } from "../vulkan/ranges.ts";
import type { StageName } from "../vulkan/stages.ts";

export interface Plan {
  version: 1;
  device: string;
  /** The device itself, when it is not one of the built-in profiles. */
  profile?: Device;
  /** Every resource that a pass in the plan uses. */
  resources: Record<string, PlannedResource>;
  setup: Submission[];
  submissions: Submission[];
  stats: Stats;
  warnings?: Warning[];
}

export interface PlannedResource {
  usage?: (ImageUsageName | BufferUsageName)[];
  flags?: ImageCreateFlagName[];
  sharingMode?: "EXCLUSIVE" | "CONCURRENT";
  /** With CONCURRENT: the queues whose families share it. Missing: all of the device's. */
  queues?: QueueName[];
  /** Where each subresource rests. A buffer's entries have `offset` and `size`, and no layout. */
  defaults?: Default[];
  /** Its place in shared transient memory. Missing: it has memory of its own. */
  memory?: { heap: number; offset: number; size: number };
}

export interface Default {
  range?: SubresourceRange;
  offset?: number;
  size?: number;
  layout?: LayoutName;
  queue?: Owner;
}

export interface SubresourceRange {
  aspectMask: AspectName[];
  baseMipLevel: number;
  levelCount: number;
  baseArrayLayer: number;
  layerCount: number;
}

/** Stands for that queue's family. */
export type Owner = QueueName | "external" | "foreign";

export interface Submission {
  queue: QueueName | "host";
  waits: SemaphoreOperation[];
  commands: Command[];
  signals: SemaphoreOperation[];
}

export interface SemaphoreOperation {
  /** A queue's name (its timeline), `acquire:NAME` or `present:NAME`. */
  semaphore: string;
  /** Timelines only. Counts from 1 in each frame. */
  value?: number;
  /** Waits only: -1 waits for the previous frame's value, and is left out while there is no such frame. */
  frame?: number;
  stageMask: StageName[];
}

export type Command = PassCommand | BarrierCommand | SetEventCommand | WaitEventsCommand | ResetEventCommand;

export interface PassCommand {
  op: "pass";
  name: string;
  /** It draws in the rendering scope that the queue's previous pass began or continued. */
  continuesRendering?: boolean;
  /** Parallel to the graph's uses. */
  uses?: PlannedUse[];
}

export interface PlannedUse {
  layout?: LayoutName;
  viewType?: ViewTypeName;
  /** In a shared rendering scope, an attachment's first use has the `loadOp` and its last has the `storeOp`. */
  loadOp?: LoadOpName;
  storeOp?: StoreOpName;
  /** Host uses: flush after writing, or invalidate before reading. Only `false` says that it is left out. */
  flush?: boolean;
  invalidate?: boolean;
}

/** VkDependencyInfo. */
export interface Dependency {
  dependencyFlags?: DependencyFlagName[];
  memory: MemoryBarrier[];
  images: ImageBarrier[];
  buffers: BufferBarrier[];
}

export interface BarrierCommand extends Dependency {
  op: "barrier";
}

/** The first half of a split barrier. An event has one instance for each frame in flight. */
export interface SetEventCommand extends Dependency {
  op: "set-event";
  event: string;
}

/** The second half. It waits with the dependency that each event was set with, as Vulkan demands. */
export interface WaitEventsCommand {
  op: "wait-events";
  events: string[];
  /** Parallel to `events`. A hand-written plan may repeat them here, to have them compared (VUID 10788). */
  dependencies?: Dependency[];
}

export interface ResetEventCommand {
  op: "reset-event";
  event: string;
  stageMask: StageName[];
}

export interface MemoryBarrier {
  srcStageMask: StageName[];
  srcAccessMask: AccessName[];
  dstStageMask: StageName[];
  dstAccessMask: AccessName[];
}

export interface ResourceBarrier extends MemoryBarrier {
  resource: string;
  /** With history: -1 is the copy that holds the previous frame. */
  frame?: number;
  /** Both or neither. On the source's queue it is the release, and on the destination's the acquire. */
  srcQueue?: Owner;
  dstQueue?: Owner;
}

export interface ImageBarrier extends ResourceBarrier {
  range: SubresourceRange;
  oldLayout: LayoutName;
  newLayout: LayoutName;
}

export interface BufferBarrier extends ResourceBarrier {
  offset: number;
  size: number;
}

/** Counts for one frame. */
export interface Stats {
  /** `barrier` and `wait-events` commands. */
  barrierCommands: number;
  /** Their entries. */
  barriers: number;
  /** Image barriers that change the layout. A release and its acquire count once. */
  transitions: number;
  /** A release and its acquire count once. */
  ownershipTransfers: number;
  semaphoreWaits: number;
  culledPasses: number;
  /** Estimated memory of the transient resources, as planned and if none shared any. */
  transientBytes: number;
  unaliasedBytes: number;
}
