import { symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { cli, inEmptyFolders, ROOT, save } from "../cli/harness.ts";
import { fences, modules } from "./fences.ts";

inEmptyFolders();

const linkExamples = () => symlinkSync(join(ROOT, "examples"), "examples", "junction");

describe("a TypeScript sample runs", () => {
  test.each(modules)("$page:$line", async ({ code }) => {
    linkExamples();
    vi.spyOn(console, "log").mockImplementation(() => {});
    const sample = await import(resolve(save("sample.ts", code)));
    if (sample.default?.passes) expect(await cli("check sample.ts")).toMatchObject({ exit: 0 });
  });
});

describe("a whole graph compiles", () => {
  const isGraph = (code: string) =>
    ["version", "resources", "passes"].every((key) => new RegExp(`\\b${key}"?:`).test(code));
  const graphs = fences.filter(
    ({ language, words, code }) => /^(jsonc?|yaml)$/.test(language) && words !== "ignore" && isGraph(code),
  );
  test.each(graphs)("$page:$line", async ({ code }) => {
    const { exit, stderr } = await cli("compile -", { stdin: code });
    expect(exit, stderr).toBe(0);
  });
});

/** `…` stands for anything. Spacing is free, so that an excerpt need not keep the whole output's columns. */
function patternOf(shown: string) {
  const literal = (line: string) =>
    line
      .trim()
      .replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")
      .replace(/ +/g, " +")
      .replaceAll("…", "[^]*");
  const lines = shown.split("\n").filter((line) => line.trim() !== "");
  return new RegExp(`^\\s*${lines.map(literal).join("\\s*")}\\s*$`);
}

// A block with a file's name after its language is saved, and each `console` block's commands are run.
test.each(["docs/tutorial.md", "docs/cli.md"])("%s shows what its commands print", async (page) => {
  linkExamples();
  let commands = 0;
  for (const { language, words, code } of fences.filter((fence) => fence.page === page)) {
    if (words.includes(".")) save(words, code);
    if (language !== "console") continue;
    for (const [, command, shown] of code.matchAll(/^\$ npx passgraph (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
      const { stdout, stderr } = await cli(Array.from(command.matchAll(/"(.*?)"|\S+/g), (word) => word[1] ?? word[0]));
      expect(stderr + stdout, command).toMatch(patternOf(shown));
      commands++;
    }
  }
  expect(commands).toBeGreaterThan(0);
});
