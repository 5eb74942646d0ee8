// Compiles random graphs on every device and with every strategy, and has the checker judge each plan.
// Usage: npm run soak -- [COUNT] [SEED]
import fc from "fast-check";
import type { Graph } from "../src/graph/types.ts";
import { mixedGraphs } from "../test/support/graphs-in-acts.ts";
import { compileOrRefuse, optionsFor, problemsOf } from "../test/support/properties.ts";
import { swarmGraphs } from "../test/support/swarm.ts";

const [count = 100_000, seed = 1] = process.argv.slice(2).map(Number);
if (!Number.isInteger(count) || count < 1 || !Number.isInteger(seed)) {
  console.error("Usage: npm run soak -- [COUNT] [SEED]");
  process.exit(2);
}

const tally = { accepted: 0, refused: 0 };
let run = -1;
let failed = false;

function isAccepted(graph: Graph): boolean {
  // While a failing graph shrinks, it keeps its options.
  if (!failed && ++run % 10_000 === 0 && run > 0) console.error(`${run} of ${count}`);
  const wasFailing = failed;
  failed = true;
  const plan = compileOrRefuse(graph, optionsFor(run));
  const problems = plan ? problemsOf(graph, plan) : [];
  if (problems.length > 0) throw new Error(problems.join("\n"));
  failed = wasFailing;
  if (!failed) tally[plan ? "accepted" : "refused"]++;
  return true;
}

const result = fc.check(fc.property(fc.oneof(mixedGraphs(), swarmGraphs()), isAccepted), { numRuns: count, seed });
if (result.failed) {
  console.log(JSON.stringify({ options: optionsFor(run), graph: result.counterexample?.[0] }));
  console.error(result.errorInstance);
  process.exit(1);
}
console.log(`${tally.accepted} plans accepted. ${tally.refused} graphs need a feature that their device lacks.`);
