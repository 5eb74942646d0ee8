// Follows each cell through the frame, and moves it to the layout and the family that each visit needs.
import type { Boundary, ResolvedResource } from "../graph/model.ts";
import { WRITE_ACCESSES } from "../vulkan/accesses.ts";
import { Layout } from "../vulkan/layouts.ts";
import { lowestBit } from "../vulkan/masks.ts";
import { DEPTH_STENCIL } from "../vulkan/ranges.ts";
import { Stage } from "../vulkan/stages.ts";
import { entryStages, exitStages } from "./accesses.ts";
import { IMPLIED, WRITES } from "./cells.ts";
import { type Contents, startsWithContents } from "./contents.ts";
import { isMapped } from "./creation.ts";
import type { Defaults } from "./defaults.ts";
import { ACQUIRE, Events, Moves, RELEASE, TRANSITION, Trait } from "./events.ts";
import type { FrameUse } from "./frame-use.ts";
import type { Settings } from "./options.ts";
import { column, NONE } from "./packed.ts";
import { GRAPHICS, HOST, isOutsideQueue, queueId } from "./queues.ts";
import { ALL_COMMANDS } from "./stage-masks.ts";
import { FRAME_START, gapTick, Phase, stepAt, stepTick } from "./ticks.ts";

export interface Timelines {
  readonly events: Events;
  readonly moves: Moves;
  /** The events of cell c are those from `firstEvent[c]` up to `firstEvent[c + 1]`, in order. */
  readonly firstEvent: Int32Array;
  readonly presents: readonly Present[];
}

/** The signal that lets a swapchain be presented. */
export interface Present {
  readonly resource: ResolvedResource;
  readonly queue: number;
  stages: number;
}

export function traceTimelines(frame: FrameUse, contents: Contents, defaults: Defaults, settings: Settings): Timelines {
  const { graph, cells, creation } = frame;
  const tracer = new Tracer(frame, contents, defaults, settings);
  const firstEvent = column(cells.count + 1);
  for (let cell = 0; cell < cells.count; cell++) {
    if (creation.planned[cells.resource[cell]]) tracer.trace(cell, graph.resources[cells.resource[cell]]);
    firstEvent[cell + 1] = tracer.events.count;
  }
  alignReleases(tracer.events, tracer.moves, frame.schedule.stepCount);
  return { events: tracer.events, moves: tracer.moves, firstEvent, presents: tracer.presents };
}

/** Releases whose acquires stand together are waited for together, so none gains by coming before the last. */
function alignReleases({ queue, tick }: Events, moves: Moves, stepCount: number): void {
  let latest: Int32Array | undefined;
  for (const phase of ["find", "raise"]) {
    for (let move = 0; move < moves.count; move++) {
      if (moves.kind[move] !== RELEASE || isOutsideQueue(moves.peer[move])) continue;
      const release = moves.event[move];
      const meeting = (stepAt(tick[release + 1]) * HOST + queue[release + 1]) * HOST + queue[release];
      latest ??= column((stepCount + 1) * HOST * HOST);
      if (phase === "find") latest[meeting] = Math.max(latest[meeting], tick[release]);
      else tick[release] = latest[meeting];
    }
  }
}

class Tracer {
  readonly events: Events;
  readonly moves: Moves;
  readonly presents: Present[] = [];

  /** The `local` strategy returns to the default after each visit. */
  private readonly restores: boolean;

  // Where the cell in hand stands.
  private cell = 0;
  private isImage = false;
  private roams = false;
  private layout = 0;
  private owner = 0;
  private lastStep = NONE;
  /** The owner's last stage on it, if it has used it. */
  private lastStage = ALL_COMMANDS;

  constructor(
    private readonly frame: FrameUse,
    private readonly contents: Contents,
    private readonly defaults: Defaults,
    private readonly settings: Settings,
  ) {
    const { cells } = frame;
    this.restores = settings.strategy === "local";
    this.events = new Events(cells.touches.count + 2 * cells.count + 16);
    this.moves = new Moves(2 * cells.count + 16);
  }

  trace(cell: number, resource: ResolvedResource): void {
    const { defaults } = this;
    this.cell = cell;
    this.isImage = resource.format !== undefined;
    this.roams = this.frame.sharing.roams[resource.index] === 1;
    this.layout = defaults.startLayout[cell];
    this.owner = defaults.startQueue[cell];
    this.lastStep = NONE;
    this.lastStage = ALL_COMMANDS;

    if (resource.handover) this.addOutsideUse(resource.handover.initial, FRAME_START);
    for (let touch = this.frame.visits.first[cell]; touch !== NONE; ) touch = this.visit(touch, resource);
    if (defaults.returns[cell]) this.leave(resource);
  }

