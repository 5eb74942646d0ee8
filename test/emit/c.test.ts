// What can be told from the header's text. test/vulkan compiles and runs it.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { resolveDevice } from "../../src/device/resolve.ts";
import { type COptions, emitC } from "../../src/emit/c/header.ts";
import { replayFiles } from "../../src/emit/replay/files.ts";
import { REPLAY_SOURCES } from "../../src/emit/replay/sources.generated.ts";
import { resolveGraph } from "../../src/graph/resolve.ts";
import type { Graph } from "../../src/graph/types.ts";
import { USAGE_NAMES } from "../../src/graph/usages.ts";
import { compile } from "../../src/passes/compile.ts";
import { readPlan } from "../../src/plan/read.ts";
import { EMBEDDINGS, embed } from "../../tools/embed-c.ts";
import { examples } from "../support/examples.ts";
import { AWKWARD_NAMES, awkwardGraph } from "./awkward-names.ts";

const generic = resolveDevice();
const compiled = (graph: Graph, options?: COptions): string =>
  emitC(resolveGraph(graph), compile(graph), generic, options);

const graph: Graph = {
  version: 1,
  resources: { data: { type: "buffer", size: 256, lifetime: "persistent" } },
  passes: [
    { name: "write", kind: "compute", uses: [{ resource: "data", as: "storage-write" }] },
    { name: "read", kind: "transfer", keep: true, uses: [{ resource: "data", as: "copy-src" }] },
    { name: "look", kind: "host", uses: [] },
  ],
};

function handWritten(...submissions: object[]): string {
  const resolved = resolveGraph(graph);
  return emitC(resolved, readPlan({ version: 1, submissions }, resolved), generic);
}

const planPart = (header: string): string =>
  header.slice(header.indexOf("---- The plan"), header.indexOf("PG_RUNTIME_DEFINED"));

test.each(EMBEDDINGS)("$module holds the C in $folder (npm run generate:c)", (embedding) => {
  expect(readFileSync(new URL(`../../${embedding.module}`, import.meta.url), "utf8")).toBe(embed(embedding));
});

