// Whether a plan keeps the graph's meaning: the passes that matter are there, and those that conflict keep their order.
import type { ResolvedPass, ResolvedResource } from "../../graph/model.ts";
import { quote } from "../../input/input-error.ts";
import { Grid } from "../model/grid.ts";
import type { PlacedPass, Program, Subject } from "../model/program.ts";
import type { Settings } from "../model/settings.ts";
import type { Report } from "../problems.ts";

export function checkSchedule(program: Program, report: Report): void {
  const placed = new Array<PlacedPass | undefined>(program.graph.passes.length);
  let count = 0;
  for (const { steps } of program.frame) {
    for (const step of steps) {
      if (step.op !== "passes") continue;
      for (const one of step.passes) placed[one.pass.index] = one;
      count += step.passes.length;
    }
  }
  if (count < placed.length) checkMissingPasses(program, placed, report);
  for (const subject of program.subjects) checkOrder(subject, report);
  for (const later of placed) {
    for (const { index, name } of later?.pass.after ?? []) {
      if (!later || (placed[index]?.position ?? -1) < later.position) continue;
      const text = `pass ${quote(later.pass.name)} is declared after ${quote(name)}, and stands before it.`;
      report({ code: "pass-order", text, passes: [name, later.pass.name], path: later.path });
    }
  }
}

function checkOrder(subject: Subject, report: Report): void {
  const { uses, resource } = subject;
  if (uses.every(({ use }, index) => index === 0 || uses[index - 1].use.pass.index <= use.pass.index)) return;
  // Of the passes so far, the last declared that wrote each cell, and the last declared that used it at all.
  const grid = new Grid(resource, subject.ranges, (range) => ({ range, writer: -1, user: -1 }));
  const passes = new Map(uses.map(({ use: { pass } }) => [pass.index, pass]));
  for (const { use, placed } of uses) {
    const { pass, usage } = use;
    for (const cell of use.age === 0 ? grid.within(use.range) : []) {
      const overtaker = usage.writes ? cell.user : cell.writer;
      if (overtaker > pass.index) {
        const { name } = passes.get(overtaker) as ResolvedPass;
        const text = `pass ${quote(pass.name)} is declared before ${quote(name)} and stands after it, though one of them writes it.`;
        report({ code: "pass-order", text, resource, range: cell.range, passes: [pass.name, name], path: placed.path });
      }
      cell.user = Math.max(cell.user, pass.index);
      if (usage.writes) cell.writer = Math.max(cell.writer, pass.index);
    }
  }
}

/** Goes backwards through the graph, knowing in which settings something still needs each cell's contents. */
function checkMissingPasses(
  { graph, settings }: Program,
  placed: readonly (PlacedPass | undefined)[],
  report: Report,
): void {
  const ranges = new Map<ResolvedResource, ResolvedResource["whole"][]>();
  for (const { pass, resource, usage } of graph.uses) if (!placed[pass.index] && usage.writes) ranges.set(resource, []);
  for (const { resource, range } of graph.uses) ranges.get(resource)?.push(range);
  const grids = new Map<ResolvedResource, Grid<{ needed: Settings; reader?: ResolvedPass }>>();
  for (const [resource, named] of ranges) {
    grids.set(
      resource,
      new Grid(resource, named, () => ({ needed: resource.lifetime === "transient" ? 0n : settings.all })),
    );
  }

  for (const pass of graph.passes.toReversed()) {
    const when = settings.of(pass);
    const uses = pass.uses.flatMap((use) =>
      use.age === 0 && grids.has(use.resource)
        ? [{ use, cells: grids.get(use.resource)?.within(use.range) ?? [] }]
        : [],
    );
    const missing = `pass ${quote(pass.name)} is missing from the plan`;
    if (placed[pass.index]) {
      for (const { use, cells } of uses) if (use.discards) for (const cell of cells) cell.needed &= ~when;
      for (const { use, cells } of uses) {
        for (const cell of use.reads === "never" ? [] : cells)
          Object.assign(cell, { needed: cell.needed | when, reader: pass });
      }
    } else if (pass.keep || pass.uses.some(({ usage }) => usage.name === "host-read")) {
      report({
        code: "pass-missing",
        text: `${missing}, and ${pass.keep ? 'has "keep"' : "reads back to the host"}.`,
        passes: [pass.name],
      });
    } else {
      for (const { use, cells } of uses) {
        const cell = use.usage.writes ? cells.find(({ needed }) => needed & when) : undefined;
        if (!cell) continue;
        const text = `${missing}, and what it writes ${cell.reader ? `is read by ${quote(cell.reader.name)}` : "outlives the frame"}.`;
        report({
          code: "pass-missing",
          text,
          resource: use.resource,
          range: use.range,
          passes: [pass.name, cell.reader?.name],
        });
      }
    }
  }
}