  /** Returns the first touch of the next visit. */
  private visit(first: number, resource: ResolvedResource): number {
    const { cells, visits, schedule, accesses, liveness } = this.frame;
    const { use, effects } = cells.touches;
    const step = visits.step[first];
    const queue = schedule.queue[step];
    let layout = NONE;
    let traits = 0;
    let end = first;
    let last = first;
    for (; end !== NONE && visits.step[end] === step; end = visits.next[end]) {
      if ((effects[end] & IMPLIED) === 0) layout = accesses.layout[use[end]];
      if (effects[end] & WRITES) traits = Trait.EXCLUSIVE;
      last = end;
    }

    if (layout !== this.layout || queue !== this.owner) this.prepareFor(first, layout, queue, step);
    for (let touch = first; touch !== end; touch = visits.next[touch])
      this.addUse(use[touch], queue, stepTick(step), traits);
    this.lastStep = step;
    if (queue !== HOST) {
      this.owner = queue;
      this.lastStage = lowestBit(accesses.outStages[use[first]]);
    }
    if (this.restores && liveness.wantedAfter[last] !== 0 && this.layout !== Layout.UNDEFINED) {
      const home = resource.lifetime === "swapchain" ? this.layout : this.defaults.layout[this.cell];
      this.moveTo(home, this.owner, true, gapTick(step + 1, Phase.RESTORE), 0);
    }
    return end;
  }

  private prepareFor(first: number, layout: number, queue: number, step: number): void {
    const { cells, accesses, liveness } = this.frame;
    // A tracking driver cannot know that nobody will want the contents.
    const wanted = this.settings.strategy === "tracking" ? -1 : liveness.wantedBefore[first];
    const keep = (this.contents.held[first] & wanted) !== 0 || (!this.isImage && this.mustBeOwnedFirst(first, queue));
    if (queue === HOST) {
      this.moveTo(layout, isOutsideQueue(this.owner) ? GRAPHICS : this.owner, keep, gapTick(step, Phase.SETTLE), 0);
    } else if (queue !== this.owner && this.suitsProducer(first, layout, queue)) {
      this.moveTo(layout, this.owner, keep, this.handoverTick(step), 0);
    } else {
      const stage = lowestBit(accesses.inStages[cells.touches.use[first]]);
      this.moveTo(layout, queue, keep, gapTick(step, Phase.PREPARE), stage, step);
    }
  }

  /**
   * Dead contents need no transfer, as a use takes a buffer over by itself. But the host does not, nor does
   * a pass that is skipped, and what the host writes next must land in a buffer whose owner we know.
   */
  private mustBeOwnedFirst(first: number, queue: number): boolean {
    const { graph, cells, visits, schedule, creation, liveness } = this.frame;
    if (!isMapped(creation, cells.resource[this.cell])) return false;
    if (queue === HOST) return isOutsideQueue(this.owner);
    if (!this.changesFamily(queue)) return false;
    const { family } = this.frame.queues;
    let touch = first;
    do {
      const onHost = schedule.queue[visits.step[touch]] === HOST;
      if (onHost && cells.touches.effects[touch] & WRITES && liveness.wantedAfter[touch] !== 0) return true;
      const movesOn = family[schedule.queue[visits.step[touch]]] !== family[queue];
      if (!onHost && (movesOn || graph.useTable.passOf(cells.touches.use[touch]).flag === NONE)) return false;
      touch = visits.next[touch] === NONE ? visits.first[this.cell] : visits.next[touch];
    } while (touch !== first);
    return false;
  }

  /** A transition for readers on several queues goes with the producer, so that none waits for another reader's queue. */
  private suitsProducer(first: number, layout: number, queue: number): boolean {
    if (layout === this.layout || this.lastStep === NONE || this.changesFamily(queue)) return false;
    const { cells, visits, schedule, accesses } = this.frame;
    const { use, effects } = cells.touches;
    for (
      let t = first;
      t !== NONE && (effects[t] & WRITES) === 0 && accesses.layout[use[t]] === layout;
      t = visits.next[t]
    ) {
      if (schedule.queue[visits.step[t]] === this.owner) return true;
    }
    return false;
  }

  private changesFamily(queue: number): boolean {
    if (queue === this.owner) return false;
    const { family } = this.frame.queues;
    return isOutsideQueue(queue) || isOutsideQueue(this.owner) || (!this.roams && family[queue] !== family[this.owner]);
  }

  /** Soon after the last visit, so that the other queue can start. */
  private handoverTick(nextStep: number): number {
    const gap = this.lastStep === NONE ? 0 : this.frame.schedule.handoverGap[this.lastStep];
    return gapTick(Math.min(gap, nextStep), Phase.RELEASE);
  }

