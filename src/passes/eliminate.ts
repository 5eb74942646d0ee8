// Deletes each wait, barrier and mask bit that the others make needless.
// Deleting never helps another hazard, so one try at each leaves nothing more to delete.
import { lowestBit } from "../vulkan/masks.ts";
import { ATTACHMENT_READS } from "./accesses.ts";
import { Coverage } from "./coverage.ts";
import { type Hazards, Route } from "./hazard-table.ts";
import { Link, type Links, type Synchronization } from "./links.ts";
import { column, emptyRows, type Groups, NONE, Table } from "./packed.ts";
import type { Placement } from "./placement.ts";
import { HOST } from "./queues.ts";
import { firstStage } from "./stage-masks.ts";
import type { Timelines } from "./timelines.ts";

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

/** Changes the links in place. */
export function eliminateNeedless(
  timelines: Timelines,
  hazards: Hazards,
  placement: Placement,
  { links, barrier, wait }: Synchronization,
  order: Groups,
): void {
  const eliminator = new Eliminator(timelines, hazards, placement, links, order);
  const { move } = timelines.events;
  for (let hazard = 0; hazard < hazards.count; hazard++) {
    if (hazards.route[hazard] === Route.SUBMISSION) continue;
    eliminator.rely(hazard, barrier[hazard]);
    eliminator.rely(hazard, wait[hazard]);
    eliminator.rely(hazard, move[hazards.from[hazard]]);
    eliminator.rely(hazard, move[hazards.to[hazard]]);
  }
  // The dearest go first. Later links go before earlier ones, whose work is done by the time it is wanted.
  const { rows } = order;
  const anyShared = links.count > timelines.moves.count + timelines.presents.length;
  // A wait of the host gets a second try, as it seems needed while a barrier to the host stands before its signal.
  for (const [kind, queue] of anyShared ? [[Link.WAIT], [Link.GLOBAL], [Link.WAIT, HOST]] : []) {
    for (let position = rows.length - 1; position >= 0; position--) {
      const link = rows[position];
      if (links.kind[link] === kind && (queue === undefined || links.queue[link] === queue))
        eliminator.tryDeleting(link);
    }
  }
  for (let position = rows.length - 1; position >= 0; position--) eliminator.narrow(rows[position]);
}

class Eliminator {
  private readonly coverage: Coverage;
  private readonly reliance: Reliance;
  private readonly heads: Int32Array;
  private readonly settled: Int32Array;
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
    this.coverage = new Coverage(timelines, hazards, placement, links, order);
    this.reliance = new Reliance(hazards.count + (hazards.count >> 1));
    this.heads = emptyRows(links.count);
    this.settled = column(links.count);
    this.lastTrial = column(hazards.count);
    // Most moves have one stage on each side, and so nothing to try.
    for (let link = 0; this.coverage.hasOnlyMoves && link < links.count; link++) {
      const { srcStages, dstStages } = links;
      if (firstStage(srcStages[link]) === srcStages[link] && firstStage(dstStages[link]) === dstStages[link])
        this.settled[link] = 1;
    }
  }

  rely(hazard: number, link: number): void {
    if (link !== NONE && !this.settled[link]) this.reliance.add(this.heads, link, hazard);
  }

  tryDeleting(link: number): void {
    const { kind } = this.links;
    const before = kind[link];
    kind[link] = Link.DELETED;
    if (!this.stillMet(link, undefined)) kind[link] = before;
  }

  /** Accesses go first, so that no access is left without a stage that can make it. */
  narrow(link: number): void {
    const { kind, srcStages, srcAccess, dstStages, dstAccess } = this.links;
    if (this.settled[link]) return;
    this.settled[link] = 1;
    if (kind[link] === Link.DELETED || kind[link] === Link.WAIT_FOR_IMAGE) return;
    if (!this.coverage.hasOnlyMoves) {
      this.narrowAccesses(link, srcAccess);
      this.narrowAccesses(link, dstAccess);
    }
    this.narrowStages(link, srcStages);
    this.narrowStages(link, dstStages);
  }

  private narrowAccesses(link: number, masks: Int32Array): void {
    for (let rest = masks[link]; rest !== 0; rest &= rest - 1) {
      const bit = lowestBit(rest);
      const goesWithLoad = masks[link] & ATTACHMENT_READS & (bit >> 1);
      if (!goesWithLoad) this.tryClearing(link, masks, bit);
    }
  }

  /** The last stage stays: a move keeps an explicit chain even where a semaphore would order it without one. */
  private narrowStages(link: number, masks: Int32Array): void {
    for (let rest = masks[link]; rest !== 0; ) {
      const stage = firstStage(rest);
      if (stage !== masks[link]) this.tryClearing(link, masks, stage);
      rest &= ~stage;
    }
  }

  private tryClearing(link: number, masks: Int32Array, bits: number): void {
    const { links, hazards } = this;
    masks[link] &= ~bits;
    const isSource = masks === links.srcStages || masks === links.srcAccess;
    if (!this.stillMet(link, isSource ? hazards.from : hazards.to)) masks[link] |= bits;
  }

  /**
   * Whether the link's hazards are all met. They now rely on whatever meets them.
   * A hazard that has the link's own move at its `untouchedEnd` does not see the side that changed.
   */
  private stillMet(link: number, untouchedEnd: Int32Array | undefined): boolean {
    const { coverage, reliance, lastTrial } = this;
    this.trial++;
    for (let row = this.heads[link]; row !== NONE; row = reliance.next[row]) {
      const hazard = reliance.hazard[row];
      if (
        untouchedEnd &&
        this.timelines.events.move[untouchedEnd[hazard]] === link &&
        this.hazards.frames[hazard] === 0
      )
        continue;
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
