// Deletes each wait, barrier and mask bit that the others make needless.
// Deleting never helps another hazard, so one try at each leaves nothing more to delete.
import { lowestBit } from "../vulkan/masks.ts";
import { ATTACHMENT_READS } from "./accesses.ts";
import { accessesNamed, Coverage } from "./coverage.ts";
import { type Hazards, Route } from "./hazard-table.ts";
import { Link, type Links, type Synchronization } from "./links.ts";
import { column, emptyRows, type Groups, NONE, Table } from "./packed.ts";
import type { Placement } from "./placement.ts";
import { HOST } from "./queues.ts";
import { firstStage } from "./stage-masks.ts";
import type { Timelines } from "./timelines.ts";

/** Changes the links in place. */
export function eliminateNeedless(
  timelines: Timelines,
  hazards: Hazards,
  placement: Placement,
  synchronization: Synchronization,
  order: Groups,
): void {
  const { links } = synchronization;
  const eliminator = new Eliminator(timelines, hazards, placement, links, order);
  eliminator.noteReliance(synchronization);

  // The dearest go first, and later links before earlier ones, whose work is done by the time it is wanted.
  const { rows } = order;
  const tryDeleting = (kind: Link, queue = NONE): void => {
    for (let position = rows.length - 1; position >= 0; position--) {
      const link = rows[position];
      if (links.kind[link] === kind && (queue === NONE || links.queue[link] === queue)) eliminator.tryDeleting(link);
    }
  };
  tryDeleting(Link.WAIT);
  tryDeleting(Link.GLOBAL);
  // A wait of the host seems needed while a barrier to the host stands before its signal.
  tryDeleting(Link.WAIT, HOST);
  for (let position = rows.length - 1; position >= 0; position--) eliminator.narrow(rows[position]);
}

/** For each link, a list of the hazards that rely on it. */
class Reliance extends Table {
  readonly hazard = this.column();
  readonly next = this.column();

  add(heads: Int32Array, link: number, hazard: number): void {
    const row = this.count++;
    if (row === this.capacity) this.grow();
    this.hazard[row] = hazard;
    this.next[row] = heads[link];
    heads[link] = row;
  }
}

/** The source or the destination of every link. */
interface Side {
  readonly stages: Int32Array;
  readonly access: Int32Array;
  /** The bits that nothing could stand in for, and so need no trial. */
  readonly firmStages: Int32Array;
  readonly firmAccess: Int32Array;
}

class Eliminator {
  private readonly coverage: Coverage;
  private readonly reliance: Reliance;
  private readonly heads: Int32Array;
  private readonly settled: Int32Array;
  private readonly source: Side;
  private readonly destination: Side;
  /** By hazard: the last trial that it was in, as a link's list may hold it twice. */
  private readonly lastTrial: Int32Array;
  private trial = 0;

  constructor(
    private readonly timelines: Timelines,
    private readonly hazards: Hazards,
    private readonly placement: Placement,
    private readonly links: Links,
    order: Groups,
  ) {
    const sideOf = (stages: Int32Array, access: Int32Array): Side => ({
      stages,
      access,
      firmStages: column(links.count),
      firmAccess: column(links.count),
    });
    this.coverage = new Coverage(timelines, hazards, placement, links, order);
    this.reliance = new Reliance(hazards.count);
    this.heads = emptyRows(links.count);
    this.settled = column(links.count);
    this.source = sideOf(links.srcStages, links.srcAccess);
    this.destination = sideOf(links.dstStages, links.dstAccess);
    this.lastTrial = column(hazards.count);
  }

