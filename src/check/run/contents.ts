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

export function need(run: Run, { resource }: Subject, cell: Cell, when: Settings, actor: Actor): void {
  if (cell.lost === 0n && cell.empty === 0n) return;
  const { settings } = run.program;
  const { range, loss } = cell;
  const lost = cell.lost & when;
  if (lost !== 0n && loss) {
    const how = loss.alias ? `${loss.how} ${quote(loss.alias.resource.name)}` : loss.how;
    run.report({
      code: loss.code,
      text: `${describeActor(actor)} needs its contents, and ${describeActor(loss.by)} ${how}${settings.describe(lost)}.`,
      resource,
      range,
      passes: [...new Set([passOf(loss.by, "before"), passOf(actor, "after")])],
      fix: loss.fix,
      path: pathOf(loss.by),
    });
    cell.lost &= ~lost;
  }
  if (isUse(actor) && actor.use.reads === "always" && (cell.empty & when) !== 0n) {
    const { name } = actor.use.pass;
    const text = `pass ${quote(name)} reads it, and nothing has written it in this frame${settings.describe(cell.empty & when)}.`;
    run.report({ code: "contents-undefined", text, resource, range, passes: [name], path: actor.placed.path });
  }
}
