import { stripVTControlCharacters } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { emitJson } from "../../src/emit/json.ts";
import { COLOURED, printable, tabulate } from "../../src/emit/terminal.ts";
import { emitText } from "../../src/emit/text.ts";
import { resolveGraph } from "../../src/graph/resolve.ts";
import { readPlan } from "../../src/plan/read.ts";

const graph = resolveGraph({
  version: 1,
  name: "sky",
  resources: {
    counts: { type: "buffer", size: 256 },
    clouds: { type: "image", format: "R8_UNORM", size: [8, 8], mips: 3, history: 1 },
  },
  passes: [
    { name: "grow", kind: "compute", when: "windy", uses: [{ resource: "clouds", as: "storage-write", mip: 0 }] },
    { name: "count", kind: "compute", uses: [{ resource: "counts", as: "storage-write" }] },
    { name: "draw", kind: "graphics", uses: [{ resource: "clouds", as: "color-attachment" }] },
  ],
});

const handOver = { resource: "clouds", range: { levelCount: 1 }, srcQueue: "compute", dstQueue: "graphics" };
const layouts = { oldLayout: "GENERAL", newLayout: "COLOR_ATTACHMENT_OPTIMAL" };
const written = { srcStageMask: ["COMPUTE_SHADER"], srcAccessMask: ["SHADER_STORAGE_WRITE"] };
const plan = readPlan(
  {
    version: 1,
    resources: {
      counts: { memory: { heap: 0, offset: 0, size: 256 } },
      clouds: {
        defaults: [
          { range: { levelCount: 1 }, layout: "GENERAL", queue: "compute" },
          { range: { baseMipLevel: 1 }, layout: "SHADER_READ_ONLY_OPTIMAL", queue: "graphics" },
        ],
      },
    },
    submissions: [
      {
        queue: "compute",
        waits: [{ semaphore: "graphics", value: 1, frame: -1, stageMask: ["COMPUTE_SHADER"] }],
        commands: [
          { op: "pass", name: "grow" },
          { op: "barrier", images: [{ ...handOver, ...layouts, ...written }] },
        ],
        signals: [{ semaphore: "compute", value: 1, stageMask: ["ALL_COMMANDS"] }],
      },
      {
        queue: "graphics",
        commands: [
          { op: "barrier", images: [{ ...handOver, ...layouts }], buffers: [{ resource: "counts", size: 16 }] },
          { op: "set-event", event: "e", memory: [written] },
          { op: "wait-events", events: ["e"] },
          { op: "pass", name: "draw", uses: [{ loadOp: "LOAD", storeOp: "STORE" }] },
          { op: "reset-event", event: "e", stageMask: ["ALL_COMMANDS"] },
        ],
      },
    ],
  },
  graph,
);

test("the text has the defaults on top, and then each queue's timeline", () => {
  expect(emitText(graph, plan)).toMatchInlineSnapshot(`
    "sky: 2 passes on generic

    Default layouts
      clouds [mip 0]     GENERAL                   compute   persistent, 2 copies
      clouds [mips 1–2]  SHADER_READ_ONLY_OPTIMAL  graphics
      counts             buffer                              transient, 256 B at 0 B in heap 0

    Each frame: graphics
      ┌ submission 2
      │ barrier      clouds [mip 0]       acquire from compute, GENERAL → COLOR_ATTACHMENT_OPTIMAL
      │                                   NONE → NONE
      │              counts [bytes 0–15]  NONE → NONE
      │ set-event    e
      │              (global)             COMPUTE_SHADER (SHADER_STORAGE_WRITE) → NONE
      │ wait-events  e
      ● draw  clouds LOAD/STORE
      │ reset-event  e                    after ALL_COMMANDS

    Each frame: compute
      ┌ submission 1
      │ wait     graphics 1 [frame −1]  before COMPUTE_SHADER
      ○ grow  when windy
      │ barrier  clouds [mip 0]         release to graphics, GENERAL → COLOR_ATTACHMENT_OPTIMAL
      │                                 COMPUTE_SHADER (SHADER_STORAGE_WRITE) → NONE
      │ signal   compute 1              after ALL_COMMANDS

    Culled
      count

    Totals for a frame
      3 barrier commands with 4 barriers, 1 transition, 1 ownership transfer, 1 semaphore wait
    "
  `);
});

test("colour changes nothing else", () => {
  const coloured = emitText(graph, plan, COLOURED);
  expect(coloured).not.toBe(emitText(graph, plan));
  expect(stripVTControlCharacters(coloured)).toBe(emitText(graph, plan));
});

test("columns allow for wide and combining characters", () => {
  const rows = ["影", "e\u0301", "🎲", "abc"].map((name) => [name, "x"]);
  expect(tabulate(rows)).toEqual(["影   x", "e\u0301    x", "🎲   x", "abc  x"]);
});

test("what a terminal would obey is spelt out, and every script stays", () => {
  expect(printable("a\u001b\n\u009b\u202e\ud800 ظل 影 🎲")).toBe("a\\u001b\\u000a\\u009b\\u202e\\ud800 ظل 影 🎲");
});

test("readable JSON parses to what JSON.stringify gives", () => {
  const property = fc.property(fc.jsonValue({ stringUnit: "binary" }), (value) => {
    expect(JSON.parse(emitJson(value))).toEqual(JSON.parse(JSON.stringify(value)));
  });
  fc.assert(property, { seed: 1 });
});

test("readable JSON fills its lines, and no more", () => {
  const lines = emitJson(plan).split("\n");
  expect(lines).toContain('        { "op": "pass", "name": "grow" },');
  expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(120);
});
