// The figures of docs/performance.md. Usage: npm run bench -- [FRAME.json]
import { execFileSync } from "node:child_process";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { SHAPES } from "./shapes.ts";

const inRepository = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));
const [frame = inRepository("examples/deferred.json")] = process.argv.slice(2);

function measure<Result = Record<string, number>>(kind: string, shape: string, passes = 0): Result {
  const roomy =
    kind.endsWith("bytes") || kind === "cached" ? ["--min-semi-space-size=1024", "--max-semi-space-size=1024"] : [];
  const script = [inRepository("bench/measure.ts"), kind, shape, String(passes)];
  return JSON.parse(
    execFileSync(process.execPath, ["--import=tsx", "--expose-gc", ...roomy, ...script], { encoding: "utf8" }),
  );
}

function table(title: string, heads: readonly string[], rows: readonly (readonly string[])[]): void {
  const lines = [heads, heads.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`\n${title}\n\n${lines.join("\n")}`);
}

const whole = (value: number): string => Math.round(value).toLocaleString("en");
const micros = (value: number): string => `${value < 10 ? value.toFixed(2) : whole(value)} µs`;
const millis = (microseconds: number): string => `${(microseconds / 1000).toFixed(microseconds < 100_000 ? 1 : 0)} ms`;
const megabytes = (bytes: number): string => `${whole(bytes / 1e6)} MB`;
const SIZES = [100, 1000, 10_000];

console.log(`Node ${process.versions.node}, ${cpus().length} cores of ${cpus()[0].model}`);

table(
  "The ladder. The last three columns are multiples of JSON.parse.",
  ["Passes", "JSON.parse", "compile", "compile", "and reading `submissions`", "and the first `record`"],
  SIZES.map((passes) => {
    const results = ["compile", "spell", "record"].map((kind) => measure(kind, "ladder", passes));
    return [
      whole(passes),
      micros(results[0].parse),
      micros(results[0].job),
      ...results.map(({ job, parse }) => (job / parse).toFixed(2)),
    ];
  }),
);

table(
  "At 10,000 passes, and as a multiple of 1,000 passes",
  ["Shape", "compile", "time", "memory", "check", "time", "memory", "100,000 passes: compile, peak"],
  Object.keys(SHAPES).map((shape) => {
    const costsOf = (kind: string): string[] => {
      const { job, growth } = measure(`${kind}-growth`, shape, 10_000);
      const [few, many] = [1000, 10_000].map((passes) => measure<number>(`${kind}-bytes`, shape, passes));
      return [millis(job), `${growth.toFixed(1)}×`, `${(many / few).toFixed(1)}×`];
    };
    const { job, bytes } = measure("peak", shape, 100_000);
    return [shape, ...costsOf("compile"), ...costsOf("check"), `${millis(job)}, ${megabytes(bytes)}`];
  }),
);

table(
  "An unchanged graph",
  ["Passes", "`PlanCache.compile`", "`record`", "Bytes allocated a frame"],
  SIZES.map((passes) => {
    const { lookup, recording, bytes } = measure("cached", "ladder", passes);
    return [whole(passes), micros(lookup), micros(recording), whole(bytes)];
  }),
);

const emulated = measure("emulate", frame);
if (!emulated.ok) throw new Error(`${frame} reads wrong data in the emulator.`);
console.log(
  `\nCompiling and emulating three frames, cold: ${millis(emulated.job)}, ${megabytes(emulated.bytes)} at the peak`,
);

// The commands take turns, so that a change in the machine's load meets them all. The environment is empty,
// because some variables slow every start of Node and would flatter the multiple.
const cli = inRepository("dist/cli.cjs");
const COMMANDS = {
  "node -e 0": ["-e", "0"],
  "passgraph compile": [cli, "compile", frame],
  "passgraph check": [cli, "check", frame],
};
const rounds = Array.from({ length: 41 }, () =>
  Object.values(COMMANDS).map((args) => {
    const start = performance.now();
    execFileSync(process.execPath, args, { stdio: "pipe", env: {} });
    return (performance.now() - start) * 1000;
  }),
);
const wallTime = (index: number): number =>
  rounds.map((round) => round[index]).sort((a, b) => a - b)[rounds.length >> 1];
table(
  "The command line",
  ["Command", "Wall time", "Multiple"],
  Object.keys(COMMANDS).map((name, index) => [
    `\`${name}\``,
    millis(wallTime(index)),
    (wallTime(index) / wallTime(0)).toFixed(2),
  ]),
);
