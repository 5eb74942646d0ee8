// Decides whether a graphics pass can go on drawing in the rendering scope of the passes before it.
import type { Device } from "../device/types.ts";
import type { ResolvedPass, ResolvedResource, ResolvedUse } from "../graph/model.ts";
import { USAGES } from "../graph/usages.ts";
import { Aspect, DEPTH_STENCIL, sameRange } from "../vulkan/ranges.ts";
import { NONE } from "./packed.ts";

/** A pass with the layouts of its uses. */
interface Candidate {
  readonly pass: ResolvedPass;
  readonly layouts: Int32Array;
}

const isInput = ({ usage }: ResolvedUse): boolean => usage === USAGES["input-attachment"];

export class RenderingScope {
  private readonly attachments = new Map<ResolvedResource, ResolvedUse>();
  /** The other resources in use: the one layout that each is read in, or NONE where it cannot be shared. */
  private readonly others = new Map<ResolvedResource, number>();
  private resolves = false;

  constructor(private readonly device: Device) {}

  /** Whether a pass can share a scope at all. A skipped pass would take the scope's loads or stores with it. */
  static suits({ uses, flag }: ResolvedPass): boolean {
    const bound = new Set<ResolvedResource>();
    for (const { usage, resource, range } of uses) {
      if (usage === USAGES["shading-rate"] || usage === USAGES["density-map"]) return false;
      if (!usage.attachment) continue;
      if (bound.has(resource) || range.aspects !== resource.whole.aspects) return false;
      bound.add(resource);
    }
    const loops = uses.some((use) => !use.usage.attachment && bound.has(use.resource));
    return flag === NONE && bound.size > 0 && !loops;
  }

  admits({ pass, layouts }: Candidate): boolean {
    const { features, limits } = this.device;
    const added = pass.uses.filter(
      ({ usage, resource }) => usage.attachment && !usage.replaces && !this.attachments.has(resource),
    );
    const all = [...this.attachments.values(), ...added];
    const colorCount = all.filter(({ range }) => (range.aspects & DEPTH_STENCIL) === 0).length;
    const fits = colorCount <= limits.maxColorAttachments && all.length - colorCount <= 1;
    const joins = (use: ResolvedUse, position: number): boolean => {
      const { resource, usage, range } = use;
      const bound = this.attachments.get(resource);
      if (!bound)
        return (
          !this.others.has(resource) ||
          (!usage.writes && !usage.attachment && this.others.get(resource) === layouts[position])
        );
      const sameView =
        use.age === bound.age &&
        sameRange({ ...range, aspects: Aspect.COLOR }, { ...bound.range, aspects: Aspect.COLOR });
      return (
        sameView &&
        (isInput(use)
          ? features.dynamicRenderingLocalRead && !resource.sharedPresent
          : usage.attachment && !use.discards)
      );
    };
    return (
      !this.resolves &&
      fits &&
      all.every((use) => sameFramebuffer(use, all[0])) &&
      pass.uses.some(({ resource }) => this.attachments.has(resource)) &&
      pass.uses.every(joins)
    );
  }

  add({ pass, layouts }: Candidate): void {
    pass.uses.forEach((use, position) => {
      const { resource, usage } = use;
      // A resolve happens as the scope ends, so nothing may draw after the pass that asks for it.
      this.resolves ||= usage.attachment && usage.replaces;
      if (this.attachments.has(resource)) return;
      const shareable = !usage.writes && (this.others.get(resource) ?? layouts[position]) === layouts[position];
      if (usage.attachment) this.attachments.set(resource, use);
      else this.others.set(resource, shareable ? layouts[position] : NONE);
    });
  }
}

function sameFramebuffer(a: ResolvedUse, b: ResolvedUse): boolean {
  const extent = ({ resource, range }: ResolvedUse, side: "width" | "height" | "depth"): number =>
    resource[side] >> range.baseMip || 1;
  return (
    (["width", "height", "depth"] as const).every((side) => extent(a, side) === extent(b, side)) &&
    a.range.count === b.range.count &&
    a.resource.samples === b.resource.samples
  );
}
