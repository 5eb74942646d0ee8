import { readFileSync } from "node:fs";
import { compile, devices } from "passgraph";
import { expect, test } from "vitest";
import { z } from "zod";
import { jsonSchemas } from "../../tools/json-schemas.ts";
import { examples } from "../support/examples.ts";

const published = (file: string) => readFileSync(new URL(`../../${file}`, import.meta.url), "utf8");

test.each(jsonSchemas())("%s is current (npm run generate:schemas)", (file, text) => {
  expect(published(file)).toBe(text);
});

test.each([
  ["graph", examples.map(({ graph }) => graph)],
  ["plan", examples.map(({ graph }) => compile(graph, { device: { extends: "unified" } }))],
  ["device", devices],
])("the %s schema accepts ours, and refuses a misspelt key", (name, documents) => {
  const schema = z.fromJSONSchema(JSON.parse(published(`schemas/${name}.schema.json`)));
  for (const document of JSON.parse(JSON.stringify(documents))) {
    expect(schema.safeParse(document).error).toBeUndefined();
    expect(schema.safeParse({ ...document, verison: 1 }).success).toBe(false);
  }
});
