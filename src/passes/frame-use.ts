import type { ResolvedGraph } from "../graph/model.ts";
import type { Accesses } from "./accesses.ts";
import type { Cells } from "./cells.ts";
import type { Creation } from "./creation.ts";
import type { Liveness } from "./cull.ts";
import type { Queues } from "./queues.ts";
import type { Schedule } from "./schedule.ts";
import type { Sharing } from "./sharing.ts";
import type { Visits } from "./visits.ts";

/** What the scheduled frame does to each cell: the results of the early passes, which the later ones all read. */
export interface FrameUse {
  readonly graph: ResolvedGraph;
  readonly cells: Cells;
  readonly liveness: Liveness;
  readonly queues: Queues;
  readonly schedule: Schedule;
  readonly accesses: Accesses;
  readonly visits: Visits;
  readonly creation: Creation;
  readonly sharing: Sharing;
}
