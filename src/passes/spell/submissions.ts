import type { ResolvedResource } from "../../graph/model.ts";
import { subresourceRange } from "../../plan/ranges.ts";
import type {
  BufferBarrier,
  Command,
  Dependency,
  ImageBarrier,
  PlannedUse,
  ResourceBarrier,
  SemaphoreOperation,
  Submission,
} from "../../plan/types.ts";
import { Access } from "../../vulkan/accesses.ts";
import type { Range } from "../../vulkan/ranges.ts";
import { LOAD_OPS, STORE_OPS } from "../accesses.ts";
import { ageOf } from "../cells.ts";
import { linksOf } from "../commands.ts";
import { ACQUIRE, RELEASE, TRANSITION } from "../events.ts";
import { Link } from "../links.ts";
import type { RegionBarrier } from "../local-reads.ts";
import { NONE } from "../packed.ts";
import type { PackedPlan } from "../packed-plan.ts";
import { HOST, QUEUE_IDS } from "../queues.ts";
import { firstStage } from "../stage-masks.ts";
import { type Batch, Item } from "../submissions.ts";
import { spellAccesses, spellLayout, spellMasks, spellOwner, spellStages } from "./names.ts";
import { viewTypeOf } from "./views.ts";

/** Hears where each entry and wait came from. */
type Witness = (spelled: object, source: number | RegionBarrier, range?: Range) => void;

export function spellSubmissions(plan: PackedPlan, witness?: Witness): Submission[] {
  const events = new Map<number, string>();
  return plan.batches.map((batch) => spellBatch(plan, batch, events, witness));
}

function spellBatch(plan: PackedPlan, batch: Batch, events: Map<number, string>, witness?: Witness): Submission {
  const { items } = plan;
  const queue = QUEUE_IDS[batch.queue] as Submission["queue"];
  const submission: Submission = { queue, waits: [], commands: [], signals: [] };
  const { waits, commands, signals } = submission;
  for (let item = batch.firstItem; item !== NONE; item = items.next[item]) {
    const subject = items.subject[item];
    switch (items.kind[item]) {
      case Item.WAIT:
        waits.push(spellWait(plan, subject));
        witness?.(waits[waits.length - 1], subject);
        break;
      case Item.BARRIER:
        commands.push(spellDependency(plan, subject, { op: "barrier" }, witness));
        break;
      case Item.SET_EVENT:
        events.set(subject, `event${events.size}`);
        commands.push(
          spellDependency(plan, subject, { op: "set-event", event: events.get(subject) as string }, witness),
        );
        break;
      case Item.WAIT_EVENT: {
        const event = events.get(subject) as string;
        const stages = linksOf(plan.commands, subject).reduce((mask, link) => mask | plan.links.dstStages[link], 0);
        commands.push(
          { op: "wait-events", events: [event] },
          { op: "reset-event", event, stageMask: spellStages(firstStage(stages)) },
        );
        break;
      }
      case Item.STEP:
        spellStep(plan, subject, commands, witness);
        break;
      case Item.SIGNAL:
        signals.push({ semaphore: queue, value: subject, stageMask: ["ALL_COMMANDS"] });
        break;
      case Item.PRESENT: {
        const { resource, stages } = plan.presents[subject];
        signals.push({ semaphore: `present:${resource.name}`, stageMask: spellStages(stages) });
      }
    }
  }
  return submission;
}

function spellWait({ links, graph, period, waitValue }: PackedPlan, link: number): SemaphoreOperation {
  const stageMask = links.queue[link] === HOST ? [] : spellStages(links.dstStages[link]);
  if (links.kind[link] === Link.WAIT_FOR_IMAGE) {
    return { semaphore: `acquire:${graph.resources[links.source[link]].name}`, stageMask };
  }
  const earlier = Math.floor(links.signalTick[link] / period);
  const semaphore = QUEUE_IDS[links.source[link]];
  return { semaphore, value: waitValue[link], ...(earlier < 0 && { frame: earlier }), stageMask };
}

function spellStep(plan: PackedPlan, step: number, commands: Command[], witness?: Witness): void {
  const { graph, schedule } = plan;
  for (let at = schedule.firstPass[step]; at < schedule.firstPass[step + 1]; at++) {
    const pass = schedule.passes[at];
    const memory = plan.regionBarriers.get(pass)?.map((barrier) => {
      const spelled = spellMasks(barrier.srcStages, barrier.srcAccess, barrier.dstStages, barrier.dstAccess);
      witness?.(spelled, barrier);
      return spelled;
    });
    if (memory) commands.push({ op: "barrier", dependencyFlags: ["BY_REGION"], memory, images: [], buffers: [] });
    const { name } = graph.passes[pass];
    const uses = graph.passes[pass].uses.map((_, position) => spellUse(plan, graph.passes[pass].firstUse + position));
    commands.push(
      at > schedule.firstPass[step] ? { op: "pass", name, continuesRendering: true, uses } : { op: "pass", name, uses },
    );
  }
}

