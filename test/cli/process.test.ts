// What only a real process shows.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { renameSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test, vi } from "vitest";
import { twoPasses } from "./frames.ts";
import { inEmptyFolders, ROOT, save } from "./harness.ts";

inEmptyFolders();

function start(...args: string[]) {
  const tsx = pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href;
  const child = spawn(process.execPath, ["--import", tsx, join(ROOT, "src/cli/bin.ts"), ...args]);
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (data) => (output.stdout += data));
  child.stderr.on("data", (data) => (output.stderr += data));
  onTestFinished(() => void child.kill());
  const runs = (count: number) =>
    vi.waitFor(() => expect(output.stderr.match(/watching for changes/g)).toHaveLength(count), 60_000);
  return { child, output, runs };
}

test("a closed pipe is no error", async () => {
  const { child, output } = start("compile", save("g.json", twoPasses()));
  child.stdout.destroy();
  expect([(await once(child, "close"))[0], output.stderr]).toEqual([0, ""]);
});

test("--watch outlives a missing file, and sees one that is saved by renaming", async () => {
  const { output, runs } = start("compile", save("g.json", twoPasses()), "--watch");
  await runs(1);
  expect(output.stdout).toContain("● fill");
  rmSync("g.json");
  await runs(2);
  expect(output.stderr).toContain("no such file");
  renameSync(save("draft", twoPasses("noise", "renamed")), "g.json");
  await runs(3);
  expect(output.stdout).toContain("● renamed");
});

test("--watch sees the JSON and plain JavaScript that a module imports", async () => {
  save("data.json", twoPasses());
  save("name.mjs", `export const name = "first";`);
  save("g.ts", `import data from "./data.json"; import { name } from "./name.mjs"; export default { ...data, name };`);
  const { output, runs } = start("compile", "g.ts", "--watch");
  await runs(1);
  renameSync(save("draft", `export const name = "second";`), "name.mjs");
  await runs(2);
  expect(output.stdout).toContain("second: 2 passes");
  renameSync(save("draft", twoPasses("noise", "renamed")), "data.json");
  await runs(3);
  expect(output.stdout).toContain("● renamed");
});
