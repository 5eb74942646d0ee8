// Runs users' kernels on what their passes really saw, and keeps the last frame's pictures.
import type { ResolvedResource } from "../graph/model.ts";
import { ASPECT_BITS } from "../graph/words.ts";
import { InputError, quote } from "../input/input-error.ts";
import { lowestBit } from "../vulkan/masks.ts";
import { noise } from "./damage.ts";
import type { Data, Stroke, Surfaces } from "./data.ts";
import type { Memory } from "./memory.ts";
import type { Kernel, KernelPass, Selector, Settings } from "./options.ts";
import { pictureOf } from "./picture.ts";
import type { Picture } from "./report.ts";
import type { Cell } from "./storage.ts";
import { Surface } from "./surface.ts";
import { dataStages, type Touch, type Work } from "./work.ts";

const BYTES_PER_TEXEL = 16;

/** A pass that has a kernel, while it runs. */
interface Sitting {
  readonly seen: Map<Touch, Data>;
  /** The kernel's results. Undefined once the pass has read something new. */
  painted: Map<Cell, Map<string, Surface>> | undefined;
  strokesLeft: number;
}

export class Painter {
  private readonly sittings = new Map<Work, Sitting>();
  private readonly lastImages = new Map<ResolvedResource, { writer: number; data: Pick<Data, "hash" | "surfaces"> }>();

  constructor(
    private readonly settings: Settings,
    private readonly memory: Memory,
  ) {}

  saw(touch: Touch, data: Data): void {
    const { pass } = touch.work;
    if (pass.index < 0 && touch.use.resource.lifetime === "swapchain") this.keep(touch, data);
    if (!this.kernelOf(touch.work)) return;
    const sitting = this.sittingOf(touch.work);
    sitting.seen.set(touch, data);
    sitting.painted = undefined;
  }

  /** The texels of a write, if its pass has a kernel. */
  paint(touch: Touch, stroke: Stroke): Surfaces | undefined {
    const kernel = this.kernelOf(touch.work);
    const surfaces = kernel && this.surfacesOf(touch, kernel, stroke.replaces);
    if (touch.work.pass.index >= 0) this.keep(touch, { hash: stroke.hash, surfaces });
    return surfaces;
  }

  pictures(): Picture[] {
    return [...this.lastImages]
      .sort(([a], [b]) => a.index - b.index)
      .map(([resource, { data }]) => pictureOf(resource, this.surfaceIn(data, resource, 0, 0)));
  }

  private keep({ work, use, cell }: Touch, data: Pick<Data, "hash" | "surfaces">): void {
    const { resource } = use;
    const { aspects, baseMip, start } = cell.range;
    const shown = resource.format && baseMip === 0 && start === 0 && aspects === lowestBit(resource.whole.aspects);
    if (!this.settings.images || !shown || work.frame !== this.settings.frames - 1) return;
    if (work.id >= (this.lastImages.get(resource)?.writer ?? 0))
      this.lastImages.set(resource, { writer: work.id, data });
  }

  private kernelOf({ pass }: Work): Kernel | undefined {
    return pass.index < 0 ? undefined : this.settings.kernels.get(pass.name);
  }

  private sittingOf(work: Work): Sitting {
    const known = this.sittings.get(work);
    if (known) return known;
    const strokesLeft = work.touches.flat().flatMap(({ use }) => (use.usage.writes ? dataStages(use) : [])).length;
    const sitting = { seen: new Map(), painted: undefined, strokesLeft };
    this.sittings.set(work, sitting);
    return sitting;
  }

  private surfacesOf(touch: Touch, kernel: Kernel, replaces: boolean): Surfaces | undefined {
    const sitting = this.sittingOf(touch.work);
    sitting.painted ??= this.run(touch.work, kernel);
    const kept = replaces ? new Map() : this.oldData(touch).surfaces;
    const painted = sitting.painted.get(touch.cell);
    if (--sitting.strokesLeft === 0) this.sittings.delete(touch.work);
    return painted ? new Map([...(kept ?? []), ...painted]) : kept;
  }

  /** What the pass read there, or else what its write will be merged with. */
  private oldData(touch: Touch): Data {
    const { seen } = this.sittingOf(touch.work);
    return seen.get(touch) ?? this.memory.shared(touch.cell).data;
  }

