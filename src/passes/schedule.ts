// Lays the levels out as one sequence of steps.
import type { Dependencies } from "./dependencies.ts";
import type { Levels } from "./levels.ts";
import type { Settings } from "./options.ts";
import { column, emptyRows, groupBy, NONE } from "./packed.ts";
import { HOST, type Queues } from "./queues.ts";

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

export function schedulePasses(
  levels: Levels,
  dependencies: Dependencies,
  queues: Queues,
  settings: Settings,
): Schedule {
  const { order } = dependencies;
  const { leader, level } = levels;
  const rank =
    queues.several || settings.split
      ? rankWithinLevels(levels, dependencies, queues, settings)
      : column(leader.length).fill(HAS_SLACK);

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

/** Also moves host reads that nothing waits for to a last level, where they hold up no submission. */
function rankWithinLevels(
  { leader, level, count }: Levels,
  { edges, firstEdge, order }: Dependencies,
  queues: Queues,
  { reorder, split }: Settings,
): Int32Array {
  const rank = column(leader.length).fill(HAS_SLACK);
  const hasDependents = column(leader.length);
  for (let position = 0; position < order.length; position++) {
    const pass = order[position];
    const step = leader[pass];
    for (let e = firstEdge[pass]; e < firstEdge[pass + 1]; e++) {
      const source = leader[edges.source[e]];
      hasDependents[source] = 1;
      if (queues.ofPass[source] !== queues.ofPass[step]) {
        if (rank[source] !== WAITS_FOR_OTHER_QUEUE) rank[source] = FEEDS_OTHER_QUEUE;
        if (queues.ofPass[source] !== HOST) rank[step] = WAITS_FOR_OTHER_QUEUE;
      } else if (split && rank[source] === HAS_SLACK && level[step] === level[source] + 1) {
        rank[source] = FEEDS_NEXT_LEVEL;
      }
    }
  }
  if (!reorder) return rank;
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
