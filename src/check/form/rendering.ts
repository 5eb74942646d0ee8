// The inside of a rendering scope that several passes share.
import type { ResolvedUse } from "../../graph/model.ts";
import { quote } from "../../input/input-error.ts";
import { Access } from "../../vulkan/accesses.ts";
import { layoutOfAspect } from "../../vulkan/layouts.ts";
import { splitBits } from "../../vulkan/masks.ts";
import { DEPTH_STENCIL, sameRange, sharesTexels } from "../../vulkan/ranges.ts";
import { FRAMEBUFFER_STAGES, Stage } from "../../vulkan/stages.ts";
import { Clocks, type Point } from "../model/clocks.ts";
import { IntervalMap } from "../model/interval-map.ts";
import type { Entry, PlacedPass, PlacedUse, Subject } from "../model/program.ts";
import type { Context } from "./context.ts";

/** A pass, or the entries of a barrier between two. */
export type ScopePart = PlacedPass | readonly Entry[];

const BARRIER = "VUID-vkCmdPipelineBarrier2";

interface Seen {
  readonly use: PlacedUse;
  readonly time: number;
}

export function checkRenderingScope(parts: readonly ScopePart[], context: Context): void {
  const passes = parts.filter((part) => "pass" in part);
  checkFramebuffer(passes, context);
  const { lane } = passes[0];
  const clocks = new Clocks([lane]);
  const seen = new Map<Subject, IntervalMap<readonly Seen[]>>();
  for (const part of parts) {
    clocks.now++;
    if (!("pass" in part)) {
      const allowed = part.filter((entry) => allowedInside(entry, context));
      // An image barrier here names an attachment, which is all that the barriers inside can order.
      const started = allowed.map((entry) => clocks.start({ ...entry, target: undefined }));
      for (const barrier of started) clocks.finish(barrier);
      continue;
    }
    for (const later of part.uses) {
      const { start, count } = later.use.range;
      const runs = seen.get(later.subject)?.within(start, start + count) ?? [];
      for (const earlier of new Set(runs.flat())) checkPair(earlier, later, clocks, context);
    }
    for (const placed of part.uses) {
      const runs = seen.get(placed.subject) ?? new IntervalMap<readonly Seen[]>([]);
      seen.set(placed.subject, runs);
      remember(runs, { use: placed, time: clocks.now });
    }
  }
}

/** Keeps, by layer or byte, the latest use of each kind. */
function remember(runs: IntervalMap<readonly Seen[]>, latest: Seen): void {
  const { usage, age, range, resolvedInto } = latest.use.use;
  const differs = ({ use: { use } }: Seen): boolean =>
    use.usage !== usage || use.age !== age || use.resolvedInto !== resolvedInto || !sameRange(use.range, range);
  runs.update(range.start, range.start + range.count, (seen) => [...seen.filter(differs), latest]);
}

function allowedInside({ src, dst, byRegion, target, path }: Entry, { device, report }: Context): boolean {
  const refuse = (needs: string, rule: string): false => {
    report({
      code: "rendering-scope",
      text: `a barrier inside a rendering scope ${needs}.`,
      vuid: `${BARRIER}-${rule}`,
      path,
    });
    return false;
  };
  if (!device.features.dynamicRenderingLocalRead) return refuse("needs dynamicRenderingLocalRead", "None-09553");
  if (target?.transfer) return refuse("cannot transfer ownership", "srcQueueFamilyIndex-01182");
  if (target?.layouts) return refuse("cannot change a layout", "oldLayout-01181");
  if ((src.stages | dst.stages) & ~FRAMEBUFFER_STAGES)
    return refuse("can name only framebuffer-space stages", "srcStageMask-09556");
  if (src.stages && !byRegion) return refuse("must be BY_REGION", "dependencyFlags-07891");
  if (!target) return true;
  const text = "only memory barriers can stand inside a rendering scope.";
  report({ code: "rendering-scope", text, resource: target.subject.resource, path });
  return false;
}

