// The once-only submissions that bring new images to their defaults.
import { QUEUE_NAMES } from "../../device/types.ts";
import type { ResolvedResource } from "../../graph/model.ts";
import { subresourceRange } from "../../plan/ranges.ts";
import type { Command, ImageBarrier, Submission } from "../../plan/types.ts";
import { Layout } from "../../vulkan/layouts.ts";
import type { Range } from "../../vulkan/ranges.ts";
import { ANY_ACCESS } from "../conservative.ts";
import type { PackedPlan } from "../packed-plan.ts";
import { ALL_COMMANDS } from "../stage-masks.ts";
import { spellLayout, spellMasks } from "./names.ts";
import { restingRanges } from "./resources.ts";

export function spellSetup(plan: PackedPlan): Submission[] {
  const { graph, creation } = plan;
  const queues = QUEUE_NAMES.map((queue) => ({
    queue,
    acquired: [] as string[],
    rounds: [[], []] as ImageBarrier[][],
  }));
  for (const resource of graph.resources) {
    const { format, lifetime, sharedPresent, initialLayout, index, history, whole } = resource;
    if (!format || !creation.planned[index] || (lifetime !== "persistent" && !sharedPresent)) continue;
    const resting = restingRanges(plan, resource);
    if (sharedPresent) queues[resting[0].queue].acquired.push(resource.name);
    // A zeroed image must leave that layout all at once (VUID-VkImageMemoryBarrier2-oldLayout-10767).
    const twoRounds = initialLayout === "ZERO_INITIALIZED_EXT" && resting.length > 1;
    const start = twoRounds ? Layout.GENERAL : Layout[initialLayout];
    for (let age = 0; age <= history; age++) {
      if (twoRounds)
        queues[resting[0].queue].rounds[0].push(transition(resource, age, whole, Layout[initialLayout], start, false));
      for (const { range, layout, queue } of resting) {
        if (layout !== start)
          queues[queue].rounds[1].push(transition(resource, age, range, start, layout, twoRounds || sharedPresent));
      }
    }
  }
  return queues.flatMap(({ queue, acquired, rounds }): Submission[] => {
    const commands = rounds.flatMap((images): Command[] =>
      images.length > 0 ? [{ op: "barrier", memory: [], images, buffers: [] }] : [],
    );
    const waits = acquired.map((name) => ({ semaphore: `acquire:${name}`, stageMask: ["ALL_COMMANDS" as const] }));
    return commands.length > 0 ? [{ queue, waits, commands, signals: [] }] : [];
  });
}

/** It is ready for anything afterwards, because the engine's own uploads come next. */
function transition(
  resource: ResolvedResource,
  age: number,
  range: Range,
  from: number,
  to: number,
  chained: boolean,
): ImageBarrier {
  return {
    resource: resource.name,
    ...(age > 0 && { frame: -age }),
    range: subresourceRange(resource, range),
    oldLayout: spellLayout(from, resource, range.aspects, true),
    newLayout: spellLayout(to, resource, range.aspects, true),
    ...spellMasks(chained ? ALL_COMMANDS : 0, 0, ALL_COMMANDS, ANY_ACCESS),
  };
}