  private run(work: Work, kernel: Kernel): Map<Cell, Map<string, Surface>> {
    const painted = new Map<Cell, Map<string, Surface>>();
    const opened = new Map<string, Surface>();
    const open = (writes: boolean, name: string, which: Selector = {}): Surface => {
      const { touches, mip, layer } = select(work, writes, name, which);
      const key = `${writes} ${touches[0].cell.id} ${touches[0].position} ${layer}`;
      const surface = opened.get(key) ?? this.assemble(touches, mip, layer, writes);
      opened.set(key, surface);
      for (const { cell } of writes ? touches : []) {
        painted.set(cell, (painted.get(cell) ?? new Map()).set(`${mip} ${layer}`, surface));
      }
      return surface;
    };
    const pass: KernelPass = {
      frame: work.frame,
      read: (name, which) => open(false, name, which),
      write: (name, which) => open(true, name, which),
    };
    try {
      kernel(pass);
    } catch (error) {
      if (error instanceof InputError) throw error;
      const reason = `it threw ${quote(error instanceof Error ? error.message : error)}.`;
      throw Object.assign(new InputError("options", ["kernels", work.pass.name], reason), { cause: error });
    }
    return painted;
  }

  /** A copy, so that a kernel cannot change what other passes see. A buffer is joined from its cells. */
  private assemble(touches: readonly Touch[], mip: number, layer: number, writes: boolean): Surface {
    const { resource } = touches[0].use;
    const surface = new Surface(...this.extentOf(resource, mip));
    for (const touch of touches) {
      if (!touch.expected || (writes && touch.use.discards)) continue;
      const { data } = this.surfaceIn(this.oldData(touch), resource, mip, layer);
      const { start, count } = touch.cell.range;
      const floatAt = (byte: number): number => Math.min(data.length, Math.ceil(byte / BYTES_PER_TEXEL) * 4);
      const [from, to] = resource.format ? [0, data.length] : [floatAt(start), floatAt(start + count)];
      surface.data.set(data.subarray(from, to), from);
    }
    return surface;
  }

  private surfaceIn(
    data: Pick<Data, "hash" | "surfaces">,
    resource: ResolvedResource,
    mip: number,
    layer: number,
  ): Surface {
    const [width, height] = this.extentOf(resource, mip);
    if (!data.surfaces) return noise(width, height, data.hash);
    return data.surfaces.get(`${mip} ${layer}`) ?? new Surface(width, height);
  }

  private extentOf({ format, whole, width, height }: ResolvedResource, mip: number): [number, number] {
    const { resolution } = this.settings;
    if (!format) return [Math.min(resolution ** 2, Math.ceil(whole.count / BYTES_PER_TEXEL)), 1];
    let halvings = 0;
    while (Math.max(width, height) >> halvings > resolution) halvings++;
    return [width >> (halvings + mip) || 1, height >> (halvings + mip) || 1];
  }
}

/** The touches of the first use that fits: one for an image, and all of them for a buffer. */
function select(
  { pass, touches }: Work,
  writes: boolean,
  name: string,
  which: Selector,
): { touches: Touch[]; mip: number; layer: number } {
  for (const [position, { resource, usage, reads, age, range }] of pass.uses.entries()) {
    const able = writes ? usage.writes : reads !== "never";
    if (resource.name !== name || !able || (which.frame !== undefined && which.frame !== -age)) continue;
    if (!resource.format) return { touches: [...touches[position]], mip: 0, layer: 0 };
    const { mip = range.baseMip, layer = range.start } = which;
    const aspect = which.aspect ? ASPECT_BITS[which.aspect] : lowestBit(range.aspects);
    const touch = touches[position].find(({ cell }) => {
      const { aspects, baseMip, start, count } = cell.range;
      return aspects === aspect && baseMip === mip && layer >= start && layer < start + count;
    });
    if (touch) return { touches: [touch], mip, layer };
  }
  const part = Object.keys(which).length > 0 ? "that part of " : "";
  const reason = `the pass has no use that ${writes ? "writes" : "reads"} ${part}${quote(name)}.`;
  throw new InputError("options", ["kernels", pass.name], reason);
}
