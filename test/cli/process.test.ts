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
  return { child, output };
}

test("a closed pipe is no error", async () => {
  const { child, output } = start("compile", save("g.json", twoPasses()));
  child.stdout.destroy();
  expect([(await once(child, "close"))[0], output.stderr]).toEqual([0, ""]);
});

test("--watch outlives a missing file, and sees one that is saved by renaming", async () => {
  const { output } = start("compile", save("g.json", twoPasses()), "--watch");
  const runs = (count: number) =>
    vi.waitFor(() => expect(output.stderr.match(/watching for changes/g)).toHaveLength(count), 60_000);
  await runs(1);
  expect(output.stdout).toContain("● fill");
  rmSync("g.json");
  await runs(2);
  expect(output.stderr).toContain("no such file");
  renameSync(save("draft", twoPasses("noise", "renamed")), "g.json");
  await runs(3);
  expect(output.stdout).toContain("● renamed");
});
