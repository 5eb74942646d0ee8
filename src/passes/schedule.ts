// Orders the passes in levels. No barrier is needed inside a level, so the longest chain sets their number.
import type { ResolvedGraph } from "../graph/model.ts";
import type { Cells } from "./cells.ts";
import type { Dependencies } from "./dependencies.ts";
import type { Layouts } from "./layouts.ts";
import type { Settings } from "./options.ts";
import { column, emptyRows, groupBy, NONE } from "./packed.ts";
import { GRAPHICS, HOST, type Queues } from "./queues.ts";
import { RenderingScope } from "./rendering-scope.ts";

/** The frame as one sequence of steps over all queues. A step is a pass, or the passes of one rendering scope. */
export interface Schedule {
  readonly stepCount: number;
  /** Step s runs `passes[firstPass[s]]` up to `passes[firstPass[s + 1]]`. */
  readonly passes: Int32Array;
  readonly firstPass: Int32Array;
  readonly stepOfPass: Int32Array;
  readonly queue: Int32Array;
  readonly level: Int32Array;
  /** By step: the gap in which its results go to other queues. Gap g lies before step g. */
  readonly handoverGap: Int32Array;
}

/** Places within a level. Results that others wait for come first, which puts distance before their consumers. */
const [FEEDS_OTHER_QUEUE, FEEDS_NEXT_LEVEL, HAS_SLACK, WAITS_FOR_OTHER_QUEUE, RANKS] = [0, 1, 2, 3, 4];

interface Levels {
  /** By pass: the first pass of its step. Levels and ranks are held by that one. */
  readonly leader: Int32Array;
  readonly level: Int32Array;
  readonly count: number;
}

export function schedulePasses(
  graph: ResolvedGraph,
  cells: Cells,
  layouts: Layouts,
  dependencies: Dependencies,
  queues: Queues,
  settings: Settings,
): Schedule {
  const { order } = dependencies;
  const levels = findLevels(graph, cells, layouts, dependencies, queues, settings);
  const { leader, level } = levels;
  const rank = rankWithinLevels(levels, dependencies, queues, settings.reorder);

  const keys = column(order.length);
  const nextInStep = emptyRows(leader.length);
  const lastInStep = column(leader.length);
  for (let position = 0; position < order.length; position++) {
    const pass = order[position];
    keys[position] = leader[pass] !== pass ? NONE : settings.reorder ? level[pass] * RANKS + rank[pass] : 0;
    if (leader[pass] !== pass) nextInStep[lastInStep[leader[pass]]] = pass;
    lastInStep[leader[pass]] = pass;
  }
  const { rows } = groupBy(keys, order.length, (levels.count + 1) * RANKS);

  const stepCount = rows.length;
  const schedule = {
    stepCount,
    passes: column(order.length),
    firstPass: column(stepCount + 1),
    stepOfPass: column(leader.length),
    queue: column(stepCount),
    level: column(stepCount),
    handoverGap: column(stepCount),
  };
  let placed = 0;
  for (let step = 0; step < stepCount; step++) {
    const first = order[rows[step]];
    for (let pass = first; pass !== NONE; pass = nextInStep[pass]) {
      schedule.passes[placed++] = pass;
      schedule.stepOfPass[pass] = step;
    }
    schedule.firstPass[step + 1] = placed;
    schedule.queue[step] = queues.ofPass[first];
    schedule.level[step] = level[first];
  }
  // Steps that all feed other queues hand over together, and nothing else holds them up.
  for (let step = stepCount - 1; step >= 0; step--) {
    const joinsNext =
      step + 1 < stepCount &&
      schedule.level[step + 1] === schedule.level[step] &&
      rank[order[rows[step + 1]]] === FEEDS_OTHER_QUEUE;
    schedule.handoverGap[step] = joinsNext ? schedule.handoverGap[step + 1] : step + 1;
  }
  return schedule;
}

function findLevels(
  graph: ResolvedGraph,
  cells: Cells,
  layouts: Layouts,
  { edges, firstEdge, order }: Dependencies,
  queues: Queues,
  { reorder, merge, device }: Settings,
): Levels {
  const leader = column(graph.passes.length);
  const level = column(graph.passes.length);
  let count = 0;
  let open: { scope: RenderingScope; leader: number; unbroken: boolean } | undefined;
  const earliestLevel = (pass: number, ignored: number, leastDistance: number): number => {
    let earliest = 0;
    for (let e = firstEdge[pass]; e < firstEdge[pass + 1]; e++) {
      const source = leader[edges.source[e]];
      if (source !== ignored) earliest = Math.max(earliest, level[source] + (edges.distance[e] | leastDistance));
    }
    return earliest;
  };

  for (let position = 0; position < order.length; position++) {
    const pass = order[position];
    leader[pass] = pass;
    level[pass] = Math.max(earliestLevel(pass, NONE, 0), reorder ? 0 : count - 1);
    if (merge && queues.ofPass[pass] === GRAPHICS && RenderingScope.suits(graph.passes[pass])) {
      const candidate = { pass: graph.passes[pass], layouts: layouts.ofUse.subarray(cells.firstUse[pass]) };
      // Passes that were declared in between may stay outside only if the newcomer needs nothing from their level.
      const reachable =
        open && (open.unbroken || (reorder && earliestLevel(pass, open.leader, 1) <= level[open.leader]));
      if (open && reachable && open.scope.admits(candidate)) {
        leader[pass] = open.leader;
        level[open.leader] = Math.max(level[open.leader], earliestLevel(pass, open.leader, 0));
      } else {
        open = { scope: new RenderingScope(device), leader: pass, unbroken: true };
      }
      open.scope.add(candidate);
    } else if (open) {
      open.unbroken = false;
    }
    count = Math.max(count, level[leader[pass]] + 1);
  }
  return { leader, level, count };
}

/** Also moves host reads that nothing waits for to a last level, where they hold up no submission. */
function rankWithinLevels(
  { leader, level, count }: Levels,
  { edges, firstEdge, order }: Dependencies,
  queues: Queues,
  reorder: boolean,
): Int32Array {
  const rank = column(leader.length).fill(HAS_SLACK);
  const hasDependents = column(leader.length);
  let anyOrderOnly = false;
  for (let position = 0; position < order.length; position++) {
    const pass = order[position];
    const step = leader[pass];
    for (let e = firstEdge[pass]; e < firstEdge[pass + 1]; e++) {
      const source = leader[edges.source[e]];
      hasDependents[source] = 1;
      anyOrderOnly ||= edges.distance[e] === 0;
      if (queues.ofPass[source] !== queues.ofPass[step]) {
        if (rank[source] !== WAITS_FOR_OTHER_QUEUE) rank[source] = FEEDS_OTHER_QUEUE;
        if (queues.ofPass[source] !== HOST) rank[step] = WAITS_FOR_OTHER_QUEUE;
      } else if (rank[source] === HAS_SLACK && level[step] === level[source] + 1) {
        rank[source] = FEEDS_NEXT_LEVEL;
      }
    }
  }
  if (!reorder || !(anyOrderOnly || queues.several)) return rank;
  for (const pass of order) {
    const step = leader[pass];
    for (let e = firstEdge[pass]; e < firstEdge[pass + 1]; e++) {
      const source = leader[edges.source[e]];
      if (level[source] === level[step]) rank[step] = Math.max(rank[step], rank[source]);
    }
    if (queues.ofPass[pass] === HOST && rank[pass] === WAITS_FOR_OTHER_QUEUE && !hasDependents[pass])
      level[pass] = count;
  }
  return rank;
}
