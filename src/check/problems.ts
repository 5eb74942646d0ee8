import type { ResolvedResource } from "../graph/model.ts";
import { type Path, quote } from "../input/input-error.ts";
import { partWords } from "../plan/part-words.ts";
import { subresourceRange } from "../plan/ranges.ts";
import type { SubresourceRange } from "../plan/types.ts";
import { type Range, rangeOf } from "../vulkan/ranges.ts";

/** docs/checker.md explains each. */
export const PROBLEM_CODES = [
  "read-after-write",
  "write-after-read",
  "write-after-write",
  "by-region",
  "aliasing",
  "host-visibility",
  "host-cache",
  "layout-mismatch",
  "layout-not-allowed",
  "layout-invalid",
  "overlapping-transitions",
  "contents-lost",
  "contents-undefined",
  "load-op",
  "store-race",
  "default-not-kept",
  "final-not-met",
  "not-owned",
  "transfer-unmatched",
  "transfer-unordered",
  "transfer-invalid",
  "sharing",
  "semaphore-invalid",
  "wait-before-signal",
  "deadlock",
  "swapchain-acquire",
  "swapchain-present",
  "event-invalid",
  "event-order",
  "rendering-scope",
  "stage-unsupported",
  "access-unsupported",
  "dependency-flags",
  "range-invalid",
  "unknown-name",
  "pass-missing",
  "pass-repeated",
  "pass-order",
  "wrong-queue",
  "usage-flags",
  "create-flags",
  "view-type",
  "memory-placement",
] as const;

export type ProblemCode = (typeof PROBLEM_CODES)[number];

export interface Problem {
  readonly code: ProblemCode;
  readonly message: string;
  readonly resource?: string;
  /** Encloses the subresources or bytes at fault. */
  readonly range?: SubresourceRange | { readonly offset: number; readonly size: number };
  /** With a hazard, the earlier pass and then the later. A transition stands for the pass that it is next to. */
  readonly passes?: readonly string[];
  readonly vuid?: string;
  /** What would mend it, in words. */
  readonly fix?: string;
  /** The place in the plan where it shows. */
  readonly path?: Path;
}

/** A problem as a rule states it. The message gains the resource and range later, once all its ranges are known. */
export interface Finding {
  readonly code: ProblemCode;
  readonly text: string;
  readonly resource?: ResolvedResource;
  readonly range?: Range;
  readonly passes?: readonly (string | undefined)[];
  readonly vuid?: string;
  readonly fix?: string;
  readonly path?: Path;
}

export type Report = (finding: Finding) => void;

class EnoughFound extends Error {}

/** Runs a search, and gives at most `limit` problems. One fault seen in many frames or ranges is one problem. */
export function collectProblems(limit: number, search: (report: Report, foundAny: () => boolean) => void): Problem[] {
  const found = new Map<string, Finding>();
  const report: Report = (finding) => {
    const { code, resource, passes, path, vuid, range, text } = finding;
    const key = JSON.stringify([code, resource?.index, passes, path, vuid, range ? "" : text]);
    const known = found.get(key);
    found.set(key, known?.range && range ? { ...known, range: enclose(known.range, range) } : (known ?? finding));
    if (found.size >= limit) throw new EnoughFound();
  };
  try {
    search(report, () => found.size > 0);
  } catch (error) {
    if (!(error instanceof EnoughFound)) throw error;
  }
  return Array.from(found.values(), problemOf);
}

function enclose(a: Range, b: Range): Range {
  const baseMip = Math.min(a.baseMip, b.baseMip);
  const start = Math.min(a.start, b.start);
  const mipCount = Math.max(a.baseMip + a.mipCount, b.baseMip + b.mipCount) - baseMip;
  const count = Math.max(a.start + a.count, b.start + b.count) - start;
  return rangeOf(a.aspects | b.aspects, baseMip, mipCount, start, count);
}

function problemOf({ code, text, resource, range, passes = [], vuid, fix, path }: Finding): Problem {
  const named = passes.filter((name) => name !== undefined);
  return {
    code,
    message: resource ? `${describeRange(resource, range)}: ${text}` : text[0].toUpperCase() + text.slice(1),
    ...(resource && { resource: resource.name }),
    ...(resource &&
      range && {
        range: resource.format ? subresourceRange(resource, range) : { offset: range.start, size: range.count },
      }),
    ...(named.length > 0 && { passes: named }),
    ...(vuid && { vuid }),
    ...(fix && { fix }),
    ...(path && { path }),
  };
}

/** The resource's name, and whatever tells the range from the whole of it. */
function describeRange(resource: ResolvedResource, range: Range = resource.whole): string {
  const part = partWords(resource, range);
  return part ? `${quote(resource.name)} (${part})` : quote(resource.name);
}
