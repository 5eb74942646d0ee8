// Chooses the layout of each use: its optimal one, unless it must or can share another use's.
import type { Device } from "../device/types.ts";
import type { ResolvedGraph, ResolvedResource, ResolvedUse } from "../graph/model.ts";
import { USAGES } from "../graph/usages.ts";
import { InputError, quote } from "../input/input-error.ts";
import { LAYOUT_NAMES, Layout } from "../vulkan/layouts.ts";
import { DEPTH_STENCIL, overlaps } from "../vulkan/ranges.ts";
import { type Cells, IMPLIED } from "./cells.ts";
import type { Liveness } from "./cull.ts";
import { DisjointSets } from "./disjoint-sets.ts";
import { depthStencilLayout } from "./fixed-layouts.ts";
import type { Settings } from "./options.ts";
import { column, emptyRows } from "./packed.ts";
import { shareReadOnlyDepth } from "./read-only-depth.ts";

export interface Layouts {
  /** By use. UNDEFINED for a buffer. */
  readonly ofUse: Int32Array;
  /** The images that a pass samples while it draws to them. */
  readonly feedbackLoops: ReadonlySet<ResolvedResource>;
}

export function chooseLayouts(graph: ResolvedGraph, cells: Cells, liveness: Liveness, settings: Settings): Layouts {
  const { useTable } = graph;
  const ofUse = column(useTable.count);
  let anyDepth = false;
  for (let index = 0; index < useTable.count; index++) {
    const resource = useTable.resourceOf(index);
    const { usage } = useTable.form[index];
    if (resource.format) ofUse[index] = resource.sharedPresent ? Layout.SHARED_PRESENT_KHR : usage.layoutId;
    anyDepth ||= (resource.whole.aspects & DEPTH_STENCIL) !== 0;
  }
  const feedbackLoops = new Set<ResolvedResource>();
  for (const group of useTable.hasRepeats ? usesThatMeet(graph, cells, liveness) : []) {
    const members = group.map((index) => useTable.at(index));
    const layout = sharedLayout(members, settings);
    if (loopingReads(members).some(({ usage }) => usage === USAGES.sampled)) feedbackLoops.add(members[0].resource);
    if (!members[0].resource.sharedPresent) for (const index of group) ofUse[index] = layout;
  }
  if (anyDepth && settings.plansAhead) shareReadOnlyDepth(graph, cells, liveness, ofUse);
  if (prefersGeneral(settings)) useGeneral(graph, liveness, settings, ofUse);
  return { ofUse, feedbackLoops };
}

function prefersGeneral({ strategy, device }: Settings): boolean {
  return strategy === "unified" || (strategy === "minimal" && device.features.unifiedImageLayouts);
}

/** Groups of one pass's uses that share cells of an image, and so one layout. */
function usesThatMeet(graph: ResolvedGraph, cells: Cells, { kept }: Liveness): number[][] {
  const { use, cell, effects } = cells.touches;
  const sets = new DisjointSets();
  const lastTouch = emptyRows(cells.count);
  for (let pass = 0; pass < graph.passes.length; pass++) {
    const start = cells.firstTouch[pass];
    for (let t = start; kept[pass] && t < cells.firstTouch[pass + 1]; t++) {
      if (effects[t] & IMPLIED) continue;
      if (lastTouch[cell[t]] >= start && graph.useTable.resourceOf(use[t]).format)
        sets.join(use[lastTouch[cell[t]]], use[t]);
      lastTouch[cell[t]] = t;
    }
  }
  return sets.groups();
}

const isDrawn = ({ usage }: ResolvedUse): boolean => usage.attachment && usage.writes;
const isShaderRead = ({ usage }: ResolvedUse): boolean => usage.layoutId === Layout.SHADER_READ_ONLY_OPTIMAL;

/** The shader reads of what the same pass draws to. */
function loopingReads(uses: readonly ResolvedUse[]): ResolvedUse[] {
  const drawn = uses.filter(isDrawn);
  return uses.filter((use) => isShaderRead(use) && drawn.some(({ range }) => overlaps(range, use.range)));
}

