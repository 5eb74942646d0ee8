import type { ResolvedGraph } from "../graph/model.ts";
import type { Accesses } from "./accesses.ts";
import type { Cells } from "./cells.ts";
import type { Commands } from "./commands.ts";
import type { Compilation } from "./compilation.ts";
import type { Creation } from "./creation.ts";
import type { Defaults } from "./defaults.ts";
import type { Moves } from "./events.ts";
import type { Links } from "./links.ts";
import type { Memory } from "./memory.ts";
import { lasting } from "./packed.ts";
import type { Schedule } from "./schedule.ts";
import type { Batch, Items } from "./submissions.ts";
import type { Present } from "./timelines.ts";

/** A plan with every decision made, in memory of its own. spell/ puts it into the plan format. */
export interface PackedPlan extends Pick<Compilation, "settings" | "joined" | "regionBarriers"> {
  readonly graph: ResolvedGraph;
  readonly period: number;
  readonly culledCount: number;
  readonly cells: Pick<Cells, "first" | "resource" | "range">;
  readonly schedule: Pick<Schedule, "passes" | "firstPass">;
  readonly accesses: Pick<Accesses, "layout" | "loadOp" | "storeOp">;
  readonly creation: Pick<Creation, "planned" | "usage">;
  readonly concurrentOn: Int32Array;
  readonly defaults: Pick<Defaults, "layout" | "queue" | "reason">;
  readonly memory: Omit<Memory, "successions">;
  readonly moves: Pick<Moves, "kind" | "cell" | "oldLayout" | "newLayout" | "peer">;
  readonly links: Pick<
    Links,
    "kind" | "queue" | "srcStages" | "srcAccess" | "dstStages" | "dstAccess" | "source" | "signalTick"
  >;
  readonly commands: Pick<Commands, "firstLink" | "nextLink">;
  readonly items: Pick<Items, "kind" | "subject" | "next">;
  readonly batches: readonly Batch[];
  readonly waitValue: Int32Array;
  readonly presents: readonly Present[];
}

export function packPlan(compilation: Compilation): PackedPlan {
  const { settings, joined, regionBarriers, frame, defaults, memory, timelines, links, commands, submissions } =
    compilation;
  const { cells, schedule, accesses, creation } = frame;
  const { moves } = timelines;
  const { items } = submissions;
  return {
    settings,
    joined: { leader: lasting(joined.leader), ranges: joined.ranges },
    regionBarriers,
    graph: frame.graph,
    period: compilation.placement.period,
    culledCount: frame.liveness.culledCount,
    cells: {
      first: lasting(cells.first),
      resource: lasting(cells.resource),
      range: cells.range,
    },
    schedule: { passes: lasting(schedule.passes), firstPass: lasting(schedule.firstPass) },
    accesses: {
      layout: lasting(accesses.layout),
      loadOp: lasting(accesses.loadOp),
      storeOp: lasting(accesses.storeOp),
    },
    creation: { planned: lasting(creation.planned), usage: lasting(creation.usage) },
    concurrentOn: lasting(frame.sharing.concurrentOn),
    defaults: { layout: lasting(defaults.layout), queue: lasting(defaults.queue), reason: lasting(defaults.reason) },
    memory: {
      heap: lasting(memory.heap),
      offset: memory.offset.slice(),
      transientBytes: memory.transientBytes,
      unaliasedBytes: memory.unaliasedBytes,
    },
    moves: {
      kind: lasting(moves.kind),
      cell: lasting(moves.cell),
      oldLayout: lasting(moves.oldLayout),
      newLayout: lasting(moves.newLayout),
      peer: lasting(moves.peer),
    },
    links: {
      kind: lasting(links.kind),
      queue: lasting(links.queue),
      srcStages: lasting(links.srcStages),
      srcAccess: lasting(links.srcAccess),
      dstStages: lasting(links.dstStages),
      dstAccess: lasting(links.dstAccess),
      source: lasting(links.source),
      signalTick: lasting(links.signalTick),
    },
    commands: { firstLink: lasting(commands.firstLink), nextLink: lasting(commands.nextLink) },
    items: {
      kind: lasting(items.kind),
      subject: lasting(items.subject),
      next: lasting(items.next),
    },
    batches: submissions.batches,
    waitValue: lasting(submissions.waitValue),
    presents: timelines.presents,
  };
}
