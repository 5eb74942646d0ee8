import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { ADVICE_CODES } from "../../src/check/advice/editor.ts";
import { PROBLEM_CODES } from "../../src/check/problems.ts";
import { PLAN_LIMITS } from "../../src/plan/limits.ts";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const CODES = [...PROBLEM_CODES, ...ADVICE_CODES];

describe("the checker's codes", () => {
  it("are the rows of docs/checker.md", () => {
    const rows = Array.from(read("../../docs/checker.md").matchAll(/^\| `([a-z-]+)` +\|/gm), ([, code]) => code);
    expect(
      rows.filter((code) => !["code", "message", "resource", "range", "passes", "vuid", "fix", "path"].includes(code)),
    ).toEqual(CODES);
  });

  it("each have a test that expects them", () => {
    const tests = readdirSync(new URL(".", import.meta.url))
      .map(read)
      .join();
    expect(CODES.filter((code) => !tests.includes(`"${code}"`))).toEqual([]);
  });
});

it("docs/plan-format.md states the limits", () => {
  const page = read("../../docs/plan-format.md");
  for (const limit of Object.values(PLAN_LIMITS))
    expect(page).toMatch(new RegExp(`\\| ${limit.toLocaleString("en")} +\\|`));
});
