// What a user would see if the compiler had a bug.
import { existsSync } from "node:fs";
import { beforeEach, expect, test, vi } from "vitest";
import { resolveGraph } from "../../src/graph/resolve.ts";
import { compile } from "../../src/passes/compile.ts";
import { readPlan } from "../../src/plan/read.ts";
import { racyPlan, writeThenRead } from "./frames.ts";
import { cli, inEmptyFolders, save } from "./harness.ts";

vi.mock("../../src/passes/compile.ts", () => ({ compile: vi.fn() }));

inEmptyFolders();
beforeEach(() => {
  save("g.json", writeThenRead);
  vi.mocked(compile).mockReturnValue(readPlan(racyPlan, resolveGraph(writeThenRead)));
});

test("compile emits no plan that the checker rejects", async () => {
  const { exit, stderr } = await cli("compile g.json -o plan.json");
  expect([exit, existsSync("plan.json")]).toEqual([1, false]);
  expect(stderr).toContain("the checker rejects the plan");
});

test.each([
  ["check g.json", /^g\.json: error: submissions\[0\]\.commands\[2\]: /],
  ["check .", /1 graph: 0 passed, 1 failed/],
  ["compare g.json -d generic", /minimal \(faulty\)/],
])("`%s` reports it", async (command, expected) => {
  expect(await cli(command)).toMatchObject({ exit: 1, stdout: expect.stringMatching(expected) });
});

test("a crash is not blamed on the input", async () => {
  vi.mocked(compile).mockImplementation(() => {
    throw new TypeError("oops");
  });
  expect(await cli("compile g.json")).toMatchObject({ exit: 3, stderr: expect.stringMatching(/a bug.*oops/s) });
});
