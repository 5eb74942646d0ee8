// npx tsx tools/detection-rate.ts [GRAPHS] [lenient]
// With "lenient", only the profiles that are not strict take part.
import { sample } from "fast-check";
import { PROFILES } from "../src/device/profiles.ts";
import { mixedGraphs } from "../test/support/graphs-in-acts.ts";
import { measureDetection } from "./detection.ts";

const [count = "200", which] = process.argv.slice(2);
if (!/^[1-9]\d*$/.test(count) || (which !== undefined && which !== "lenient")) {
  console.error("Usage: npx tsx tools/detection-rate.ts [GRAPHS] [lenient]");
  process.exit(2);
}
const graphs = sample(mixedGraphs(), { numRuns: Number(count), seed: 1 });
const devices = PROFILES.filter(({ hardware }) => !(which && hardware.strict));
const { faulty, caught, caughtAtOnce, survivors } = measureDetection(graphs, devices);

const share = (part: number): string => `${part} (${((100 * part) / faulty).toFixed(1)}%)`;
console.log(
  `${faulty} faulty plans from ${graphs.length} random graphs, on ${devices.map(({ name }) => name).join(", ")}`,
);
console.log(`wrong data within 20 seeds: ${share(caught)}`);
console.log(`wrong data with seed 0: ${share(caughtAtOnce)}`);
for (const [code, survived] of [...survivors].sort((a, b) => b[1] - a[1]))
  console.log(`survived ${code}: ${share(survived)}`);
