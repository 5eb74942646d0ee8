import type { ResolvedPass } from "../graph/model.ts";
import { sharesTexels } from "../vulkan/ranges.ts";

/** Aspects are not told apart, because some devices cannot. */
function conflict(a: ResolvedPass, b: ResolvedPass): boolean {
  return a.uses.some((x) =>
    b.uses.some(
      (y) =>
        x.resource === y.resource &&
        x.age === y.age &&
        (x.usage.writes || y.usage.writes) &&
        sharesTexels(x.range, y.range),
    ),
  );
}

/** Whether `later` must run after `earlier`, through their uses or through `after`. */
export function mustFollow(later: ResolvedPass, earlier: ResolvedPass, passes: readonly ResolvedPass[]): boolean {
  const followers = new Set([earlier]);
  for (const known of followers) {
    for (const pass of passes) {
      if (followers.has(pass)) continue;
      if (pass.after.includes(known) || (pass.index > known.index && conflict(known, pass))) followers.add(pass);
    }
    if (followers.has(later)) return true;
  }
  return false;
}
