import { type LayoutName, layoutOfAspect } from "../../vulkan/layouts.ts";
import { Aspect } from "../../vulkan/ranges.ts";
import type { PlacedUse, Subject } from "../model/program.ts";
import type { Settings } from "../model/settings.ts";
import { describeActor, passOf, pathOf } from "./actors.ts";
import { type Actor, type Cell, isUse, type Run } from "./state.ts";

/** [resources-image-layouts-matching-rule] */
export function isIn({ layout, range: { aspects } }: Cell, expected: LayoutName): boolean {
  return (
    layout === undefined || layout === expected || layoutOfAspect(layout, aspects) === layoutOfAspect(expected, aspects)
  );
}

/** Checks the layout that a use or a barrier takes a cell to be in. */
export function expectLayout(
  run: Run,
  { resource }: Subject,
  cell: Cell,
  expected: LayoutName,
  when: Settings,
  by: Actor,
): void {
  cell.layout ??= expected;
  const stale = cell.stale !== 0n && (cell.stale & when) !== 0n;
  if (!stale && isIn(cell, expected)) return;
  const actual = stale ? "UNDEFINED" : cell.layout;
  const truth = stale
    ? `an alias has been written since, which leaves it UNDEFINED [resources-memory-aliasing]`
    : `it is in ${actual}`;
  run.report({
    code: "layout-mismatch",
    text: `${describeActor(by)} takes it to be in ${expected}, and ${truth}.`,
    resource,
    range: cell.range,
    passes: [passOf(by, "after")],
    vuid: isUse(by) ? ruleOf(by, cell) : "VUID-VkImageMemoryBarrier2-oldLayout-01197",
    fix: isUse(by)
      ? `Before ${describeActor(by)}, transition it from ${actual} to ${expected}.`
      : `Make its oldLayout ${actual}.`,
    path: pathOf(by),
  });
  // A missing first transition is one fault, not one for each later use.
  if (actual === "UNDEFINED") Object.assign(cell, { layout: expected, stale: 0n });
}

function ruleOf({ use: { usage } }: PlacedUse, { range: { aspects } }: Cell): string | undefined {
  const first = aspects === Aspect.DEPTH ? 9588 : aspects === Aspect.STENCIL ? 9590 : 9592;
  if (usage.attachment) return `VUID-vkCmdBeginRendering-pRenderingInfo-0${first + Number(usage.replaces)}`;
  if (usage.name === "copy-src") return "VUID-vkCmdCopyImage-srcImageLayout-00128";
  if (usage.name === "copy-dst") return "VUID-vkCmdCopyImage-dstImageLayout-00133";
  return usage.stages === 0 || usage.name === "input-attachment" ? "VUID-vkCmdDraw-None-09600" : undefined;
}
