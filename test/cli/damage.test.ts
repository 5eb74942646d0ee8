// For a longer run: PASSGRAPH_DAMAGE_RUNS=20000 PASSGRAPH_DAMAGE_SEED=2 npx vitest run test/cli/damage
import fc from "fast-check";
import { compile, devices } from "passgraph";
import { arbitraryGraph } from "passgraph/testing";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { examples } from "../support/examples.ts";
import { damagedBytes, damagedData } from "./damage.ts";
import { cli, inEmptyFolders, save } from "./harness.ts";

inEmptyFolders();

const numRuns = Number(process.env.PASSGRAPH_DAMAGE_RUNS ?? 80);
const seed = Number(process.env.PASSGRAPH_DAMAGE_SEED ?? 1);
const timeout = 2000 * numRuns;

const graphs = [...examples.map(({ graph }) => graph), ...fc.sample(arbitraryGraph(), { seed, numRuns: numRuns / 20 })];
const anyOf = <Item>(items: readonly Item[]) => fc.noBias(fc.constantFrom(...items));
const anyDevice = anyOf(devices.map(({ name }) => name));

function damaged(document: object, donors: readonly object[] = []) {
  const data = JSON.parse(JSON.stringify(document));
  const bytes = fc.oneof(damagedBytes(JSON.stringify(data, null, 1)), damagedBytes(stringify(data)));
  return fc.oneof({ arbitrary: damagedData(data, donors), weight: 3 }, bytes);
}

/** Each allowed exit code must come up, and no other. A refusal must say where and why. */
async function expectExits(
  cases: fc.Arbitrary<{ command: string; stdin: string | Uint8Array; graph?: object }>,
  allowed: number[],
) {
  const exits = new Set<number>();
  const property = fc.asyncProperty(cases, async ({ command, stdin, graph }) => {
    if (graph) save("g.json", graph);
    const { exit, stdout, stderr } = await cli(command, { stdin });
    exits.add(exit);
    expect(allowed, stdout + stderr).toContain(exit);
    if (exit === 2) expect(stderr).toMatch(/^(<stdin>|g\.json)(:\d+:\d+)?: error: \S/m);
    else expect(stdout, stderr).not.toBe("");
    if (!command.includes("html")) expect(stdout).not.toMatch(/\bNaN\b|\bInfinity\b|\[object Object\]/);
  });
  await fc.assert(property, { seed, numRuns, endOnFailure: true });
  expect([...exits].sort()).toEqual(allowed);
}

const RUN = "--frames 2 --resolution 8";

test("a damaged graph gives a sound plan or a clear error", { timeout }, async () => {
  const commands = ["text", "json", "c", "dot", "mermaid", "html"].map((format) => `compile - --format ${format}`);
  const cases = fc.record({
    command: fc
      .tuple(anyOf([...commands, "check - --async", `run - ${RUN}`]), anyDevice)
      .map((parts) => parts.join(" -d ")),
    stdin: fc.oneof(...graphs.map((graph) => damaged(graph, graphs.slice(0, 20)))),
  });
  await expectExits(cases, [0, 2]);
});

test("a damaged plan gives a verdict or a clear error", { timeout }, async () => {
  const plans = graphs.map((graph, index) => compile(graph, { device: index % 2 ? "generic" : "unified" }));
  const command = anyOf(["check g.json --plan -", "check g.json --plan - --json", `run g.json --plan - ${RUN}`]);
  const cases = graphs.map((graph, index) =>
    fc.record({ command, graph: fc.constant(graph), stdin: damaged(plans[index]) }),
  );
  await expectExits(fc.oneof(...cases), [0, 1, 2]);
});

test("a damaged device gives a sound plan or a clear error", { timeout }, async () => {
  const cases = fc.record({
    command: anyOf(["compile g.json -d -", `run g.json -d - ${RUN}`]),
    graph: anyOf(graphs),
    stdin: fc.oneof(...devices.map((device) => damaged(device, devices))),
  });
  await expectExits(cases, [0, 2]);
});
