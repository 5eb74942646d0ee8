// The rules under "Contents" in docs/synchronization-model.md: a loss is a fault only once something needs what was lost.
import { quote } from "../../input/input-error.ts";
import type { Subject } from "../model/program.ts";
import type { Settings } from "../model/settings.ts";
import { describeActor, passOf, pathOf } from "./actors.ts";
import { type Actor, type Cell, isUse, type Loss, type Run } from "./state.ts";

export function lose(cell: Cell, when: Settings, loss: Loss): void {
  const newly = when & ~cell.empty & ~cell.lost;
  if (newly === 0n) return;
  cell.lost |= newly;
  cell.loss = loss;
}

export function fill(cell: Cell, when: Settings, discards: boolean): void {
  if (cell.empty !== 0n) cell.empty &= ~when;
  if (discards && cell.lost !== 0n) cell.lost &= ~when;
}

/** `user` is what needs the contents: an actor, or the words for a moment such as "the next frame". */
export function need(
  run: Run,
  { resource }: Subject,
  cell: Cell,
  when: Settings,
  user: Actor | { moment: string },
): void {
  if (cell.lost === 0n && cell.empty === 0n) return;
  const { settings } = run.program;
  const { range, loss } = cell;
  const actor = typeof user === "object" && "moment" in user ? undefined : user;
  const lost = cell.lost & when;
  if (lost !== 0n && loss) {
    const needer = actor ? describeActor(actor) : (user as { moment: string }).moment;
    run.report({
      code: loss.code,
      text: `${needer} needs its contents, and ${describeActor(loss.by)} ${loss.how}${settings.describe(lost)}.`,
      resource,
      range,
      passes: [...new Set([passOf(loss.by, "before"), actor && passOf(actor, "after")])],
      fix: loss.fix,
      path: pathOf(loss.by),
    });
    cell.lost &= ~lost;
  }
  if (actor && isUse(actor) && actor.use.reads === "always" && (cell.empty & when) !== 0n) {
    const { name } = actor.use.pass;
    const text = `pass ${quote(name)} reads it, and nothing has written it in this frame${settings.describe(cell.empty & when)}.`;
    run.report({ code: "contents-undefined", text, resource, range, passes: [name], path: actor.placed.path });
  }
}
