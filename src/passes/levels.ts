// Puts the passes in levels. No barrier is needed inside a level, so the longest chain sets their number.
import type { ResolvedGraph } from "../graph/model.ts";
import type { Dependencies } from "./dependencies.ts";
import type { Layouts } from "./layouts.ts";
import type { Settings } from "./options.ts";
import { column } from "./packed.ts";
import { GRAPHICS, HOST, QUEUE_COUNT, type Queues } from "./queues.ts";
import { RenderingScope } from "./rendering-scope.ts";

export interface Levels {
  /** By pass: the first pass of its rendering scope, or itself. */
  readonly leader: Int32Array;
  /** By leader. */
  readonly level: Int32Array;
  readonly count: number;
}

interface OpenScope {
  readonly scope: RenderingScope;
  readonly leader: number;
  /** No other pass has been declared since it began. */
  unbroken: boolean;
}

export function findLevels(
  graph: ResolvedGraph,
  layouts: Layouts,
  dependencies: Dependencies,
  queues: Queues,
  settings: Settings,
): Levels {
  const { edges, firstEdge, order } = dependencies;
  const { reorder, merge, device } = settings;
  const leader = column(graph.passes.length);
  const level = column(graph.passes.length);
  let count = 0;
  let open: OpenScope | undefined;

  const canJoin = (pass: number, { leader: first, unbroken }: OpenScope): boolean => {
    for (let e = firstEdge[pass]; e < firstEdge[pass + 1]; e++) {
      const source = leader[edges.source[e]];
      if (source === first) continue;
      // The whole scope would wait for the other queue.
      if (queues.ofPass[source] !== GRAPHICS && queues.ofPass[source] !== HOST && level[source] + 1 >= level[first])
        return false;
      // A pass that was declared in between may depend on the scope, unless it is on an earlier level.
      if (!unbroken && level[source] >= level[first]) return false;
    }
    // Pulling a pass forward holds up the ones between. That pays where it saves a trip out of tile memory.
    return unbroken || (reorder && device.features.lazilyAllocatedMemory);
  };

  for (let position = 0; position < order.length; position++) {
    const pass = order[position];
    let step = pass;
    if (merge && queues.ofPass[pass] === GRAPHICS && RenderingScope.suits(graph.passes[pass])) {
      const candidate = { pass: graph.passes[pass], layouts: layouts.ofUse.subarray(graph.passes[pass].firstUse) };
      if (!open || !canJoin(pass, open) || !open.scope.admits(candidate)) {
        open = { scope: new RenderingScope(device), leader: pass, unbroken: true };
      }
      open.scope.add(candidate);
      step = open.leader;
    } else if (open) {
      open.unbroken = false;
    }
    leader[pass] = step;
    if (!reorder && step === pass) level[step] = Math.max(0, count - 1);
    level[step] = Math.max(level[step], earliestLevel(pass, dependencies, leader, level));
    count = Math.max(count, level[step] + 1);
  }
  const levels = { leader, level, count };
  // With async queues, early is better: work with slack then runs while the other queue does.
  if (reorder && count < order.length && !queues.overlap) stayNearDeclaration(levels, dependencies, queues);
  return levels;
}

function earliestLevel(
  pass: number,
  { edges, firstEdge }: Dependencies,
  leader: Int32Array,
  level: Int32Array,
): number {
  let earliest = 0;
  for (let e = firstEdge[pass]; e < firstEdge[pass + 1]; e++) {
    const source = leader[edges.source[e]];
    if (source !== leader[pass]) earliest = Math.max(earliest, level[source] + edges.distance[e]);
  }
  return earliest;
}

/** A pass with slack goes back beside the one declared before it, as far as that adds no level. */
function stayNearDeclaration({ leader, level, count }: Levels, dependencies: Dependencies, queues: Queues): void {
  const { edges, firstEdge, order } = dependencies;
  const latest = column(leader.length).fill(count - 1);
  for (let position = order.length - 1; position >= 0; position--) {
    const pass = order[position];
    const step = leader[pass];
    // A scope stays where it is, as its passes can lie on both sides of others.
    if (step !== pass) latest[step] = level[step];
    for (let e = firstEdge[pass]; e < firstEdge[pass + 1]; e++) {
      const source = leader[edges.source[e]];
      // Within a level, a scope stands where its first pass was declared, which may be ahead of this source.
      const distance = step === pass ? edges.distance[e] : 1;
      if (source !== step) latest[source] = Math.min(latest[source], latest[step] - distance);
    }
  }
  const previous = column(QUEUE_COUNT);
  for (let position = 0; position < order.length; position++) {
    const pass = order[position];
    const queue = queues.ofPass[pass];
    if (leader[pass] === pass) {
      const earliest = Math.max(level[pass], earliestLevel(pass, dependencies, leader, level));
      level[pass] = Math.max(earliest, Math.min(previous[queue], latest[pass]));
    }
    previous[queue] = level[leader[pass]];
  }
}
