// What users can depend on. A name may be added to these lists, and never taken out or changed.
import { readFileSync } from "node:fs";
import * as library from "passgraph";
import * as testing from "passgraph/testing";
import { expect, test } from "vitest";
import { defineProgram } from "../../src/cli/program.ts";
import { racyPlan, wastefulPlan, writeThenRead } from "../cli/frames.ts";

const names = (object: object) => Object.keys(object).sort().join(" ");

function typesOf(file: string) {
  const source = readFileSync(new URL(`../../src/${file}`, import.meta.url), "utf8");
  const listed = Array.from(source.matchAll(/\btype (?:\{(.*?)\}|(\w+))/gs), (match) => match[1] ?? match[2]);
  return listed.join().match(/\w+/g)?.sort().join(" ");
}

test("the exports", () => {
  expect(names(library)).toMatchInlineSnapshot(
    `"InputError PlanCache advise check compare compile defineGraph dependencyGraph devices emit emulate explain fix record use"`,
  );
  expect(typesOf("index.ts")).toMatchInlineSnapshot(
    `"Advice BufferHandle BuiltGraph CheckOptions CheckResult Command CompareOptions Comparison CompileOptions DependencyGraph Device DeviceFile EmitOptions EmulateOptions Graph GraphBuilder ImageHandle Kernel KernelPass Kernels OutputFormat Pass PassHandle PassUse Plan Problem ProblemCode RecordedDependency RecordedPass RecordedSubmission Recorder Report Resource Strategy StructureHandle Submission Surface Texel Use Warning"`,
  );
  expect(names(testing)).toMatchInlineSnapshot(`"GRAPH_FEATURES arbitraryGraph planMutants"`);
  expect(typesOf("testing/index.ts")).toMatchInlineSnapshot(`"GraphFeature GraphOptions Mutant"`);
});

test("the builder's words and the devices", () => {
  let methods = "";
  library.defineGraph("empty", (graph) => {
    methods = names(graph);
  });
  expect(methods).toMatchInlineSnapshot(
    `"accelerationBuild accelerationStructure buffer compute graphics host image rayTracing transfer videoDecode videoEncode"`,
  );
  expect(names(library.use)).toMatchInlineSnapshot(
    `"blitDst blitSrc buildDst buildInput buildScratch buildSrc clear colorAttachment copyDst copySrc decodeDpb decodeDst decodeSrc densityMap depthStencilAttachment depthStencilRead encodeDpb encodeDst encodeSrc hostRead hostWrite index indirect inputAttachment quantizationMap resolveAttachment resolveDst resolveSrc sampled shadingRate storageRead storageReadWrite storageWrite trace uniform vertex"`,
  );
  expect(library.devices.map(({ name }) => name).join(" ")).toMatchInlineSnapshot(
    `"generic single-queue gcn1 gcn3 gcn5 rdna tiler unified"`,
  );
});

test("the fields of results", () => {
  const { advise, check, compare, compile, emulate, InputError } = library;
  const comparison = compare(writeThenRead, { devices: ["generic"], strategies: ["minimal"] });
  expect({
    plan: names(compile(writeThenRead)),
    stats: names(compile(writeThenRead).stats),
    check: names(check(writeThenRead, racyPlan)),
    problem: names(check(writeThenRead, racyPlan).problems[0]),
    advice: names(advise(writeThenRead, wastefulPlan)[0]),
    report: names(emulate(writeThenRead)),
    comparison: names(comparison),
    row: names(comparison.rows[0]),
    error: names(new InputError("graph", [], "")),
  }).toMatchInlineSnapshot(`
    {
      "advice": "code message path",
      "check": "ok problems",
      "comparison": "note refusals rows",
      "error": "input name path reason vuid",
      "plan": "device resources setup stats submissions version",
      "problem": "code fix message passes path range resource",
      "report": "counts deadlocks device frames memory ok seed time timeline transitions wrongReads",
      "row": "counts device frameMicroseconds ok peakBytes stallMicroseconds stats strategy",
      "stats": "barrierCommands barriers culledPasses ownershipTransfers semaphoreWaits transientBytes transitions unaliasedBytes",
    }
  `);
});

test("the commands and their flags", () => {
  const { commands } = defineProgram({} as never, async () => {});
  const flagsOf = ({ options }: (typeof commands)[0]) =>
    options.flatMap(({ short, long }) => (short ? [short, long] : long));
  expect(
    Object.fromEntries(commands.map((command) => [command.name(), flagsOf(command).join(" ")])),
  ).toMatchInlineSnapshot(`
    {
      "check": "--plan --fix --json -d --device --strategy --async --reorder --no-reorder --alias --no-alias --split --no-split --merge --no-merge --eliminate --no-eliminate -w --watch",
      "compare": "-d --device --strategy --async --json -w --watch",
      "compile": "-f --format -o --output --prefix -d --device --strategy --async --reorder --no-reorder --alias --no-alias --split --no-split --merge --no-merge --eliminate --no-eliminate -w --watch",
      "devices": "--json",
      "explain": "-d --device --strategy --async --reorder --no-reorder --alias --no-alias --split --no-split --merge --no-merge --eliminate --no-eliminate -w --watch",
      "replay": "-o --output --plan -d --device --strategy --async --reorder --no-reorder --alias --no-alias --split --no-split --merge --no-merge --eliminate --no-eliminate -w --watch",
      "run": "--plan --seed --frames --flag --trace --dump --resolution --json -d --device --strategy --async --reorder --no-reorder --alias --no-alias --split --no-split --merge --no-merge --eliminate --no-eliminate -w --watch",
    }
  `);
});
