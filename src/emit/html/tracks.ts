// Follows each subresource through the frame.

import { groupBy } from "../../collections/multimap.ts";
import { sortedDistinct } from "../../collections/sorted.ts";
import { diesWithFrame } from "../../graph/lifetimes.ts";
import type { ResolvedResource, ResolvedUse } from "../../graph/model.ts";
import { rangeIn } from "../../plan/ranges.ts";
import type { LayoutName } from "../../vulkan/layouts.ts";
import { splitBits } from "../../vulkan/masks.ts";
import { mergeRanges, overlaps, type Range, rangeOf } from "../../vulkan/ranges.ts";
import { isTransfer, isTransition, type Outline, type Step } from "../story/outline.ts";

/** Subresources that go through the frame alike. */
export interface Track {
  readonly range: Range;
  /** Which copy, with history. */
  readonly age: number;
  readonly defaultLayout: LayoutName | undefined;
  readonly stays: readonly Stay[];
  readonly touches: readonly Touch[];
}

/** A stretch in one layout, or a buffer's life. A missing end is the frame's. */
export interface Stay {
  readonly layout: LayoutName | undefined;
  readonly from: Step | undefined;
  readonly to: Step | undefined;
}

/** A use, or a barrier that changes the layout or the owner. */
export interface Touch {
  readonly step: Step;
  readonly range: Range;
  readonly age: number;
  readonly use?: ResolvedUse;
  readonly newLayout?: LayoutName;
  readonly transfers?: boolean;
}

export function touchesOf(resource: ResolvedResource, outline: Outline): Touch[] {
  const uses = (outline.usesOfResource.get(resource) ?? []).flatMap((use): Touch[] => {
    const step = outline.passSteps.get(use.pass.name);
    return step ? [{ step, range: use.range, age: use.age, use }] : [];
  });
  const barriers = (outline.guardsOfResource.get(resource.name) ?? []).flatMap(({ step, entry }): Touch[] => {
    if (!entry || !("resource" in entry) || entry.resource !== resource.name) return [];
    const [range, age, transfers] = [rangeIn(resource, entry), Math.abs(entry.frame ?? 0), isTransfer(entry)];
    const newLayout = isTransition(entry) ? entry.newLayout : undefined;
    return newLayout || transfers ? [{ step, range, age, newLayout, transfers }] : [];
  });
  return [...uses, ...barriers].sort((a, b) => a.step.index - b.step.index);
}

export function tracksOf(resource: ResolvedResource, touches: readonly Touch[], outline: Outline): Track[] {
  const defaults = (outline.resources.get(resource.name)?.defaults ?? []).map((rest) => ({
    range: rangeIn(resource, rest),
    layout: rest.layout,
  }));
  const cells = cut(
    resource.whole,
    [...touches, ...defaults].map(({ range }) => range),
  );
  const tracks: Track[] = [];
  for (let age = 0; age <= resource.history; age++) {
    const ofCopy = [...touches.keys()].filter((index) => touches[index].age === age);
    const histories = cells.map((cell) => ({
      cell,
      layout: defaults.find(({ range }) => overlaps(range, cell))?.layout,
      met: ofCopy.filter((index) => overlaps(touches[index].range, cell)),
    }));
    for (const alike of groupBy(histories, ({ layout, met }) => `${layout} ${met}`).values()) {
      const { layout, met } = alike[0];
      const own = met.map((index) => touches[index]);
      const stays = staysOf(resource, layout, own);
      for (const range of mergeRanges(alike.map(({ cell }) => cell))) {
        tracks.push({ range, age, defaultLayout: layout, stays, touches: own });
      }
    }
  }
  return tracks;
}

/** Cuts the whole along every edge of the ranges. */
function cut(whole: Range, ranges: readonly Range[]): Range[] {
  const spans = (edgesOf: (range: Range) => number[]): number[][] => {
    const edges = sortedDistinct([whole, ...ranges].flatMap(edgesOf));
    return edges.slice(1).map((end, index) => [edges[index], end - edges[index]]);
  };
  const mips = spans(({ baseMip, mipCount }) => [baseMip, baseMip + mipCount]);
  const layers = spans(({ start, count }) => [start, start + count]);
  return splitBits(whole.aspects).flatMap((aspect) =>
    mips.flatMap(([baseMip, mipCount]) =>
      layers.map(([start, count]) => rangeOf(aspect, baseMip, mipCount, start, count)),
    ),
  );
}

function staysOf(resource: ResolvedResource, defaultLayout: LayoutName | undefined, touches: readonly Touch[]): Stay[] {
  const startsEmpty = diesWithFrame(resource);
  if (startsEmpty && touches.length === 0) return [];

  const stays: Stay[] = [];
  let from = startsEmpty ? touches[0].step : undefined;
  let layout = startsEmpty
    ? (touches[0].newLayout ?? defaultLayout)
    : (resource.handover?.initial.layout ?? defaultLayout);
  for (const { step, newLayout } of touches) {
    // An acquire repeats the transition of its release.
    if (!newLayout || newLayout === layout) continue;
    stays.push({ layout, from, to: step });
    [from, layout] = [step, newLayout];
  }
  const to = resource.lifetime === "transient" ? touches[touches.length - 1].step : undefined;
  return [...stays, { layout, from, to }];
}
