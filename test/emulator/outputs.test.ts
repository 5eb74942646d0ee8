import { unzlibSync } from "fflate";
import { describe, expect, test } from "vitest";
import picture, { kernels } from "../../examples/picture.ts";
import { encodePng } from "../../src/emulator/png.ts";
import { perfettoTrace } from "../../src/emulator/trace.ts";
import { InputError } from "../../src/input/input-error.ts";
import { compile } from "../../src/passes/compile.ts";
import { planMutants } from "../../src/testing/index.ts";
import { buffer, graphOf, image } from "../support/shorthand.ts";
import { alone, declare, pass, run } from "./harness.ts";

const compiled = (graph, options = {}) => run(graph, structuredClone(compile(graph)), "generic", options);
const imageOf = (report, name) => report.images.find(({ resource }) => resource === name);

describe("kernels", () => {
  const graph = graphOf(
    { table: buffer({ size: 64 }), sum: image({ size: [8, 4], mips: 2, history: 1 }) },
    declare("low", "compute", [["table", "storage-write", { bytes: { offset: 0, size: 32 } }]]),
    declare("high", "compute", [["table", "storage-write", { bytes: { offset: 32 } }]]),
    declare("add", "compute", [
      ["table", "storage-read"],
      ["sum", "sampled", { frame: -1 }],
      ["sum", "storage-write", { discard: true }],
    ]),
  );
  const fillTable = (value) => (p) => p.write("table").fill(() => [value, 0, 0, 0]);
  const adding = {
    low: fillTable(0.1),
    high: fillTable(0.2),
    add: ({ read, write, frame }) => {
      const [table, earlier] = [read("table"), read("sum", { frame: -1 })];
      write("sum").fill((_u, _v, x, y) => [
        earlier.get(x, y)[0] + table.get(x)[0],
        frame / 255,
        write("sum", { mip: 1 }).width / 255,
        0,
      ]);
    },
  };

  test("carry their data through ranges, mips and history", () => {
    const { width, height, rgba } = imageOf(compiled(graph, { kernels: adding, images: true, frames: 4 }), "sum");
    expect([width, height]).toEqual([8, 4]);
    expect([...rgba.subarray(4, 12)]).toEqual([102, 3, 4, 255, 204, 3, 4, 255]);
  });

  test("work at a reduced resolution", () => {
    expect(imageOf(compiled(graph, { images: true, resolution: 3 }), "sum")).toMatchObject({ width: 2, height: 1 });
  });

  test.each([
    [({ read }) => read("sum"), undefined],
    [({ write }) => write("table"), 'kernels.add: the pass has no use that writes "table".'],
    [({ read }) => read("sum", { mip: 2 }), 'kernels.add: the pass has no use that reads that part of "sum".'],
    [() => JSON.parse("{"), "kernels.add: it threw "],
  ])("may touch only what their pass declares (%#)", (add, message) => {
    const running = expect(() => compiled(graph, { kernels: { add } }));
    if (message) running.toThrow(message);
    else running.not.toThrow();
  });
});

test("the example's picture is the same on any device and seed, and changes when a barrier goes", () => {
  const plan = structuredClone(compile(picture));
  const screen = (which, device, seed) =>
    imageOf(run(picture, which, device, { kernels, images: true, resolution: 32, seed }), "screen").rgba;
  const right = screen(plan, "generic", 0);
  expect(new Set(right).size).toBeGreaterThan(100);
  expect(screen(plan, "gcn1", 3)).toEqual(right);
  const deletions = [...planMutants(plan)].filter(({ kind }) => kind === "delete-barrier");
  expect(screen(deletions.at(-1).plan, "gcn3", 0)).not.toEqual(right);
});

test("the same seed gives the same report, and any seed the same costs", () => {
  const graph = graphOf(
    { data: buffer() },
    declare("a", "compute", [["data", "storage-write"]]),
    declare("b", "compute", [["data", "storage-read"]], { when: "sometimes" }),
  );
  const report = (seed) => run(graph, alone([pass("a"), pass("b")]), "rdna", { seed });
  expect(JSON.parse(JSON.stringify(report(5)))).toEqual(report(5));
  const costs = ({ time, counts, timeline }) => ({ time, counts, timeline });
  expect(costs(report(6))).toEqual(costs(report(5)));
  expect(new Set([0, 1, 2, 3, 4, 5].map((seed) => JSON.stringify(report(seed).wrongReads))).size).toBeGreaterThan(1);
});