function spellUse({ graph, accesses, settings }: PackedPlan, index: number): PlannedUse {
  const use = graph.useTable.at(index);
  const { resource, range, usage } = use;
  const planned: PlannedUse = {};
  if (resource.format) {
    planned.layout = spellLayout(
      accesses.layout[index],
      resource,
      range.aspects,
      settings.device.features.separateDepthStencilLayouts,
    );
    const viewType = viewTypeOf(use);
    if (viewType) planned.viewType = viewType;
  }
  if (accesses.loadOp[index]) planned.loadOp = LOAD_OPS[accesses.loadOp[index]];
  if (accesses.storeOp[index]) planned.storeOp = STORE_OPS[accesses.storeOp[index]];
  if (usage.access === Access.HOST_WRITE) planned.flush = true;
  if (usage.access === Access.HOST_READ) planned.invalidate = true;
  return planned;
}

/** Completes `head`. */
function spellDependency<const Head extends object>(
  plan: PackedPlan,
  command: number,
  head: Head,
  witness?: Witness,
): Head & Dependency {
  const { graph, cells, moves, links, joined } = plan;
  const entries = linksOf(plan.commands, command);
  // With maintenance8's flag the halves of a transfer have stages, so that a wait need not be at ALL_COMMANDS.
  const staged = entries.some(
    (link) => links.kind[link] === Link.MOVE && moves.kind[link] === ACQUIRE && links.srcStages[link] !== 0,
  );
  const dependency = head as Head & Dependency;
  if (staged) dependency.dependencyFlags = ["QUEUE_FAMILY_OWNERSHIP_TRANSFER_USE_ALL_STAGES_KHR"];
  dependency.memory = [];
  dependency.images = [];
  dependency.buffers = [];

  for (const link of entries) {
    if (links.kind[link] === Link.GLOBAL) {
      dependency.memory.push(
        spellMasks(links.srcStages[link], links.srcAccess[link], links.dstStages[link], links.dstAccess[link]),
      );
      witness?.(dependency.memory[dependency.memory.length - 1], link);
      continue;
    }
    const ranges = joined.ranges.get(link);
    if (!ranges && (joined.leader[link] ?? NONE) !== NONE) continue;
    const resource = graph.resources[cells.resource[moves.cell[link]]];
    for (const range of ranges ?? [cells.range[moves.cell[link]]]) {
      const spelled = spellMove(plan, link, resource, range, dependency);
      witness?.(spelled, link, range);
    }
  }
  return dependency;
}

function spellMove(
  plan: PackedPlan,
  move: number,
  resource: ResolvedResource,
  range: Range,
  into: Dependency,
): ResourceBarrier {
  const { cells, moves, links } = plan;
  const kind = moves.kind[move];
  const age = resource.history > 0 ? ageOf(cells, resource, moves.cell[move]) : 0;
  // Field by field and in the format's order: spreading would cost more than compiling did.
  const barrier = { resource: resource.name } as ImageBarrier & BufferBarrier;
  if (age > 0) barrier.frame = -age;
  if (resource.format) {
    barrier.range = subresourceRange(resource, range);
    barrier.oldLayout = spellLayout(moves.oldLayout[move], resource, range.aspects, true);
    barrier.newLayout = spellLayout(moves.newLayout[move], resource, range.aspects, true);
  } else {
    barrier.offset = range.start;
    barrier.size = range.count;
  }
  if (kind !== TRANSITION) {
    barrier.srcQueue = spellOwner(kind === RELEASE ? links.queue[move] : moves.peer[move]);
    barrier.dstQueue = spellOwner(kind === RELEASE ? moves.peer[move] : links.queue[move]);
  }
  barrier.srcStageMask = spellStages(links.srcStages[move]);
  barrier.srcAccessMask = spellAccesses(links.srcAccess[move]);
  barrier.dstStageMask = spellStages(links.dstStages[move]);
  barrier.dstAccessMask = spellAccesses(links.dstAccess[move]);
  (resource.format ? into.images : into.buffers).push(barrier);
  return barrier;
}
