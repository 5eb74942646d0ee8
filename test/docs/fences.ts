import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const ROOT = join(import.meta.dirname, "../..");

const pages = ["", "docs"].flatMap((folder) =>
  readdirSync(join(ROOT, folder))
    .filter((name) => name.endsWith(".md"))
    .map((name) => join(folder, name)),
);

/** Every code block of the README and the docs. `words` follow the language on its first line. */
export const fences = pages.flatMap((page) => {
  const text = readFileSync(join(ROOT, page), "utf8");
  return Array.from(
    text.matchAll(/^( *)```(\w*)(.*)\n([\s\S]*?)^\1```$/gm),
    ({ 2: language, 3: words, 4: code, index }) => ({
      page,
      line: text.slice(0, index).split("\n").length,
      language,
      words: words.trim(),
      code,
    }),
  );
});

/** The TypeScript blocks that are whole modules. */
export const modules = fences.filter(({ language, words }) => language === "ts" && words !== "ignore");
