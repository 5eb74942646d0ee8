// Tells which hazards each barrier and wait of a plan is there for.
import { lowerBound } from "../../collections/sorted.ts";
import type { HazardReason, PassDependency } from "../../plan/reasons.ts";
import { overlaps, type Range } from "../../vulkan/ranges.ts";
import type { Compilation } from "../compilation.ts";
import { Coverage } from "../coverage.ts";
import { TRANSITION } from "../events.ts";
import { Route } from "../hazard-table.ts";
import { Link } from "../links.ts";
import type { RegionBarrier } from "../local-reads.ts";
import { type Groups, groupBy, NONE } from "../packed.ts";
import { stepAt } from "../ticks.ts";

export function listDependencies({ frame: { graph, cells }, dependencies }: Compilation): PassDependency[] {
  const { edges, firstEdge, order } = dependencies;
  const list: PassDependency[] = [];
  for (const pass of order) {
    for (let e = firstEdge[pass]; e < firstEdge[pass + 1]; e++) {
      const resource = edges.cell[e] === NONE ? undefined : graph.resources[cells.resource[edges.cell[e]]].name;
      list.push({
        from: graph.passes[edges.source[e]].name,
        to: graph.passes[pass].name,
        ...(resource !== undefined && { resource }),
      });
    }
  }
  return list;
}

export class HazardTeller {
  private readonly hazardsOf = new Map<number, Set<number>>();
  /** By leader: the moves that are spelled with it. */
  private readonly followers: Groups;

  constructor(private readonly plan: Compilation) {
    const { timelines, hazards, placement, links, order } = plan;
    const { leader } = plan.joined;
    this.followers = groupBy(leader, leader.length, leader.length);
    const coverage = new Coverage(timelines, hazards, placement, links, order);
    for (let hazard = 0; hazard < hazards.count; hazard++) {
      const carriers = this.ownLinks(hazard);
      if (hazards.route[hazard] !== Route.SUBMISSION && coverage.meets(hazard)) {
        carriers.push(...coverage.route.slice(0, coverage.routeLength));
      }
      for (const link of carriers) this.hazardsOf.set(link, (this.hazardsOf.get(link) ?? new Set()).add(hazard));
    }
  }

  reasonsFor(source: number | RegionBarrier, range?: Range): HazardReason[] {
    if (typeof source !== "number") {
      const { earlier, later } = source;
      const kind = later.usage.writes ? "write-after-read" : "read-after-write";
      return [
        {
          kind,
          resource: later.resource.name,
          range: later.range,
          from: earlier.pass.name,
          to: later.pass.name,
          frames: 0,
        },
      ];
    }
    const { links, joined, frame, timelines } = this.plan;
    if (links.kind[source] === Link.WAIT_FOR_IMAGE) {
      const { name, index, whole } = frame.graph.resources[links.source[source]];
      return [
        {
          kind: "acquire",
          resource: name,
          range: whole,
          to: this.passNear(timelines.firstEvent[frame.cells.first[index]], 1),
          frames: 0,
        },
      ];
    }
    const { first, rows } = this.followers;
    const members = (
      joined.ranges.has(source) ? [...rows.subarray(first[source], first[source + 1])] : [source]
    ).filter((link) => !range || overlaps(range, frame.cells.range[timelines.moves.cell[link]]));
    const reasons = members.flatMap((link) => {
      const all = [...(this.hazardsOf.get(link) ?? [])];
      // A chain can pass through a link that it could do without, so others' hazards count only once they lost their own.
      const told = all.filter((hazard) =>
        this.ownLinks(hazard).some((own) => own === link || links.kind[own] === Link.DELETED),
      );
      const move = links.kind[link] === Link.MOVE ? [this.describeMove(link)] : [];
      return [...move, ...told.map((hazard) => this.describe(hazard))];
    });
    const whole = reasons.map((reason) =>
      range && reason.range && reason.resource === reasons[0].resource ? { ...reason, range } : reason,
    );
    return [...new Map(whole.map((reason) => [JSON.stringify(reason), reason])).values()];
  }

  private ownLinks(hazard: number): number[] {
    const { hazards, timelines, synchronization } = this.plan;
    const ends = [hazards.from[hazard], hazards.to[hazard]].map((event) => timelines.events.move[event]);
    return [...ends, synchronization.barrier[hazard], synchronization.wait[hazard]].filter((link) => link !== NONE);
  }

  private describeMove(move: number): HazardReason {
    const { moves } = this.plan.timelines;
    const event = moves.event[move];
    const kind = moves.kind[move] === TRANSITION ? "transition" : "ownership";
    return {
      kind,
      ...this.subject(moves.cell[move]),
      from: this.passNear(event, -1),
      to: this.passNear(event, 1),
      frames: 0,
    };
  }

  private describe(hazard: number): HazardReason {
    const { hazards, timelines, frame } = this.plan;
    const { events, moves } = timelines;
    const from = hazards.from[hazard];
    const to = hazards.to[hazard];
    const sides = { from: this.passNear(from, -1), to: this.passNear(to, 1), frames: hazards.frames[hazard] };
    const fromCell = this.cellOf(from);
    if (fromCell === NONE) return { kind: "after", ...sides };
    const toCell = this.cellOf(to);
    if (frame.cells.resource[fromCell] !== frame.cells.resource[toCell]) {
      return { kind: "aliasing", ...this.subject(toCell), previousResource: this.subject(fromCell).resource, ...sides };
    }
    const [fromMove, toMove] = [events.move[from], events.move[to]];
    if (fromMove !== NONE) {
      const handedOver = moves.kind[fromMove] !== TRANSITION;
      return { kind: handedOver ? "ownership" : "transition", ...this.subject(toCell), ...sides };
    }
    const target = toMove === NONE ? to : this.useNear(to, 1);
    const overwrites = target !== NONE && events.outAccess[target] !== 0;
    const kind =
      events.outAccess[from] === 0 ? "write-after-read" : overwrites ? "write-after-write" : "read-after-write";
    return { kind, ...this.subject(toCell), ...sides };
  }

  private subject(cell: number): { resource: string; range: Range } {
    const { graph, cells } = this.plan.frame;
    return { resource: graph.resources[cells.resource[cell]].name, range: cells.range[cell] };
  }

  /** NONE for the events that `after` adds. */
  private cellOf(event: number): number {
    const { firstEvent } = this.plan.timelines;
    return event < firstEvent[firstEvent.length - 1] ? lowerBound(firstEvent, event + 1) - 1 : NONE;
  }

  /** The event itself, or for a move the nearest that is none, on that side within the frame. */
  private useNear(event: number, direction: number): number {
    let near = event;
    while (this.plan.timelines.events.move[near] !== NONE) {
      near += direction;
      if (near < 0 || this.cellOf(near) !== this.cellOf(event)) return NONE;
    }
    return near;
  }

  private passNear(event: number, direction: number): string | undefined {
    const { graph, schedule } = this.plan.frame;
    const { use, tick } = this.plan.timelines.events;
    const near = this.useNear(event, direction);
    if (near === NONE) return undefined;
    if (use[near] !== NONE) return graph.useTable.passOf(use[near]).name;
    const isAfter = this.cellOf(near) === NONE;
    return isAfter ? graph.passes[schedule.passes[schedule.firstPass[stepAt(tick[near])]]].name : undefined;
  }
}
