// Which queue family owns each cell [synchronization-queue-transfers].
import { sameRange } from "../../vulkan/ranges.ts";
import type { Barrier } from "../model/clocks.ts";
import { describeHolder, isOutsideHolder } from "../model/families.ts";
import { Holder, type Subject, type Target, type Transfer } from "../model/program.ts";
import type { Settings } from "../model/settings.ts";
import { describeActor, passOf, pathOf } from "./actors.ts";
import { lose } from "./contents.ts";
import type { Actor, Cell, Holding, Run } from "./state.ts";

const TRANSFER = "Release it there and acquire it here, with a semaphore between, or make it CONCURRENT.";

/** The holdings under which a family could not see the cell's contents. */
export function strangersTo(family: number, cell: Cell, { movesFreely }: Subject): Holding[] {
  const internal = family >= 0;
  return cell.holders.filter(
    ({ holder }) => holder !== family && !(internal && (holder === Holder.ANY || (movesFreely && holder >= 0))),
  );
}

export function hold(cell: Cell, holder: number, when: Settings): void {
  const own = { holder, when };
  const holders = [own];
  for (const other of cell.holders) {
    if (other.holder === holder) own.when |= other.when;
    else if (other.when & ~when) holders.push({ holder: other.holder, when: other.when & ~when });
  }
  cell.holders = holders;
}

/** A use with no transfer takes ownership and loses the contents. An image must then come from UNDEFINED. */
export function claim(
  run: Run,
  subject: Subject,
  cell: Cell,
  family: number,
  when: Settings,
  by: Actor,
  fromUndefined: boolean,
): void {
  if (cell.holders.length === 1 && cell.holders[0].holder === family) return;
  const { device } = run.program;
  const { resource } = subject;
  for (const { holder, when: held } of strangersTo(family, cell, subject)) {
    if ((held & when) === 0n) continue;
    const how = `uses it on ${describeHolder(family, device)} while it belongs to ${describeHolder(holder, device)} [resources-sharing]`;
    const fix = holder === Holder.RELEASED || isOutsideHolder(holder) ? "Acquire it first." : TRANSFER;
    if (!resource.format || fromUndefined) {
      lose(cell, held & when, { code: "not-owned", by, how, fix });
      continue;
    }
    run.report({
      code: "not-owned",
      text: `${describeActor(by)} ${how}.`,
      resource,
      range: cell.range,
      passes: [passOf(by, "after")],
      fix: `${fix} If its contents can go, transition it from UNDEFINED instead.`,
      path: pathOf(by),
    });
  }
  hold(cell, family, when);
}

/** Says whether the acquire has a release to match, which has then changed the layout already. */
export function acquire(run: Run, cell: Cell, target: Target, { from, to }: Transfer, barrier: Barrier): boolean {
  const { device } = run.program;
  const { release, holders } = cell;
  const outside = isOutsideHolder(from);
  const stranger = holders.find(({ holder }) => holder !== (outside ? from : Holder.RELEASED));
  const refuse = (why: string, fix: string, rule = "03879"): void =>
    run.report({
      code: "transfer-unmatched",
      text: `${describeActor(barrier)} ${why}.`,
      resource: target.subject.resource,
      range: cell.range,
      passes: [passOf(barrier, "before"), passOf(barrier, "after")],
      vuid: outside ? undefined : `VUID-vkQueueSubmit2-commandBuffer-${rule}`,
      fix,
      path: barrier.entry.path,
    });
  const same = "Give both halves the same families, range and layouts.";
  if (outside) {
    if (stranger)
      refuse(
        `takes it from ${describeHolder(from, device)}, which does not hold it`,
        'Declare that family in "initial".',
      );
  } else if (!release) {
    refuse(
      "has no release before it",
      `Release it on ${describeHolder(from, device)} with the same range and layouts.`,
    );
  } else if (stranger) {
    refuse("comes after a use that followed the release", "Do not use it between the two halves.", "10910");
  } else if (release.transfer?.from !== from || release.transfer.to !== to) {
    refuse("names other families than its release", same);
  } else if (!sameRange(release.range, target.range)) {
    refuse("has another range than its release", same);
  } else if (release.layouts?.old !== target.layouts?.old || release.layouts?.new !== target.layouts?.new) {
    refuse(
      `has other layouts than its release, which goes from ${release.layouts?.old} to ${release.layouts?.new}`,
      same,
    );
  }
  cell.release = undefined;
  hold(cell, to, run.all);
  return !outside;
}