  /** At first each hazard relies on the links that were made for it. */
  noteReliance({ barrier, wait }: Synchronization): void {
    const { hazards, links, source, destination } = this;
    const { events, moves } = this.timelines;
    // Only a global barrier or a semaphore can do a move's flush, or show its result, in its place.
    let flushable = 0;
    let showable = 0;
    for (let link = moves.count; link < links.count; link++) {
      flushable |= links.kind[link] === Link.WAIT ? -1 : links.srcAccess[link];
      showable |= links.kind[link] === Link.WAIT ? -1 : accessesNamed(links.dstAccess[link]);
    }

    for (let hazard = 0; hazard < hazards.count; hazard++) {
      const route = hazards.route[hazard];
      const fromMove = events.move[hazards.from[hazard]];
      const toMove = events.move[hazards.to[hazard]];
      const srcAccess = hazards.srcAccess[hazard];
      const dstAccess = hazards.dstAccess[hazard];
      if (route === Route.MOVE && srcAccess !== 0 && (srcAccess & flushable) === 0) {
        source.firmStages[toMove] |= hazards.srcStage[hazard];
        source.firmAccess[toMove] |= srcAccess;
      } else if (route === Route.MOVE && dstAccess !== 0 && (dstAccess & showable) === 0) {
        destination.firmStages[fromMove] |= hazards.dstStage[hazard];
        destination.firmAccess[fromMove] |= dstAccess;
      } else if (route !== Route.SUBMISSION) {
        this.rely(hazard, barrier[hazard]);
        this.rely(hazard, wait[hazard]);
        this.rely(hazard, fromMove);
        this.rely(hazard, toMove);
      }
    }
  }

  tryDeleting(link: number): void {
    const { kind } = this.links;
    const before = kind[link];
    kind[link] = Link.DELETED;
    if (!this.stillMet(link)) kind[link] = before;
  }

  /** Accesses go first, so that no access is left without a stage that can make it. */
  narrow(link: number): void {
    const kind = this.links.kind[link];
    this.settled[link] = 1;
    if (kind === Link.DELETED || kind === Link.WAIT_FOR_IMAGE) return;
    this.narrowAccesses(link, this.source);
    this.narrowAccesses(link, this.destination);
    this.narrowStages(link, this.source);
    this.narrowStages(link, this.destination);
  }

  private rely(hazard: number, link: number): void {
    if (link !== NONE && !this.settled[link]) this.reliance.add(this.heads, link, hazard);
  }

  private narrowAccesses(link: number, { access, firmAccess }: Side): void {
    for (let rest = access[link] & ~firmAccess[link]; rest !== 0; rest &= rest - 1) {
      const bit = lowestBit(rest);
      const goesWithLoad = access[link] & ATTACHMENT_READS & (bit >> 1);
      if (!goesWithLoad) this.tryClearing(link, access, bit);
    }
  }

  /** The last stage stays: a move keeps an explicit chain even where a semaphore would order it without one. */
  private narrowStages(link: number, { stages, firmStages }: Side): void {
    for (let rest = stages[link]; rest !== 0; ) {
      const stage = firstStage(rest);
      if (stage !== stages[link] && (stage & firmStages[link]) === 0) this.tryClearing(link, stages, stage);
      rest &= ~stage;
    }
  }

  private tryClearing(link: number, masks: Int32Array, bits: number): void {
    masks[link] &= ~bits;
    if (!this.stillMet(link)) masks[link] |= bits;
  }

  /** Whether the link's hazards are all met. They now rely on whatever meets them. */
  private stillMet(link: number): boolean {
    const { coverage, reliance, lastTrial } = this;
    this.trial++;
    for (let row = this.heads[link]; row !== NONE; row = reliance.next[row]) {
      const hazard = reliance.hazard[row];
      if (lastTrial[hazard] === this.trial) continue;
      lastTrial[hazard] = this.trial;
      if (!coverage.meets(hazard)) return false;
      for (let index = 0; index < coverage.routeLength; index++) {
        const other = coverage.route[index];
        this.links.serve(other, this.placement.tick[this.hazards.from[hazard]]);
        if (other !== link) this.rely(hazard, other);
      }
    }
    return true;
  }
}
