// Searches for a better plan by brute force. It knows nothing of the compiler: the checker is its only judge.
import { checkPlan } from "../../src/check/check.ts";
import { resolveDevice } from "../../src/device/resolve.ts";
import type { QueueName } from "../../src/device/types.ts";
import type { ResolvedGraph, ResolvedResource, ResolvedUse } from "../../src/graph/model.ts";
import { resolveGraph } from "../../src/graph/resolve.ts";
import { isOutside } from "../../src/graph/resolve-handover.ts";
import type { Graph } from "../../src/graph/types.ts";
import { compile } from "../../src/passes/compile.ts";
import type { CompileOptions } from "../../src/passes/options.ts";
import { rangeIn, subresourceRange } from "../../src/plan/ranges.ts";
import type { BufferBarrier, Command, ImageBarrier, MemoryBarrier, Plan } from "../../src/plan/types.ts";
import { LAYOUT_NAMES, type LayoutName, layoutOfAspect } from "../../src/vulkan/layouts.ts";
import { splitBits } from "../../src/vulkan/masks.ts";
import { DEPTH_STENCIL, overlaps, type Range, rangeOf, sharesTexels } from "../../src/vulkan/ranges.ts";

const EVERYTHING: MemoryBarrier = {
  srcStageMask: ["ALL_COMMANDS"],
  srcAccessMask: ["MEMORY_WRITE"],
  dstStageMask: ["ALL_COMMANDS"],
  dstAccessMask: ["MEMORY_READ", "MEMORY_WRITE"],
};
const TO_HOST: MemoryBarrier = {
  ...EVERYTHING,
  dstStageMask: ["ALL_COMMANDS", "HOST"],
  dstAccessMask: ["HOST_READ", "HOST_WRITE"],
};

function* subsets<Item>(items: readonly Item[], size: number): Generator<Item[]> {
  if (size === 0) yield [];
  else
    for (const [index, item] of items.entries())
      for (const rest of subsets(items.slice(index + 1), size - 1)) yield [item, ...rest];
}

function* product<Item>(choices: readonly (readonly Item[])[]): Generator<Item[]> {
  if (choices.length === 0) yield [];
  else for (const rest of product(choices.slice(1))) for (const item of choices[0]) yield [item, ...rest];
}

function singleSubresources({ aspects, baseMip, mipCount, start, count }: Range, apart: boolean): Range[] {
  const run = (first: number, length: number) => Array.from({ length }, (_, index) => first + index);
  return [...product([apart ? splitBits(aspects) : [aspects], run(baseMip, mipCount), run(start, count)])].map(
    ([aspect, mip, layer]) => rangeOf(aspect, mip, 1, layer, 1),
  );
}

/**
 * A plan with the same submissions, passes and semaphores and one barrier command fewer, if the checker accepts any.
 * Every set of places is tried, with the widest barriers in each, and each transition in any of them that suits it.
 * Unless `beforeSignals`, no transition joins a release, where another queue would have to wait for it.
 */
