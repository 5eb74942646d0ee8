// What it means when one pass uses the same subresource twice.
import { quote, type Warning } from "../input/input-error.ts";
import { overlaps } from "../vulkan/ranges.ts";
import { type Fields, fail } from "./fields.ts";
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

/** Rejects two uses that cannot both hold, and warns of a feedback loop that is not declared as one. */
export function checkUsePairs(pass: ResolvedPass, declared: readonly Fields[], warnings: Warning[]): void {
  const order = pass.uses.map((_, index) => index);
  const key = (index: number): number => pass.uses[index].resource.index;
  order.sort((a, b) => key(a) - key(b) || pass.uses[a].range.start - pass.uses[b].range.start);
  for (let i = 0; i < order.length; i++) {
    const a = pass.uses[order[i]];
    for (let j = i + 1; j < order.length; j++) {
      const b = pass.uses[order[j]];
      if (b.resource !== a.resource || b.range.start >= a.range.start + a.range.count) break;
      if (a.age !== b.age || !overlaps(a.range, b.range)) continue;
      const [first, second] = order[i] < order[j] ? [order[i], order[j]] : [order[j], order[i]];
      const both = `uses[${first}] (${quote(pass.uses[first].usage.name)}) and uses[${second}] (${quote(pass.uses[second].usage.name)})`;
      const reason = whyNotBoth(a, b) ?? whyNotBoth(b, a);
      if (reason) fail(["uses", second], `${both} of ${quote(a.resource.name)} cannot both hold: ${reason}.`);
      if ((isFeedback(a, b) || isFeedback(b, a)) && !declared[first].feedback && !declared[second].feedback) {
        const message = `In pass ${quote(pass.name)}, ${both} make a feedback loop on ${quote(a.resource.name)}. If that is meant, add "feedback": true to the sampled use.`;
        warnings.push({ code: "feedback-loop", message, path: ["passes", pass.index, "uses", second] });
      }
    }
  }
}

export function isFeedback(attachment: ResolvedUse, other: ResolvedUse): boolean {
  return attachment.usage.attachment && attachment.usage.writes && other.usage === USAGES.sampled;
}

export function whyNotBoth(a: ResolvedUse, b: ResolvedUse): string | undefined {
  if (a.usage.attachment && b.usage.attachment) return "a subresource can be bound as one attachment only";
  if (a.discards && b.reads === "always" && a.usage.name !== "build-dst")
    return "one discards the contents that the other reads";
  if (a.usage.attachment) {
    const sampled = b.usage === USAGES.sampled || b.usage === USAGES["input-attachment"];
    const racy = a.usage.replaces || (!sampled && (a.usage.writes || b.usage.writes));
    return racy ? "they race inside the rendering scope [common-render-pass-data-races]. Use two passes" : undefined;
  }
  if (b.usage.attachment) return undefined;
  const special = a.usage === USAGES["density-map"] || a.usage === USAGES["shading-rate"];
  if (special && b.usage.writes) return "it is read throughout the rendering scope. Use two passes";
  const video = a.pass.kind.name === "video-decode" || a.pass.kind.name === "video-encode";
  const clashes = a.usage.writes || (video && a.usage.layout !== b.usage.layout);
  // Shaders can order their own accesses.
  if (!clashes || a.usage.stages === 0) return undefined;
  const oneCommand = ONE_COMMAND.some(
    ([x, y]) => (x === a.usage.name && y === b.usage.name) || (y === a.usage.name && x === b.usage.name),
  );
  if (!oneCommand) return "they need a barrier between them. Use two passes";
  if (a.usage === USAGES["copy-dst"] && !a.resource.format) {
    return `a copy's source and destination must not overlap (VUID-vkCmdCopyBuffer-pRegions-00117). Give each its "bytes"`;
  }
  return undefined;
}