function checkPair({ use: earlier, time }: Seen, later: PlacedUse, clocks: Clocks, { report }: Context): void {
  const [a, b] = [earlier.use, later.use];
  const aspects = later.subject.joined ? -1 : a.range.aspects;
  if (a.age !== b.age || !(aspects & b.range.aspects) || !sharesTexels(a.range, b.range)) return;
  const refuse = (what: string, fix: string): void => {
    const text = `passes ${quote(a.pass.name)} and ${quote(b.pass.name)} share a rendering scope, and ${what}.`;
    const passes = [a.pass.name, b.pass.name];
    report({
      code: "rendering-scope",
      text,
      resource: b.resource,
      range: b.range,
      passes,
      fix,
      path: later.placed.path,
    });
  };
  const split = `Begin a new scope at ${quote(b.pass.name)}.`;
  const { lane } = later.placed;
  const at = (stage: number): Point => ({ lane, time, stages: stage });
  const isInput = (use: ResolvedUse): boolean => use.usage.name === "input-attachment";
  const isDrawnTo = (use: ResolvedUse): boolean => use.usage.attachment && !use.usage.replaces;

  if (isDrawnTo(a) && isDrawnTo(b)) {
    const sameView = sameRange(a.range, { ...b.range, aspects: a.range.aspects });
    if (!sameView) refuse("bind it as two attachments that overlap", split);
    else if (!(a.range.aspects & b.range.aspects)) return;
    else if (!sameLayout(earlier, later))
      refuse(`have it in ${earlier.layout} and ${later.layout}`, "Use one layout for the whole scope.");
    else if (b.load === "clear") refuse("the later clears it, which only its first use can", split);
    else if (a.resolvedInto && b.usage.writes)
      refuse("the later draws to it after the resolve, which comes at the scope's end", split);
  } else if (isDrawnTo(a) && isInput(b)) {
    // No store operation brackets the draws here, so depth may be written in either test stage.
    const access = a.range.aspects & DEPTH_STENCIL ? "DEPTH_STENCIL_ATTACHMENT_WRITE" : "COLOR_ATTACHMENT_WRITE";
    const sees = (stage: number): boolean =>
      clocks.someVisibility(lane, Stage.FRAGMENT_SHADER, Access.INPUT_ATTACHMENT_READ, (clock) =>
        clocks.flushed(at(stage), clock),
      );
    if (!a.usage.writes || splitBits(a.stages).every(sees)) return;
    refuse(
      "the later reads what the earlier draws",
      `Put a BY_REGION barrier between them, from the stages of the ${access} to FRAGMENT_SHADER/INPUT_ATTACHMENT_READ.`,
    );
  } else if (isInput(a) && isDrawnTo(b)) {
    const waits = (stage: number): boolean => clocks.precedes(at(Stage.FRAGMENT_SHADER), clocks.before(lane, stage));
    if (!b.usage.writes) return;
    if (!splitBits(b.stages).every(waits)) {
      refuse(
        "the later draws over what the earlier reads",
        "Put a BY_REGION barrier between them, from FRAGMENT_SHADER to the attachment's stages.",
      );
    }
  } else if (a.usage.writes || b.usage.writes) {
    refuse(`nothing in it can order their ${quote(a.usage.name)} and ${quote(b.usage.name)}`, split);
  }
}

function sameLayout(
  { layout: a = "UNDEFINED", use }: PlacedUse,
  { layout: b = "UNDEFINED", use: other }: PlacedUse,
): boolean {
  const aspects = splitBits(use.range.aspects & other.range.aspects);
  return aspects.every((aspect) => layoutOfAspect(a, aspect) === layoutOfAspect(b, aspect));
}

/** The union of the passes' attachments must make one VkRenderingInfo. */
function checkFramebuffer(passes: readonly PlacedPass[], { device, report }: Context): void {
  const views = new Map<string, ResolvedUse>();
  const refuse = (pass: PlacedPass, why: string, vuid?: string): void => {
    const { path } = pass;
    const [first, name] = [passes[0].pass.name, pass.pass.name];
    const text = `pass ${quote(name)} cannot share the rendering scope of ${quote(first)}: ${why}.`;
    report({
      code: "rendering-scope",
      text,
      passes: [first, name],
      vuid: vuid && `VUID-VkRenderingInfo-${vuid}`,
      path,
    });
  };
  const extentOf = ({ resource, range }: ResolvedUse): string =>
    `${resource.width >> range.baseMip || 1} × ${resource.height >> range.baseMip || 1} × ${range.count}`;
  let [model, depth, colors]: [ResolvedUse | undefined, string | undefined, number] = [undefined, undefined, 0];
  let firstArea: string | undefined;
  for (const placed of passes) {
    if (placed.pass.kind.name !== "graphics") refuse(placed, "both must be graphics passes");
    const drawnTo = placed.pass.uses.filter(({ usage }) => usage.attachment && !usage.replaces);
    const area = [...new Set(drawnTo.map(extentOf))].sort().join();
    firstArea ||= area;
    if (area && area !== firstArea) refuse(placed, `it renders ${area}, and the scope ${firstArea}`);
    for (const use of drawnTo) {
      model ??= use;
      if (use.resource.samples !== model.resource.samples)
        refuse(placed, "their sample counts differ", "multisampledRenderToSingleSampled-06857");
      const view = `${use.resource.index} ${use.age} ${use.range.baseMip} ${use.range.start}`;
      if (views.has(view)) continue;
      views.set(view, use);
      if (!(use.range.aspects & DEPTH_STENCIL)) {
        if (++colors > device.limits.maxColorAttachments)
          refuse(placed, "there are too many colour attachments", "colorAttachmentCount-06106");
      } else if (depth) refuse(placed, "it has another depth/stencil attachment", "pDepthAttachment-06085");
      else depth = view;
    }
  }
}