export function planWithFewerCommands(graph: Graph, plan: Plan, beforeSignals = false): Plan | undefined {
  const resolved = resolveGraph(graph);
  const device = resolveDevice(plan.device);
  const slots: string[] = [];
  const moves: { entry: ImageBarrier | BufferBarrier; queue: string; slot: string }[] = [];
  plan.submissions.forEach(({ queue, commands }, submission) => {
    let gap = 0;
    if (queue !== "host") slots.push(`${submission} 0`);
    for (const command of commands) {
      if (command.op === "pass" && queue !== "host") slots.push(`${submission} ${++gap}`);
      if (command.op !== "barrier") continue;
      const images = command.images.flatMap((entry) => {
        const image = resolved.resourcesByName.get(entry.resource) as never;
        return singleSubresources(rangeIn(image, entry), false).map((range) => ({
          ...entry,
          range: subresourceRange(image, range),
        }));
      });
      for (const entry of [...images, ...command.buffers]) moves.push({ entry, queue, slot: `${submission} ${gap}` });
    }
  });

  const build = (chosen: readonly string[], slotOf: readonly string[]): Plan => {
    const barrier = (slot: string): Command[] => {
      if (!chosen.includes(slot)) return [];
      const entries = moves
        .filter((_, index) => slotOf[index] === slot)
        .map(({ entry }) => {
          const showsHost = entry.dstStageMask.includes("HOST");
          return { ...entry, ...EVERYTHING, ...(showsHost && { dstStageMask: TO_HOST.dstStageMask }) };
        });
      const images = entries.filter((entry) => "range" in entry) as ImageBarrier[];
      return [
        {
          op: "barrier",
          memory: [EVERYTHING, TO_HOST],
          images,
          buffers: entries.filter((entry) => "size" in entry) as BufferBarrier[],
        },
      ];
    };
    const submissions = plan.submissions.map((submission, index) => {
      const passes = submission.commands.filter(({ op }) => op === "pass");
      return {
        ...submission,
        commands: [
          ...barrier(`${index} 0`),
          ...passes.flatMap((pass, gap) => [pass, ...barrier(`${index} ${gap + 1}`)]),
        ],
      };
    });
    return { ...plan, submissions };
  };
  const accepts = (candidate: Plan) => checkPlan(resolved, candidate, device, { stopAtFirst: true }).ok;

  const home = moves.map(({ slot }) => slot);
  const releases = moves.filter(({ entry, queue }) => entry.srcQueue === queue && !isOutside(entry.dstQueue ?? ""));
  const places = moves.map(({ queue, entry }, index) => {
    const own = slots.filter((slot) => plan.submissions[Number.parseInt(slot, 10)].queue === queue);
    const at = own.indexOf(home[index]);
    const suits = (slot: string) => accepts(build(slots, home.with(index, slot)));
    let [from, to] = [at, at];
    while (from > 0 && suits(own[from - 1])) from--;
    while (to + 1 < own.length && suits(own[to + 1])) to++;
    const holdsUp = (slot: string) =>
      !beforeSignals && !entry.srcQueue && releases.some((release) => release.slot === slot);
    return own.slice(from, to + 1).filter((slot) => slot === home[index] || !holdsUp(slot));
  });
  if (plan.stats.barrierCommands === 0) return undefined;
  for (const chosen of subsets(slots, Math.min(slots.length, plan.stats.barrierCommands - 1))) {
    const options = places.map((allowed) => allowed.filter((slot) => chosen.includes(slot)));
    if (options.some(({ length }) => length === 0)) continue;
    // Moves that could get in each other's way are those of one image or one memory, so two extremes stand for all.
    const candidate = [0, -1]
      .map((end) =>
        build(
          chosen,
          options.map((allowed) => allowed.at(end) as string),
        ),
      )
      .find(accepts);
    if (candidate) return candidate;
  }
  return undefined;
}

/** The devices that are searched all have separate depth and stencil layouts. */
const aspectsApart = ({ whole, disjoint }: ResolvedResource) => disjoint || whole.aspects === DEPTH_STENCIL;

/** Image barriers that change a layout or an owner, counted for each subresource. A transfer's halves count once. */
export function subresourceMoves(graph: ResolvedGraph, plan: Plan): number {
  let halves = 0;
  for (const command of plan.submissions.flatMap(({ commands }) => commands)) {
    for (const entry of command.op === "barrier" || command.op === "set-event" ? command.images : []) {
      const image = graph.resourcesByName.get(entry.resource) as ResolvedResource;
      const paired = [entry.srcQueue, entry.dstQueue].every((queue) => queue && !isOutside(queue));
      halves += singleSubresources(rangeIn(image, entry), aspectsApart(image)).length * (paired ? 1 : 2);
    }
  }
  return halves / 2;
}

interface State {
  layout?: LayoutName;
  family?: number | string;
}

/** A state that leaves the layout or the family open keeps the one before. */
function changesAlong([start, ...path]: State[]): number {
  let [current, changes] = [start, 0];
  for (const { layout = current.layout, family = current.family } of path) {
    if (layout !== current.layout || (current.family !== undefined && family !== current.family)) {
      // Nothing goes from one outside owner to the next, or changes layout there, but through this device.
      changes += typeof family === "string" && typeof current.family === "string" ? 2 : 1;
    }
    current = { layout, family };
  }
  return changes;
}

/**
 * The fewest such moves for the plan's order: over every default layout and owner of every subresource, and every
 * optimal layout of every use. Only depth that is sampled has a choice of two.
 */