test("the docs list every substitution that the replay can announce", () => {
  const page = readFileSync(new URL("../../docs/vulkan-replay.md", import.meta.url), "utf8");
  const sources = Object.values(REPLAY_SOURCES).join("");
  const notes = Array.from(sources.matchAll(/(?:\bnote\([^"\n]*|STAGE\(\w+\),\s+)"([^"]+)"/g), (match) => match[1]);
  expect(notes.length).toBeGreaterThan(20);
  expect(notes.filter((note) => !page.includes(note))).toEqual([]);
});

test("the runtime has a word for every usage", () => {
  const words = compiled(graph)
    .match(/typedef enum pg_usage \{([^}]*)\}/)?.[1]
    .match(/\w+/g);
  expect(words).toEqual(USAGE_NAMES.words.map((name) => `PG_AS_${name.toUpperCase().replaceAll("-", "_")}`));
});

test("every name has an identifier of its own, and the header is plain ASCII", () => {
  const header = compiled(awkwardGraph);
  for (const kind of ["RESOURCE", "PASS", "FLAG"]) {
    const members = header.match(new RegExp(`^  GRAPH_3_FRAMES_${kind}_[A-Z0-9]+(_[A-Z0-9]+)*,$`, "gm")) ?? [];
    expect(new Set(members).size).toBe(AWKWARD_NAMES.length);
  }
  expect(header).toMatch(/^[\n -~]*$/);
  expect(header).not.toContain("??");
});

test("the prefix comes from the graph's name or the option, and a bad one is refused", () => {
  expect(compiled({ ...graph, name: "Shadow maps" })).toContain("shadow_maps_plan(void)");
  expect(compiled({ ...graph, name: "pg" })).toContain("graph_pg_plan(void)");
  expect(compiled({ ...graph, name: "光" })).toContain("graph_plan(void)");
  expect(compiled(graph, { prefix: "Main" })).toContain("MAIN_PASS_WRITE");
  for (const prefix of ["", "1st", "a b", "_a", "a__b", "pg", "VK_x"]) {
    expect(() => compiled(graph, { prefix })).toThrow(/^prefix: .* cannot be a prefix/);
  }
});

test("a write after a read of another command buffer's write is made visible, for the layer only", () => {
  const [write, read] = ["write", "read"].map((name) => ({ op: "pass", name }));
  const barrier = (entry: object) => ({ op: "barrier", memory: [entry] });
  const flush = barrier({
    srcStageMask: ["COMPUTE_SHADER"],
    srcAccessMask: ["SHADER_STORAGE_WRITE"],
    dstStageMask: ["COPY"],
    dstAccessMask: ["TRANSFER_READ"],
  });
  const order = barrier({ srcStageMask: ["COPY"], dstStageMask: ["COMPUTE_SHADER"] });
  const together = handWritten({ queue: "graphics", commands: [order, write, flush, read] });
  const apart = handWritten(
    { queue: "graphics", commands: [order, write, flush] },
    { queue: "graphics", commands: [read] },
  );
  expect(planPart(together)).not.toContain("PG_FOR_LAYER");
  expect(planPart(apart).match(/.*PG_FOR_LAYER.*/g)).toEqual([
    "    PG_STAGE_COMPUTE_SHADER, PG_FOR_LAYER(PG_ACCESS_SHADER_STORAGE_WRITE)),",
  ]);
});

test("the host also waits for what its wait implies, and for nothing that it does not", () => {
  const implied = (signalled: string): string[] | null => {
    const header = handWritten(
      { queue: "compute", signals: [{ semaphore: "compute", value: 1, stageMask: ["ALL_COMMANDS"] }] },
      {
        queue: "graphics",
        waits: [{ semaphore: "compute", value: 1, stageMask: ["COPY"] }],
        signals: [{ semaphore: "graphics", value: 1, stageMask: [signalled] }],
      },
      { queue: "host", waits: [{ semaphore: "graphics", value: 1, frame: -1 }] },
    );
    return planPart(header).match(/\{PG_LAYER_TIMELINE.*\}/g);
  };
  expect(implied("ALL_COMMANDS")).toEqual(["{PG_LAYER_TIMELINE, PG_COMPUTE, 1, 1, 0}"]);
  expect(implied("COMPUTE_SHADER")).toBeNull();
});

test.each([
  [{ queue: "graphics", commands: [{ op: "wait-events", events: ["e"] }] }, /events\[0\]: no earlier command sets/],
  [{ queue: "host", commands: [{ op: "barrier" }] }, /commands\[0\]: the host cannot record a barrier/],
  [{ queue: "graphics", commands: [{ op: "pass", name: "look" }] }, /cannot run on the graphics queue/],
  [{ queue: "graphics", commands: [{ op: "pass", name: "write", continuesRendering: true }] }, /no rendering scope/],
  [{ queue: "graphics", waits: [{ semaphore: "acquire:data" }] }, /submissions\[0\]\.waits\[0\]/],
])("a plan that could not run is refused: %j", (submission, message) => {
  expect(() => handWritten(submission)).toThrow(message);
});

test("a replay folder has the very header that an engine would get, and all that its Makefile builds", () => {
  const [resolved, plan] = [resolveGraph(examples[0].graph), compile(examples[0].graph)];
  const files = replayFiles(resolved, plan, generic);
  expect(files["plan0.h"]).toBe(emitC(resolved, plan, generic, { prefix: "plan0" }));
  const sources = new Set(files.Makefile.match(/[\w-]+(?=\.s?o\b)/g)?.map((stem) => `${stem}.c`));
  expect([...sources].sort()).toEqual(
    Object.keys(files)
      .filter((name) => name.endsWith(".c"))
      .sort(),
  );
});
