import { readdirSync, readFileSync } from "node:fs";
import { extname, parse } from "node:path";
import { fileURLToPath } from "node:url";
import { parse as parseYaml } from "yaml";
import type { Graph } from "../../src/graph/types.ts";

const folder = fileURLToPath(new URL("../../examples/", import.meta.url));

const LOADERS: Record<string, (file: string) => Graph | Promise<Graph>> = {
  ".json": (file) => JSON.parse(readFileSync(file, "utf8")),
  ".yaml": (file) => parseYaml(readFileSync(file, "utf8")),
  ".ts": async (file) => (await import(file)).default,
};

/** Every graph in examples/, by its file's name without the extension. */
export const examples: { name: string; file: string; graph: Graph }[] = await Promise.all(
  readdirSync(folder)
    .filter((entry) => extname(entry) in LOADERS)
    .sort()
    .map(async (entry) => ({
      name: parse(entry).name,
      file: folder + entry,
      graph: await LOADERS[extname(entry)](folder + entry),
    })),
);
