// Both judges' verdicts on mutated plans.

import { checkPlan } from "../../src/check/check.ts";
import { groupBy } from "../../src/collections/multimap.ts";
import { type Mutant, planMutants } from "../../src/testing/index.ts";
import type { Case } from "./cases.ts";
import { replay } from "./replay.ts";
import type { Workshop } from "./workshop.ts";

interface Judged {
  readonly original: Case;
  readonly mutant: Mutant;
  /** The checker's first problem, and the layer's first error. */
  readonly checker: string | undefined;
  readonly layer: string | undefined;
}

/** Takes the kinds in turn, so that the many mask bits do not crowd the rest out. */
function someMutants(original: Case, count: number, salt: number): Mutant[] {
  const kinds = [...groupBy(planMutants(original.plan), ({ kind }) => kind).values()];
  const chosen: Mutant[] = [];
  while (chosen.length < count && kinds.some(({ length }) => length > 0)) {
    for (const rest of kinds) chosen.push(...rest.splice(((salt + chosen.length) * 7919) % rest.length, 1));
  }
  return chosen.slice(0, count);
}

export async function judgeMutants(workshop: Workshop, originals: readonly Case[], each: number): Promise<Judged[]> {
  const pairs = originals.flatMap((original, salt) =>
    someMutants(original, each, salt).map((mutant) => ({ original, mutant })),
  );
  const verdicts = await replay(
    workshop,
    pairs.map(({ original, mutant }) => ({ ...original, plan: mutant.plan })),
  );
  return pairs.map(({ original, mutant }, index) => ({
    original,
    mutant,
    checker: checkPlan(original.graph, mutant.plan, original.device, { stopAtFirst: true }).problems[0]?.code,
    layer: verdicts[index].errors[0],
  }));
}

const COLUMNS: Record<string, (judged: Judged) => unknown> = {
  Mutants: () => true,
  "Both reject": ({ checker, layer }) => checker && layer,
  "Only the checker": ({ checker, layer }) => checker && !layer,
  "Only the layer": ({ checker, layer }) => !checker && layer,
  "Both accept": ({ checker, layer }) => !checker && !layer,
};

function markdownTable(
  title: string,
  groups: Iterable<[string | undefined, readonly Judged[]]>,
  columns: string[],
): string {
  const rows = Array.from(groups, ([name, group]) => [
    name,
    ...columns.map((column) => group.filter(COLUMNS[column]).length),
  ]);
  const lines = [[title, ...columns], ["---", ...columns.map(() => "--:")], ...rows];
  return lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** The tables of docs/vulkan-replay.md. */
export function agreementTables(all: readonly Judged[]): string {
  const byKind = [...groupBy(all, ({ mutant }) => mutant.kind)].sort(([a], [b]) => a.localeCompare(b));
  const byCode = [...groupBy(all, ({ checker }) => checker)]
    .filter(([code]) => code)
    .sort(([, a], [, b]) => b.length - a.length);
  return [
    markdownTable("Mutation", [...byKind, ["all", all]], Object.keys(COLUMNS)),
    markdownTable("The checker's problem", byCode, ["Both reject", "Only the checker"]),
  ].join("\n\n");
}
