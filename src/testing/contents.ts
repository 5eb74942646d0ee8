import { startsEmpty } from "../graph/lifetimes.ts";
import type { ResolvedResource, ResolvedUse } from "../graph/model.ts";
import { splitBits } from "../vulkan/masks.ts";
import { overlaps, type Range, rangeOf } from "../vulkan/ranges.ts";

const ALWAYS = -1;

/** What the passes so far have written, to tell whether a read is sure to find contents whatever the flags are. */
export class Contents {
  private readonly writes = new Map<ResolvedResource, ResolvedUse[]>();

  record(uses: readonly ResolvedUse[]): void {
    for (const use of uses) {
      if (use.usage.writes) this.writes.set(use.resource, [...this.writesTo(use.resource), use]);
    }
  }

  writesTo(resource: ResolvedResource): readonly ResolvedUse[] {
    return this.writes.get(resource) ?? [];
  }

  allows({ resource, range, reads, pass }: ResolvedUse): boolean {
    if (reads === "never" || this.covers(resource, range, pass.flag)) return true;
    return reads === "if-defined" && !this.writesTo(resource).some((write) => overlaps(write.range, range));
  }

  /** Whether it would be presented, or handed to its owner, with a part that may be unwritten. */
  leavesUnwritten(resource: ResolvedResource): boolean {
    return resource.lifetime !== "transient" && !this.covers(resource, resource.whole, ALWAYS);
  }

  private covers(resource: ResolvedResource, range: Range, flag: number): boolean {
    if (!startsEmpty(resource)) return true;
    const sure = this.writesTo(resource).filter(({ pass }) => pass.flag === ALWAYS || pass.flag === flag);
    for (const aspect of splitBits(range.aspects)) {
      for (let mip = range.baseMip; mip < range.baseMip + range.mipCount; mip++) {
        for (let next = range.start; next < range.start + range.count; ) {
          const point = rangeOf(aspect, mip, 1, next, 1);
          const write = sure.find((use) => overlaps(use.range, point));
          if (!write) return false;
          next = write.range.start + write.range.count;
        }
      }
    }
    return true;
  }
}