  /** `wanted` is NONE when any layout will do. `stage` is that of the use that follows on `queue`, if one does. */
  private moveTo(wanted: number, queue: number, keep: boolean, tick: number, stage: number, step = NONE): void {
    const { owner, layout: old } = this;
    const layout = wanted === NONE ? old : wanted;
    const crosses = this.changesFamily(queue);
    if (!crosses && layout === old) return;
    const joint = stage || (queue === owner ? this.lastStage : ALL_COMMANDS);
    if (crosses && keep) {
      const releaseTick = isOutsideQueue(queue)
        ? tick
        : this.handoverTick(step === NONE ? this.frame.schedule.stepCount : step);
      if (!isOutsideQueue(owner)) this.addMove(RELEASE, owner, releaseTick, old, layout, queue, this.lastStage);
      if (!isOutsideQueue(queue)) this.addMove(ACQUIRE, queue, tick, old, layout, owner, joint);
    } else if (this.isImage && wanted !== NONE) {
      this.addMove(TRANSITION, queue, tick, keep ? old : Layout.UNDEFINED, layout, NONE, joint);
    }
    this.layout = crosses && !keep && wanted === NONE ? Layout.UNDEFINED : layout;
    if (queue !== owner) this.lastStage = ALL_COMMANDS;
    this.owner = queue;
  }

  private leave(resource: ResolvedResource): void {
    const { schedule } = this.frame;
    const { handover, lifetime, sharedPresent } = resource;
    const layout = this.defaults.layout[this.cell];
    const home = this.defaults.queue[this.cell];
    const tick = gapTick(schedule.stepCount, Phase.SETTLE);
    const keep = this.lastStep !== NONE || startsWithContents(resource);

    if (isOutsideQueue(this.owner) && isOutsideQueue(home) && (this.owner !== home || this.layout !== layout)) {
      this.moveTo(layout, GRAPHICS, keep, gapTick(schedule.stepCount, Phase.RESTORE), 0);
    }
    // Within a family any queue will do, and the last user's needs no semaphore.
    const staysPut = !this.changesFamily(home) && lifetime !== "swapchain" && !handover?.final.usage;
    this.moveTo(layout, staysPut ? this.owner : home, keep || isOutsideQueue(home), tick, 0);

    if (handover) this.addOutsideUse(handover.final, stepTick(schedule.stepCount));
    if (lifetime === "swapchain") this.addPresent(resource, home, sharedPresent);
  }

  private addMove(
    kind: number,
    queue: number,
    tick: number,
    oldLayout: number,
    newLayout: number,
    peer: number,
    joint: number,
  ): void {
    const event = this.events.add(queue, tick, Trait.EXCLUSIVE, NONE);
    const move = this.moves.add(kind, event, this.cell, oldLayout, newLayout, peer, joint);
    this.events.move[event] = move;
  }

  private addUse(index: number, queue: number, tick: number, traits: number): void {
    const { events } = this;
    const { inStages, inAccess, outStages, outAccess } = this.frame.accesses;
    const use = this.frame.graph.useTable.form[index];
    const event = events.add(queue, tick, use.coherent ? traits | Trait.COHERENT : traits, index);
    events.setAccess(event, inStages[index], inAccess[index], outStages[index], outAccess[index]);
    // Even depth is read in the colour stage when it is resolved [renderpass-resolve-operations].
    if (use.resolvedInto && use.resolvedInto.range.aspects & DEPTH_STENCIL) {
      events.setAccess(events.add(queue, tick, traits, index), 0, 0, Stage.COLOR_ATTACHMENT_OUTPUT, 0);
    }
  }

  private addOutsideUse({ usage, stages, queue: name }: Boundary, tick: number): void {
    if (!usage) return;
    const queue = stages === Stage.HOST ? HOST : queueId(name, this.settings.device);
    const traits = (usage.writes ? Trait.EXCLUSIVE : 0) | (queue === HOST ? Trait.UNCHECKED : 0);
    const event = this.events.add(queue, tick, traits, NONE);
    this.events.setAccess(event, entryStages(stages), usage.access, exitStages(stages), usage.access & WRITE_ACCESSES);
    if (queue !== HOST) this.lastStage = lowestBit(exitStages(stages));
  }

  /** The last move chains into the signal through a stage. An acquire has none, and a shared image has no move. */
  private addPresent(resource: ResolvedResource, queue: number, shared: boolean): void {
    const { moves, events, presents } = this;
    const last = moves.count - 1;
    const chains = !shared && moves.kind[last] === TRANSITION;
    if (presents.at(-1)?.resource !== resource)
      presents.push({ resource, queue, stages: chains ? moves.joint[last] : ALL_COMMANDS });
    const present = presents[presents.length - 1];
    const event = events.add(
      queue,
      stepTick(this.frame.schedule.stepCount),
      Trait.UNCHECKED | (chains ? 0 : Trait.BEHIND_SIGNAL),
      NONE,
    );
    if (!chains) present.stages = ALL_COMMANDS;
    events.setAccess(event, present.stages, 0, 0, 0);
  }
}
