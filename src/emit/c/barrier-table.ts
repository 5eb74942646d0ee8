import type { QueueName } from "../../device/types.ts";
import type { ResolvedResource } from "../../graph/model.ts";
import type { Dependency, MemoryBarrier, Owner, ResourceBarrier, SemaphoreOperation } from "../../plan/types.ts";
import { accessNames, expandAccesses } from "../../vulkan/accesses.ts";
import { expandStages, type StageName, stageNames, withLaterStages } from "../../vulkan/stages.ts";
import { restatedBarriers, transferHalf } from "../spelling.ts";
import { type LateAccess, type Link, lateAccesses } from "./late-accesses.ts";
import { runtimeWord } from "./names.ts";
import { macroRow, rangeRow, row, type Source, Table } from "./tables.ts";

/** The dependencies of a plan's barriers and events, and their entries. */
export class BarrierTables {
  readonly barriers: Table;
  readonly dependencies: Table;
  /** Those that ownership transfers name. */
  readonly owners = new Set<Owner>();
  private readonly late: Map<Link, LateAccess[]>;

  constructor(private readonly source: Source) {
    this.barriers = new Table("pg_barrier", `${source.names.prefix}_barriers`);
    this.dependencies = new Table("pg_dependency", `${source.names.prefix}_dependencies`);
    this.late = lateAccesses(source.graph, source.plan);
  }

  add(dependency: Dependency, queue: QueueName, event: number | undefined, heading: string): void {
    const { barriers } = this;
    const { constants, device } = this.source;
    const first = barriers.length;
    const late = dependency.dependencyFlags?.includes("BY_REGION") ? [] : (this.late.get(dependency) ?? []);
    const scopes = (barrier: MemoryBarrier & { resource?: string }): string[][] => {
      const { resource: name } = barrier;
      return this.scopes(barrier, name === undefined ? late : late.filter(({ resource }) => resource.name === name));
    };
    barriers.heading(`${first}: ${heading}`);
    for (const barrier of dependency.memory) barriers.add(macroRow("PG_MEMORY_BARRIER", ...scopes(barrier)));
    for (const barrier of dependency.buffers) {
      const place = [...this.copy(barrier), barrier.offset, barrier.size, this.transfer(barrier, queue)];
      barriers.add(macroRow("PG_BUFFER_BARRIER", place, ...scopes(barrier)));
    }
    for (const barrier of dependency.images) {
      const place = [...this.copy(barrier), rangeRow(barrier.range, constants), this.transfer(barrier, queue)];
      const [src, dst] = scopes(barrier);
      const [before, after] = [barrier.oldLayout, barrier.newLayout].map((name) => constants.one("LAYOUT", name));
      barriers.add(macroRow("PG_IMAGE_BARRIER", place, [before, ...src], [after, ...dst]));
    }
    for (const barrier of restatedBarriers(dependency, queue, device)) {
      const [[src], dst] = scopes(barrier);
      barriers.add(macroRow("PG_LAYER_BARRIER", [src, ...dst]));
    }
    const flags = constants.mask("DEPENDENCY", dependency.dependencyFlags);
    this.dependencies.add(row([flags, first, barriers.length - first, event ?? "PG_NONE"]));
  }

  semaphoreStages(operation: SemaphoreOperation): string {
    return this.destination(operation.stageMask, [], this.late.get(operation) ?? [])[0];
  }

  private scopes(barrier: MemoryBarrier, late: readonly LateAccess[]): string[][] {
    const { constants } = this.source;
    return [
      [constants.mask("STAGE", barrier.srcStageMask), constants.mask("ACCESS", barrier.srcAccessMask)],
      this.destination(barrier.dstStageMask, barrier.dstAccessMask, late),
    ];
  }

  /** Both masks, with the late accesses whose stages they already hold back, as being logically later. */
  private destination(
    stages: readonly StageName[],
    accesses: readonly string[],
    late: readonly LateAccess[],
  ): string[] {
    const named = expandStages(stages);
    const visible = expandAccesses(accesses);
    const held = withLaterStages(named);
    const reached = late.filter((access) => access.stages & held);
    const moreStages = stageNames(reached.reduce((mask, access) => mask | access.stages, 0) & held & ~named);
    const moreAccesses = accessNames(reached.reduce((mask, { access }) => mask | access, 0) & ~visible);
    return [this.widened("STAGE", stages, moreStages), this.widened("ACCESS", accesses, moreAccesses)];
  }

  private widened(kind: "STAGE" | "ACCESS", own: readonly string[], more: readonly string[]): string {
    const { constants } = this.source;
    if (more.length === 0) return constants.mask(kind, own);
    const added = `PG_FOR_LAYER(${constants.mask(kind, more)})`;
    return own.length > 0 ? `${constants.mask(kind, own)} | ${added}` : added;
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
