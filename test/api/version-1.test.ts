// The files in test/fixtures/v1 stand for users' files. Never change them: if one stops opening, the product is wrong.
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { cli, ROOT } from "../cli/harness.ts";

beforeAll(() => process.chdir(join(ROOT, "test/fixtures/v1")));

test.each([
  "graph.json",
  "graph.json --device whole.device.json",
  "graph.json --device changes.device.json",
  "graph.json --plan generic.plan.json",
  "graph.json --plan custom.plan.json",
  "buffers.json --plan buffers.plan.json",
])("%s checks and runs", async (files) => {
  for (const command of ["check", "run"]) {
    const { exit, stdout, stderr } = await cli(`${command} ${files}`);
    expect(exit, stdout + stderr).toBe(0);
  }
});
