// Who did something, in words.
import { formatPath, type Path, quote } from "../../input/input-error.ts";
import { overlaps } from "../../vulkan/ranges.ts";
import type { PlacedUse } from "../model/program.ts";
import { type Actor, isBarrier, isUse } from "./state.ts";

const OUTSIDERS = {
  initial: 'the import\'s "initial" access',
  final: 'the import\'s "final" access',
  acquire: "the presentation engine",
  present: "presentation",
  "first-frame": "the first frame",
  "next-frame": "the next frame",
  owner: "the import's owner",
};

export function describeActor(actor: Actor): string {
  if (typeof actor === "string") return OUTSIDERS[actor];
  if (isUse(actor)) return `pass ${quote(actor.use.pass.name)}`;
  const { target, path } = actor.entry;
  const what = target?.transfer?.half ?? (target?.layouts ? `transition to ${target.layouts.new}` : "barrier");
  return `the ${what} at ${formatPath(path)}`;
}

export function pathOf(actor: Actor): Path | undefined {
  return isUse(actor) ? actor.placed.path : isBarrier(actor) ? actor.entry.path : undefined;
}

/** The actor's pass. A barrier stands for the nearest pass on one side that uses its range. */
export function passOf(actor: Actor, side: "before" | "after"): string | undefined {
  if (!isBarrier(actor)) return isUse(actor) ? actor.use.pass.name : undefined;
  const { target, position, path } = actor.entry;
  if (!target || path[0] === "setup") return undefined;
  const meets = ({ use, placed }: PlacedUse): boolean =>
    placed.position < position === (side === "before") && use.age === target.age && overlaps(use.range, target.range);
  const { uses } = target.subject;
  return (side === "before" ? uses.findLast(meets) : uses.find(meets))?.use.pass.name;
}
