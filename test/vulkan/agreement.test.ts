import { expect, inject, test } from "vitest";
import { examples } from "../support/examples.ts";
import { agreementTables, judgeMutants } from "./agreement.ts";
import { caseOf, casesWith, randomCases } from "./cases.ts";
import { SEED, scaled } from "./size.ts";

test("no mutated plan that the layer rejects passes the checker", async () => {
  const originals = [
    ...examples.map(({ graph }) => caseOf(graph)),
    ...randomCases({ count: scaled(105), seed: SEED }),
    ...["events", "aliasing", "barriers inside a scope"].flatMap((feature) => casesWith(feature, scaled(7), SEED)),
  ];
  const judged = await judgeMutants(inject("workshop"), originals, 10);
  console.log(agreementTables(judged));

  const missed = judged
    .filter(({ checker, layer }) => layer && !checker)
    .map(({ original, mutant, layer }) => {
      const { options, source } = original;
      return `${mutant.description}\n${layer}\noptions: ${JSON.stringify(options)}\ngraph: ${JSON.stringify(source)}`;
    });
  expect(missed.slice(0, 5).join("\n\n"), `${missed.length} mutants`).toBe("");
  expect(judged.length).toBeGreaterThanOrEqual(scaled(1000));
  // A harness whose passes did nothing would agree with everything.
  expect(judged.filter(({ layer }) => layer?.startsWith("SYNC-HAZARD")).length).toBeGreaterThan(judged.length / 5);
  expect(judged.filter(({ layer }) => layer?.startsWith("REPLAY-stopped"))).toEqual([]);
});
