import { append } from "../../collections/multimap.ts";
import { quote } from "../../input/input-error.ts";
import { isConcurrent, plannedResource } from "../../plan/left-out.ts";
import { remove, replace } from "../../plan/patches.ts";
import type { ImageBarrier, MemoryBarrier } from "../../plan/types.ts";
import { type Editor, type Site, sitesOf } from "./editor.ts";

const LONG_LIST = 4;

export function discardOldContents(editor: Editor, { origin, path, entry }: Site): void {
  const { resource, oldLayout, newLayout, srcQueue, dstQueue } = entry as Partial<ImageBarrier>;
  if (oldLayout === newLayout || oldLayout === "UNDEFINED" || srcQueue !== dstQueue) return;
  editor.offer({
    code: "could-discard",
    message: `Nothing needs the contents of ${quote(resource)} here: UNDEFINED in place of ${oldLayout} spares a decompression.`,
    resource,
    path: [...origin, "oldLayout"],
    patches: [replace([...path, "oldLayout"], "UNDEFINED")],
  });
}

export function makeExclusive(editor: Editor): void {
  for (const resource of editor.graph.resources) {
    const { name, lifetime } = resource;
    const { queues: _, ...planned } = plannedResource(editor.plan, resource);
    // How an import is shared is its owner's choice.
    if (!isConcurrent(resource, planned) || lifetime === "imported") continue;
    editor.offer({
      code: "needless-concurrent",
      message: `${quote(name)} need not be CONCURRENT, which can turn compression off: the plan is right with it EXCLUSIVE.`,
      resource: name,
      path: ["resources", name, "sharingMode"],
      patches: [{ op: "add", path: ["resources", name], value: { ...planned, sharingMode: "EXCLUSIVE" } }],
    });
  }
}

/** Drivers flush whole caches, so only a transition or a transfer gains from naming its resource. */
export function mergeLongLists(editor: Editor, origins: readonly Site[]): void {
  const commands = new Map<string, Site[]>();
  sitesOf(editor.plan).forEach((site, index) => {
    const { resource, oldLayout, newLayout, srcQueue, dstQueue } = site.entry as Partial<ImageBarrier>;
    if (resource === undefined || oldLayout !== newLayout || srcQueue !== dstQueue) return;
    append(commands, site.path.slice(0, 4).join(), { ...site, origin: origins[index].origin });
  });
  for (const sites of commands.values()) {
    if (sites.length < LONG_LIST) continue;
    const union = <Field extends keyof MemoryBarrier>(field: Field): [Field, string[]] => [
      field,
      [...new Set(sites.flatMap(({ entry }): string[] => entry[field]))],
    ];
    const merged = Object.fromEntries([
      union("srcStageMask"),
      union("srcAccessMask"),
      union("dstStageMask"),
      union("dstAccessMask"),
    ]);
    const removals = sites.toReversed().map(({ path }) => remove(...path));
    editor.offer({
      code: "could-be-global",
      message: `These ${sites.length} barriers change no layout and no owner. One memory barrier does the same for less.`,
      path: sites[0].origin.slice(0, 4),
      patches: [...removals, { op: "add", path: [...sites[0].path.slice(0, 4), "memory", "-"], value: merged }],
    });
  }
}
