import type { ResolvedResource } from "../graph/model.ts";
import { quote } from "../input/input-error.ts";
import { partWords } from "../plan/part-words.ts";
import { subresourceRange } from "../plan/ranges.ts";
import { mergeRanges, type Range } from "../vulkan/ranges.ts";
import type { Loss } from "./data.ts";
import type { Place, WrongRead } from "./report.ts";
import { subjectOf, type Touch } from "./work.ts";

interface Finding {
  readonly first: Touch;
  readonly fault: Loss;
  readonly frames: Set<number>;
  readonly ranges: Map<string, Range>;
}

/** Wrong reads, gathered so that one fault is told once however many cells and frames it spoils. */
export class Findings {
  private readonly found = new Map<string, Finding>();

  add(touch: Touch, fault: Loss): void {
    const { work, use, cell } = touch;
    const key = `${work.pass.index < 0 ? work.pass.name : work.pass.index} ${use.resource.index} ${fault.cause}`;
    const finding = this.found.get(key) ?? { first: touch, fault, frames: new Set(), ranges: new Map() };
    finding.frames.add(work.frame);
    finding.ranges.set(`${cell.range.aspects} ${cell.range.baseMip} ${cell.range.start}`, cell.range);
    this.found.set(key, work.id < finding.first.work.id ? { ...finding, first: touch, fault } : finding);
  }

  list(): WrongRead[] {
    const rank = ({ fault }: Finding): number => Number(fault.cause === "inherited");
    return [...this.found.values()]
      .sort((a, b) => rank(a) - rank(b) || a.first.work.id - b.first.work.id || a.first.position - b.first.position)
      .flatMap((finding) => mergeRanges([...finding.ranges.values()]).map((range) => wrongReadOf(finding, range)));
  }
}

function wrongReadOf({ first, fault, frames }: Finding, range: Range): WrongRead {
  const { pass, resource } = first.use;
  const part = partWords(resource, range);
  const reader = subjectOf(pass).replace(/^./, (letter) => letter.toUpperCase());
  return {
    pass: pass.name,
    resource: resource.name,
    ...placeOf(resource, range),
    frames: [...frames].sort((a, b) => a - b),
    cause: fault.cause,
    message: `${reader} found wrong data in ${quote(resource.name)}${part && ` (${part})`}: ${fault.reason}.`,
  };
}

export function placeOf(resource: ResolvedResource, range: Range): Place {
  return resource.format ? { range: subresourceRange(resource, range) } : { offset: range.start, size: range.count };
}
