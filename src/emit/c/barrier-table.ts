import type { QueueName } from "../../device/types.ts";
import type { ResolvedResource } from "../../graph/model.ts";
import type { Dependency, MemoryBarrier, Owner, ResourceBarrier } from "../../plan/types.ts";
import { restatedBarriers, transferHalf } from "../spelling.ts";
import { runtimeWord } from "./names.ts";
import { macroRow, rangeRow, row, type Source, Table } from "./tables.ts";

/** The dependencies of a plan's barriers and events, and their entries. */
export class BarrierTables {
  readonly barriers: Table;
  readonly dependencies: Table;
  /** Those that ownership transfers name. */
  readonly owners = new Set<Owner>();

  constructor(private readonly source: Source) {
    this.barriers = new Table("pg_barrier", `${source.names.prefix}_barriers`);
    this.dependencies = new Table("pg_dependency", `${source.names.prefix}_dependencies`);
  }

  add(dependency: Dependency, queue: QueueName, event: number | undefined, heading: string): void {
    const { barriers } = this;
    const { constants, device } = this.source;
    const first = barriers.length;
    const layout = (name: string): string => constants.one("LAYOUT", name);
    barriers.heading(`${first}: ${heading}`);
    for (const barrier of dependency.memory) barriers.add(macroRow("PG_MEMORY_BARRIER", ...this.scopes(barrier)));
    for (const barrier of dependency.buffers) {
      const place = [...this.copy(barrier), barrier.offset, barrier.size, this.transfer(barrier, queue)];
      barriers.add(macroRow("PG_BUFFER_BARRIER", place, ...this.scopes(barrier)));
    }
    for (const barrier of dependency.images) {
      const place = [...this.copy(barrier), rangeRow(barrier.range, constants), this.transfer(barrier, queue)];
      const [src, dst] = this.scopes(barrier);
      const sides = [
        [layout(barrier.oldLayout), ...src],
        [layout(barrier.newLayout), ...dst],
      ];
      barriers.add(macroRow("PG_IMAGE_BARRIER", place, ...sides));
    }
    for (const barrier of restatedBarriers(dependency, queue, device)) {
      const [[src], [dst]] = this.scopes(barrier);
      barriers.add(macroRow("PG_RESTATED_BARRIER", [src, dst]));
    }
    const flags = constants.mask("DEPENDENCY", dependency.dependencyFlags);
    this.dependencies.add(row([flags, first, barriers.length - first, event ?? "PG_NONE"]));
  }

  private scopes({ srcStageMask, srcAccessMask, dstStageMask, dstAccessMask }: MemoryBarrier): string[][] {
    const { constants } = this.source;
    return [
      [constants.mask("STAGE", srcStageMask), constants.mask("ACCESS", srcAccessMask)],
      [constants.mask("STAGE", dstStageMask), constants.mask("ACCESS", dstAccessMask)],
    ];
  }

  private copy({ resource, frame = 0 }: ResourceBarrier): [string, number] {
    const { graph, names } = this.source;
    return [names.resources[(graph.resourcesByName.get(resource) as ResolvedResource).index], Math.abs(frame)];
  }

  private transfer(barrier: ResourceBarrier, queue: QueueName): string {
    const half = transferHalf(barrier, queue, this.source.device);
    if (!half) return "PG_NO_TRANSFER";
    const owners = [barrier.srcQueue, barrier.dstQueue] as Owner[];
    for (const owner of owners) this.owners.add(owner);
    return `${runtimeWord(half)}(${owners.map((owner) => runtimeWord(owner)).join(", ")})`;
  }
}
