import type { Allocation } from "./storage.ts";

/** Which resources have their bytes in shared memory at this moment. */
export class Tenancy {
  private readonly tenants = new Set<Allocation>();

  constructor(private readonly granularity: number) {}

  /** Writes a resource, and returns those that this destroys. */
  moveIn(allocation: Allocation): Allocation[] {
    if (!allocation.planned.memory || this.tenants.has(allocation)) return [];
    const evicted = [...this.tenants].filter((tenant) => this.alias(tenant, allocation));
    for (const tenant of evicted) this.tenants.delete(tenant);
    this.tenants.add(allocation);
    return evicted;
  }

  /** Linear and optimal resources clash when they share a page [resources-bufferimagegranularity]. */
  private alias(a: Allocation, b: Allocation): boolean {
    const [first, second] = [a.planned.memory, b.planned.memory];
    if (!first || !second || first.heap !== second.heap) return false;
    const page = a.resource.linear === b.resource.linear ? 1 : this.granularity;
    const endsBefore = (one: typeof first, other: typeof first): boolean =>
      Math.floor((one.offset + one.size - 1) / page) < Math.floor(other.offset / page);
    return !endsBefore(first, second) && !endsBefore(second, first);
  }
}