function sharedLayout(uses: readonly ResolvedUse[], { device }: Settings): number {
  const { layoutId } = uses[0].usage;
  if (uses.every(({ usage }) => usage.layoutId === layoutId)) return layoutId;
  if (uses.some(({ usage }) => usage === USAGES["decode-dpb"])) return Layout.VIDEO_DECODE_DPB_KHR;

  const looping = loopingReads(uses);
  const sampled = looping.find(({ usage }) => usage === USAGES.sampled);
  const needsGeneral = uses.find((use) => !use.usage.attachment && !isShaderRead(use));
  if (sampled) return feedbackLayout(sampled, needsGeneral, device);
  if (needsGeneral) return Layout.GENERAL;
  if (looping.length > 0) {
    const local = device.features.dynamicRenderingLocalRead && uses.every(({ usage }) => usage !== USAGES.sampled);
    return local ? Layout.RENDERING_LOCAL_READ : Layout.GENERAL;
  }
  const writable = uses.filter(isDrawn).reduce((aspects, { range }) => aspects | range.aspects, 0);
  return uses.some((use) => isShaderRead(use) && use.range.aspects & writable)
    ? Layout.GENERAL
    : depthStencilLayout(writable);
}

/** Only with unified layouts can a feedback loop be in GENERAL, where it could share its image with other uses. */
function feedbackLayout(
  sampled: ResolvedUse,
  needsGeneral: ResolvedUse | undefined,
  { name, features }: Device,
): number {
  const { pass, resource } = sampled;
  const refuse = (why: string): never => {
    const reason = `pass ${quote(pass.name)} both samples ${quote(resource.name)} and draws to it, ${why}.`;
    throw new InputError(
      "graph",
      ["passes", pass.index, "uses", pass.uses.indexOf(sampled)],
      reason,
      "VUID-vkCmdDraw-None-12338",
    );
  };
  if (!features.attachmentFeedbackLoopLayout)
    refuse(`and the device ${quote(name)} has no attachmentFeedbackLoopLayout`);
  if (needsGeneral && !features.unifiedImageLayouts && !resource.sharedPresent) {
    const other = `uses[${pass.uses.indexOf(needsGeneral)}] (${quote(needsGeneral.usage.name)})`;
    refuse(
      `which needs the feedback loop layout, yet the sampled range reaches ${other}, which cannot be in it. Sample fewer mips or layers`,
    );
  }
  return features.unifiedImageLayouts && needsGeneral ? Layout.GENERAL : Layout.ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT;
}

/** The layouts that the graph fixes for a resource between frames. */
function fixedLayouts({ pins, handover, lifetime }: ResolvedResource): number[] {
  if (lifetime === "transient") return [];
  const names = [...pins.map(({ layout }) => layout), handover?.initial.layout, handover?.final.layout];
  return names.flatMap((name) => (name ? [Layout[name]] : []));
}

function useGeneral(
  { uses }: ResolvedGraph,
  { kept }: Liveness,
  { device, strategy }: Settings,
  ofUse: Int32Array,
): void {
  const { unifiedImageLayouts, unifiedImageLayoutsVideo } = device.features;
  // An image that already rests in the one layout that it is used in would only gain transitions.
  const moves = new Set<ResolvedResource>();
  uses.forEach(({ resource, pass }, index) => {
    const fixed = fixedLayouts(resource);
    const stays = strategy === "minimal" && fixed.length > 0 && fixed.every((layout) => layout === ofUse[index]);
    if (kept[pass.index] && !stays) moves.add(resource);
  });
  uses.forEach(({ resource }, index) => {
    const name = LAYOUT_NAMES[ofUse[index]];
    if (!resource.format || resource.sharedPresent || !moves.has(resource)) return;
    if (name.startsWith("VIDEO_") && !unifiedImageLayoutsVideo) return;
    if (name === "ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT" && !unifiedImageLayouts) return;
    ofUse[index] = Layout.GENERAL;
  });
}
