// The wall time of the built command line beside that of an empty Node process: tsx tools/time-cli.ts GRAPH
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const ROUNDS = 41;

const [graph = "examples/deferred.json"] = process.argv.slice(2);
const cli = fileURLToPath(new URL("../dist/cli.cjs", import.meta.url));
const commands = { "node -e 0": ["-e", "0"], compile: [cli, "compile", graph], check: [cli, "check", graph] };

function millisecondsOf(args: readonly string[]): number {
  const start = performance.now();
  execFileSync(process.execPath, args, { stdio: "pipe" });
  return performance.now() - start;
}

// The commands take turns, so that a change in the machine's load meets them all.
const rounds = Array.from({ length: ROUNDS }, () => Object.values(commands).map(millisecondsOf));
const median = (index: number): number => rounds.map((round) => round[index]).sort((a, b) => a - b)[ROUNDS >> 1];
for (const [index, name] of Object.keys(commands).entries()) {
  console.log(
    `${name.padEnd(10)} ${median(index).toFixed(0).padStart(5)} ms  ${(median(index) / median(0)).toFixed(2)}×`,
  );
}
