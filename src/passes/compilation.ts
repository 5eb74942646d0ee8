import type { Commands } from "./commands.ts";
import type { Defaults } from "./defaults.ts";
import type { Dependencies } from "./dependencies.ts";
import type { FrameUse } from "./frame-use.ts";
import type { Hazards } from "./hazard-table.ts";
import type { Joined } from "./join-ranges.ts";
import type { Links, Synchronization } from "./links.ts";
import type { RegionBarrier } from "./local-reads.ts";
import type { Memory } from "./memory.ts";
import type { Settings } from "./options.ts";
import type { Groups } from "./packed.ts";
import type { Placement } from "./placement.ts";
import type { Submissions } from "./submissions.ts";
import type { Timelines } from "./timelines.ts";

/** The results of all passes. They lie in scratch memory, and are gone when the compile ends. */
export interface Compilation {
  readonly settings: Settings;
  readonly frame: FrameUse;
  readonly dependencies: Dependencies;
  readonly defaults: Defaults;
  readonly memory: Memory;
  readonly timelines: Timelines;
  readonly hazards: Hazards;
  readonly placement: Placement;
  readonly synchronization: Synchronization;
  readonly links: Links;
  readonly order: Groups;
  readonly joined: Joined;
  readonly regionBarriers: ReadonlyMap<number, readonly RegionBarrier[]>;
  readonly commands: Commands;
  readonly submissions: Submissions;
}
