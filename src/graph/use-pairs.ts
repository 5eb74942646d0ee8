// What it means when one pass uses the same subresource twice.
import { quote, type Warning } from "../input/input-error.ts";
import { overlaps } from "../vulkan/ranges.ts";
import { type Fault, type Fields, fail } from "./fields.ts";
import { GRAPH_LIMITS } from "./limits.ts";
import type { ResolvedPass, ResolvedUse } from "./model.ts";
import { USAGES, type UsageName } from "./usages.ts";

/** Pairs that one command makes, so that no barrier could or need come between them. */
const ONE_COMMAND: readonly (readonly [UsageName, UsageName])[] = [
  ["copy-src", "copy-dst"],
  ["blit-src", "blit-dst"],
  ["build-src", "build-dst"],
  ["decode-dpb", "decode-dst"],
  ["host-read", "host-write"],
  ["host-write", "host-write"],
];

/** Rejects two uses that cannot both hold, and warns of those that only hold if the author takes care. */
export function checkUsePairs(pass: ResolvedPass, declared: readonly Fields[], warnings: Warning[]): void {
  let warned: Set<ResolvedUse["resource"]> | undefined;
  forEachOverlap(pass.uses, (first, second) => {
    const a = pass.uses[first];
    const b = pass.uses[second];
    const fault = faultOfPair(a, b);
    const meant = declared[first].feedback === true || declared[second].feedback === true;
    const doubt = meant ? undefined : (doubtOf(a, b) ?? doubtOf(b, a));
    if (!fault && (!doubt || warned?.has(a.resource))) return;

    const both = `uses[${first}] (${quote(a.usage.name)}) and uses[${second}] (${quote(b.usage.name)}) of ${quote(a.resource.name)}`;
    if (fault) fail(["uses", second], `${both} cannot both hold: ${fault.reason}.`, fault.vuid);
    const { code, text } = doubt as Doubt;
    warnings.push({
      code,
      message: `In pass ${quote(pass.name)}, ${both} ${text}`,
      path: ["passes", pass.index, "uses", second],
    });
    warned = (warned ?? new Set()).add(a.resource);
  });
}

/** Visits the positions of each two uses that share a subresource, the earlier one first. */
function forEachOverlap(uses: readonly ResolvedUse[], visit: (first: number, second: number) => void): void {
  const order = uses.map((_, index) => index);
  order.sort((a, b) => uses[a].resource.index - uses[b].resource.index || uses[a].range.start - uses[b].range.start);
  let pairs = 0;
  for (let i = 0; i < order.length; i++) {
    const a = uses[order[i]];
    for (let j = i + 1; j < order.length; j++) {
      const b = uses[order[j]];
      if (b.resource !== a.resource || b.range.start >= a.range.start + a.range.count) break;
      if (++pairs > GRAPH_LIMITS.overlaps)
        fail(["uses"], `too many of these overlap on ${quote(a.resource.name)}. Declare each use once.`);
      if (usesOverlap(a, b)) visit(Math.min(order[i], order[j]), Math.max(order[i], order[j]));
    }
  }
}

export function usesOverlap(a: ResolvedUse, b: ResolvedUse): boolean {
  return a.resource === b.resource && a.age === b.age && overlaps(a.range, b.range);
}

export function isFeedback(attachment: ResolvedUse, other: ResolvedUse): boolean {
  return attachment.usage.attachment && attachment.usage.writes && other.usage === USAGES.sampled;
}

interface Doubt {
  readonly code: string;
  readonly text: string;
}

const FEEDBACK: Doubt = {
  code: "feedback-loop",
  text: `make a feedback loop. If that is meant, add "feedback": true to the sampled use.`,
};

const UNORDERED: Doubt = {
  code: "unordered-uses",
  text: `overlap, and a shader cannot order its writes against that read. Give each its own "bytes", or use two passes.`,
};

function doubtOf(a: ResolvedUse, b: ResolvedUse): Doubt | undefined {
  if (isFeedback(a, b)) return FEEDBACK;
  return a.usage.writes && a.usage.stages === 0 && b.usage.stages !== 0 ? UNORDERED : undefined;
}

/** Why one pass cannot make both of two uses that overlap, if it cannot. */
export function faultOfPair(a: ResolvedUse, b: ResolvedUse): Fault | undefined {
  return faultOfFirst(a, b) ?? faultOfFirst(b, a);
}

const RACE: Fault = { reason: "they race inside the rendering scope [common-render-pass-data-races]. Use two passes" };

function faultOfFirst(a: ResolvedUse, b: ResolvedUse): Fault | undefined {
  if (a.usage.attachment && b.usage.attachment) return { reason: "a subresource can be bound as one attachment only" };
  // An update in place reads the old structure and replaces all of it.
  if (a.discards && b.reads === "always" && a.usage !== USAGES["build-dst"]) {
    return { reason: "one discards the contents that the other reads" };
  }
  if (a.usage.attachment) {
    const sampled = b.usage === USAGES.sampled || b.usage === USAGES["input-attachment"];
    return a.usage.replaces || (!sampled && (a.usage.writes || b.usage.writes)) ? RACE : undefined;
  }
  if (b.usage.attachment) return undefined;
  // Input attachments, rate images and density maps may be read at any time in the scope.
  if (a.usage.oneMip && b.usage.writes) return RACE;
  const video = a.pass.kind.name === "video-decode" || a.pass.kind.name === "video-encode";
  const clashes = a.usage.writes || (video && a.usage.layout !== b.usage.layout);
  // Shaders can order their own accesses.
  if (!clashes || a.usage.stages === 0) return undefined;
  const oneCommand = ONE_COMMAND.some(
    ([x, y]) => (x === a.usage.name && y === b.usage.name) || (y === a.usage.name && x === b.usage.name),
  );
  if (!oneCommand) return { reason: "they need a barrier between them. Use two passes" };
  if (a.usage !== USAGES["copy-dst"] || a.resource.format) return undefined;
  const reason = `a copy's source and destination must not overlap. Give each its "bytes"`;
  return { reason, vuid: "VUID-vkCmdCopyBuffer-pRegions-00117" };
}