export function fewestMoves(graph: ResolvedGraph, plan: Plan): number {
  const { queues } = resolveDevice(plan.device);
  const uses = plan.submissions.flatMap(({ queue, commands }) =>
    commands.flatMap((command) => {
      if (command.op !== "pass") return [];
      const declared = graph.passesByName.get(command.name)?.uses ?? [];
      return declared.map((use, index) => ({ use, queue, layout: command.uses?.[index].layout as LayoutName }));
    }),
  );
  let total = 0;
  for (const image of graph.resources.filter(({ format, name }) => format && Object.hasOwn(plan.resources, name))) {
    const concurrent = plan.resources[image.name].sharingMode === "CONCURRENT";
    const familyOf = (queue: string) => {
      if (queue === "host") return undefined;
      return isOutside(queue) ? queue : concurrent ? 0 : (queues[queue as QueueName] ?? queues.graphics).family;
    };
    const own = uses.filter(({ use }) => use.resource === image);
    const choices = own.map(({ use, layout }): LayoutName[] => {
      const alone = !own.some((other) => other.use !== use && other.use.pass === use.pass);
      const flexible = alone && image.whole.aspects & DEPTH_STENCIL && use.usage.layout === "SHADER_READ_ONLY_OPTIMAL";
      return flexible ? ["SHADER_READ_ONLY_OPTIMAL", "DEPTH_STENCIL_READ_ONLY_OPTIMAL"] : [layout];
    });
    const fewestFor = (range: Range, layouts: LayoutName[]): number => {
      const state = (layout: LayoutName | undefined, queue: string): State => ({
        layout: layout && layoutOfAspect(layout, range.aspects),
        family: familyOf(queue),
      });
      // An attachment write takes the other aspect along to its family, in whatever layout that has.
      const visit = ({ use, queue }: (typeof own)[number], index: number): State[] => {
        if (aspectsApart(image) ? overlaps(use.range, range) : sharesTexels(use.range, range))
          return [state(layouts[index], queue)];
        const named = own.some(
          (other) => other.use.pass === use.pass && other.use.age === use.age && overlaps(other.use.range, range),
        );
        return !named &&
          use.usage.attachment &&
          use.usage.writes &&
          range.aspects & DEPTH_STENCIL &&
          sharesTexels(use.range, range)
          ? [state(undefined, queue)]
          : [];
      };
      const copies = Array.from({ length: image.history + 1 }, (_, age) =>
        own.flatMap((entry, index) => (entry.use.age === age ? visit(entry, index) : [])),
      );
      const between = (start: State, end: State) =>
        copies.reduce((sum, path) => sum + changesAlong([start, ...path, end]), 0);
      const fresh: State = { layout: "UNDEFINED" };
      if (image.lifetime === "transient") {
        const firstUse = copies[0].findIndex(({ layout }) => layout);
        return firstUse < 0 ? 0 : changesAlong([fresh, ...copies[0].slice(firstUse)]);
      }
      const present = state(image.sharedPresent ? "SHARED_PRESENT_KHR" : "PRESENT_SRC_KHR", image.presentQueue);
      if (image.lifetime === "swapchain") return between(image.sharedPresent ? present : fresh, present);

      const { initial, final } = image.handover ?? {};
      const pin = image.pins.findLast((candidate) => overlaps(candidate.range, range))?.layout;
      const rests = [...product<string>([pin ? [pin] : LAYOUT_NAMES, Object.keys(queues)])] as [LayoutName, string][];
      return Math.min(
        ...rests.map(([layout, queue]) =>
          between(
            state(initial?.layout ?? layout, initial?.queue ?? queue),
            state(initial?.layout ? final?.layout : layout, final?.queue ?? queue),
          ),
        ),
      );
    };
    const costs = [...product(choices)].map((layouts) =>
      singleSubresources(image.whole, aspectsApart(image)).reduce((sum, range) => sum + fewestFor(range, layouts), 0),
    );
    total += Math.min(...costs);
  }
  return total;
}

/** Whether another order of the passes, with the same meaning, needs fewer transitions or else fewer commands. */
export function someOrderIsBetter(graph: Graph, options: CompileOptions): boolean {
  const resolved = resolveGraph(graph);
  const score = (plan: Plan) => subresourceMoves(resolved, plan) * 100 + plan.stats.barrierCommands;
  const plan = compile(graph, options);
  const kept = new Set(
    plan.submissions.flatMap(({ commands }) =>
      commands.flatMap((command) => (command.op === "pass" ? command.name : [])),
    ),
  );
  const clash = (a: ResolvedUse, b: ResolvedUse) =>
    a.resource === b.resource && a.age === b.age && (a.usage.writes || b.usage.writes) && overlaps(a.range, b.range);
  const follows = (later: number, earlier: number) =>
    resolved.passes[later].after.includes(resolved.passes[earlier]) ||
    (earlier < later &&
      resolved.passes[later].uses.some((a) => resolved.passes[earlier].uses.some((b) => clash(a, b))));
  function* orders(rest: readonly number[]): Generator<number[]> {
    if (rest.length === 0) yield [];
    for (const next of rest.filter((pass) => !rest.some((other) => follows(pass, other)))) {
      for (const tail of orders(rest.filter((pass) => pass !== next))) yield [next, ...tail];
    }
  }
  for (const order of orders(resolved.passes.filter(({ name }) => kept.has(name)).map(({ index }) => index))) {
    const passes = order.map((index) => ({ ...graph.passes[index], after: [] }));
    if (score(compile({ ...graph, passes }, { ...options, reorder: false })) < score(plan)) return true;
  }
  return false;
}
