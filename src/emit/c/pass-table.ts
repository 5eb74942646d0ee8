import type { ResolvedPass, ResolvedUse } from "../../graph/model.ts";
import { isFeedback } from "../../graph/use-pairs.ts";
import { plannedLayout } from "../../plan/left-out.ts";
import { commandsIn } from "../../plan/parts.ts";
import type { PassCommand, PlannedUse } from "../../plan/types.ts";
import { ImageUsage } from "../../vulkan/flags.ts";
import { type Format, findFormat } from "../../vulkan/formats.ts";
import { namesIn, splitBits } from "../../vulkan/masks.ts";
import { Aspect, DEPTH_STENCIL, overlaps, sameRange } from "../../vulkan/ranges.ts";
import { stageNames } from "../../vulkan/stages.ts";
import { runtimeWord, stringLiteral } from "./names.ts";
import { rangeRow, row, type Source, Table } from "./tables.ts";
import { ordinaryLoad, ordinaryViewType } from "./unplanned.ts";

/** One aspect of one attachment, and its uses in a rendering scope. */
interface Binding {
  readonly aspect: number;
  readonly uses: ResolvedUse[];
}

/** The passes, their uses, and the attachments of their rendering scopes. */
export class PassTables {
  readonly passes: Table;
  readonly uses: Table;
  readonly attachments: Table;
  private readonly rows = new Map<ResolvedUse, { index: number; planned: PlannedUse }>();

  constructor(private readonly source: Source) {
    const { graph, plan, names } = source;
    this.passes = new Table("pg_pass", `${names.prefix}_passes`);
    this.uses = new Table("pg_use", `${names.prefix}_uses`);
    this.attachments = new Table("pg_attachment", `${names.prefix}_attachments`);
    const commands = commandsIn([...plan.setup, ...plan.submissions]);
    const byName = new Map(commands.flatMap((command) => (command.op === "pass" ? [[command.name, command]] : [])));
    for (const pass of graph.passes) this.addPass(pass, byName.get(pass.name));
  }

  /** Adds the union of the passes' attachments: the colours, then depth, then stencil. Returns how many. */
  addScope(passes: readonly ResolvedPass[]): number {
    const bindings: Binding[] = [];
    for (const use of passes.flatMap(({ uses }) => uses)) {
      if (!use.usage.attachment || use.usage.replaces) continue;
      for (const aspect of splitBits(use.range.aspects)) {
        const isSame = ({ aspect: bound, uses: [first] }: Binding): boolean =>
          bound === aspect &&
          first.resource === use.resource &&
          first.age === use.age &&
          sameRange({ ...first.range, aspects: aspect }, { ...use.range, aspects: aspect });
        const known = bindings.find(isSame);
        if (known) known.uses.push(use);
        else bindings.push({ aspect, uses: [use] });
      }
    }
    bindings.sort((a, b) => (a.aspect & DEPTH_STENCIL) - (b.aspect & DEPTH_STENCIL));
    for (const binding of bindings) this.addAttachment(binding);
    return bindings.length;
  }

  private rowOf(use: ResolvedUse): { index: number; planned: PlannedUse } {
    return this.rows.get(use) as { index: number; planned: PlannedUse };
  }

  private addPass(pass: ResolvedPass, command: PassCommand | undefined): void {
    const { names } = this.source;
    const uses = command ? pass.uses : [];
    const flag = pass.flag < 0 ? "PG_NONE" : names.flags[pass.flag];
    const kind = runtimeWord(pass.kind.name, "PG_KIND");
    const fields = [stringLiteral(pass.name), kind, flag, this.uses.length, uses.length];
    this.passes.add(row(fields), command ? undefined : "culled");
    if (uses.length > 0) this.uses.heading(`${this.uses.length}: ${names.passes[pass.index]}`);
    uses.forEach((use, position) => {
      const planned = command?.uses?.[position] ?? {};
      this.rows.set(use, { index: this.uses.add(useRow(use, planned, this.source)), planned });
    });
  }

  private addAttachment({ aspect, uses }: Binding): void {
    const { constants, graph, names } = this.source;
    const [first, last] = [uses[0], uses[uses.length - 1]];
    const target = uses.find(({ resolvedInto }) => resolvedInto && resolvedInto.range.aspects & aspect)?.resolvedInto;
    const load = this.rowOf(first).planned.loadOp ?? ordinaryLoad(first, graph);
    const store = this.rowOf(last).planned.storeOp ?? (uses.some(({ usage }) => usage.writes) ? "STORE" : "NONE");
    // The only modes that every device has for these formats (VUID-VkRenderingAttachmentInfo-imageView-06129, 06130).
    const averages = !(aspect & DEPTH_STENCIL) && !first.resource.format?.numeric.endsWith("INT");
    const fields = [
      constants.mask("ASPECT", namesIn(aspect, Aspect)),
      this.rowOf(first).index,
      target ? this.rowOf(target).index : "PG_NONE",
      constants.one("LOAD", load),
      constants.one("STORE", store),
      `VK_RESOLVE_MODE_${target ? (averages ? "AVERAGE_BIT" : "SAMPLE_ZERO_BIT") : "NONE"}`,
    ];
    this.attachments.add(row(fields), names.resources[first.resource.index]);
  }
}

export function useRow(use: ResolvedUse, planned: PlannedUse, { names, constants }: Source): string {
  const { resource, usage, range } = use;
  const { format } = resource;
  const head = [names.resources[resource.index], use.age, runtimeWord(usage.name, "PG_AS")];
  head.push(constants.mask("STAGE", stageNames(use.stages)), traitsOf(use, planned));
  if (!format) return row(head, [range.start, range.count, "PG_NO_VIEW"]);
  const subresources = {
    aspectMask: namesIn(range.aspects, Aspect),
    baseMipLevel: range.baseMip,
    levelCount: range.mipCount,
    baseArrayLayer: range.start,
    layerCount: range.count,
  };
  const plane = format.planes.find((_, index) => range.aspects === Aspect.PLANE_0 << index);
  return row(
    head,
    [0, 0, rangeRow(subresources, constants), constants.one("LAYOUT", plannedLayout(use, planned))],
    [
      constants.one("VIEW", planned.viewType ?? ordinaryViewType(use)),
      constants.mask("IMAGE_USAGE", namesIn(usage.imageUsage ?? 0, ImageUsage)),
      plane ? constants.format(findFormat(plane.compatible) as Format) : "VK_FORMAT_UNDEFINED",
    ],
  );
}

function traitsOf(use: ResolvedUse, { flush, invalidate }: PlannedUse): string {
  const samplesIt = (other: ResolvedUse): boolean =>
    other.resource === use.resource && other.age === 0 && overlaps(other.range, use.range) && isFeedback(use, other);
  const traits = {
    PG_WRITES: use.usage.writes,
    PG_COHERENT: use.coherent,
    PG_TEXEL: use.texel,
    PG_FEEDBACK: use.usage.attachment && use.pass.uses.some(samplesIt),
    PG_FLUSH: use.usage.name === "host-write" && flush !== false,
    PG_INVALIDATE: use.usage.name === "host-read" && invalidate !== false,
  };
  const present = Object.entries(traits).flatMap(([trait, has]) => (has ? [trait] : []));
  return present.join(" | ") || "0";
}