test("peak memory counts a shared heap once, and every copy of a history", () => {
  const resources = {
    a: buffer(),
    b: buffer(),
    kept: buffer({ history: 2 }),
    theirs: buffer({ lifetime: "imported" }),
  };
  const graph = graphOf(
    resources,
    ...Object.keys(resources).map((name) => declare(name, "transfer", [[name, "clear"]])),
  );
  const peak = (placed) =>
    run(
      graph,
      alone(
        Object.keys(resources).map((name) => pass(name)),
        placed,
      ),
    ).memory.peakBytes;
  const memory = { heap: 0, offset: 0, size: 1024 };
  expect([peak({}), peak({ a: { memory }, b: { memory } })]).toEqual([5 * 1024, 4 * 1024]);
});

test("a trace has every span, on threads where none overlap", () => {
  const report = compiled(picture);
  const { traceEvents, otherData } = JSON.parse(perfettoTrace(report));
  const slices = traceEvents.filter(({ ph }) => ph === "X");
  expect(slices).toHaveLength(report.timeline.flatMap(({ spans }) => spans).length);
  expect(slices.filter(({ name }) => name === "lighting")).toHaveLength(3);
  const free = new Map();
  for (const { pid, tid, ts, dur } of slices) {
    expect(ts).toBeGreaterThanOrEqual((free.get(`${pid} ${tid}`) ?? 0) - 1e-6);
    free.set(`${pid} ${tid}`, ts + dur);
  }
  expect(otherData.note).toMatch(/not measurements/);
});

test("a PNG has the header, rows and checksums that a decoder expects", () => {
  const png = Buffer.from(
    encodePng({ resource: "", width: 2, height: 1, rgba: Uint8Array.of(1, 2, 3, 255, 0, 5, 9, 255) }),
  );
  expect(png.subarray(0, 33).toString("hex")).toBe(
    "89504e470d0a1a0a0000000d4948445200000002000000010806000000f4227f8a",
  );
  expect([...unzlibSync(png.subarray(41, 41 + png.readUInt32BE(33)))]).toEqual([1, 1, 2, 3, 255, 255, 3, 6, 0]);
  expect(png.subarray(-12).toString("hex")).toBe("0000000049454e44ae426082");
});

test("names stay text", () => {
  const graph = JSON.parse(
    JSON.stringify(
      graphOf(
        { NAME: buffer() },
        declare("NAME", "compute", [["NAME", "storage-write"]]),
        declare("\u001b[2J", "compute", [["NAME", "storage-read"]], { when: "NAME" }),
      ),
    ).replaceAll("NAME", "__proto__"),
  );
  const report = run(graph, alone([pass("__proto__"), pass("\u001b[2J")]), "generic", {
    flags: JSON.parse('{"__proto__":true}'),
  });
  expect(report.wrongReads[0]).toMatchObject({ pass: "\u001b[2J", resource: "__proto__" });
  expect(report.wrongReads[0].message).toContain('Pass "\\u001b[2J" found wrong data in "__proto__"');
});

test.each([
  [{ sead: 1 }, 'sead: "sead" is not an option. Did you mean "seed"?'],
  [{ seed: 1.5 }, "seed: expected a whole number from 0 to 4294967295, found 1.5."],
  [{ frames: 0 }, "frames: expected a whole number from 1 to 1000, found 0."],
  [{ images: "yes" }, 'images: expected true or false, found "yes".'],
  [{ flags: { debgu: true } }, 'flags.debgu: "debgu" is not a flag of this graph. Did you mean "debug"?'],
  [{ flags: { debug: [] } }, "flags.debug: expected true, false or a list of them, found a list."],
  [{ kernels: { darw: () => {} } }, 'kernels.darw: "darw" is not a pass. Did you mean "draw"?'],
  [{ kernels: { draw: 1 } }, "kernels.draw: expected a function, found 1."],
  [null, "options: expected an object, found null."],
])("bad options are refused: %j", (options, message) => {
  const running = () =>
    run(graphOf({}, declare("draw", "graphics", [], { when: "debug" })), alone([pass("draw")]), "generic", options);
  expect(running).toThrow(InputError);
  expect(running).toThrow(message);
});
