// What the header does where lavapipe is too easy-going to tell.
import { readFileSync } from "node:fs";
import { describe, expect, inject, test } from "vitest";
import { emitC } from "../../src/emit/c/header.ts";
import type { Graph, Pass, Resource } from "../../src/graph/types.ts";
import { type Case, caseOf, SIGNS } from "./cases.ts";
import { mustRun, writeFolder } from "./workshop.ts";

const workshop = inject("workshop");
const GRANULARITY = 4096;

type Line = [string, ...number[]];

async function build(
  { graph, plan, device }: Case,
  ...flags: string[]
): Promise<(...numbers: number[]) => Promise<Line[]>> {
  const folder = writeFolder(workshop, {
    "frame.h": emitC(graph, plan, device, { prefix: "frame" }),
    "main.c": readFileSync(new URL("fake-driver.c", import.meta.url), "utf8"),
  });
  const checks = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
  await mustRun(["gcc", ...checks, ...flags, `-I${workshop.includes}`, "main.c", "-o", "fake"], folder);
  return async (...numbers) => {
    // The driver counts what is left over itself.
    const output = await mustRun(["./fake", ...numbers.map(String)], folder, { ASAN_OPTIONS: "detect_leaks=0" });
    return output
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
  };
}

const only = (lines: Line[], kind: string): number[][] =>
  lines.flatMap(([what, ...rest]) => (what === kind ? [rest] : []));

/** Splits the lines before each one of this kind. */
function sections(lines: Line[], kind: string): Line[][] {
  const parts: Line[][] = [[]];
  for (const line of lines) {
    if (line[0] === kind) parts.push([]);
    parts[parts.length - 1].push(line);
  }
  return parts;
}

/** Each pass copies from the two before it, so that few of these transients are live at once. */
function chainOfTransients(length: number): Graph {
  const shape = (index: number): Resource => {
    const side = 64 << ((index * 7) % 4);
    if (index % 3 === 0) return { type: "buffer", size: side * side };
    const format = index % 5 === 0 ? "G8_B8_R8_3PLANE_420_UNORM" : "R8G8B8A8_UNORM";
    return { type: "image", format, size: [side, side], tiling: index % 4 === 0 ? "linear" : "optimal" };
  };
  const part = (index: number) => ({
    resource: `r${index}`,
    ...(index % 3 && index % 5 === 0 && { aspect: "plane1" as const }),
  });
  const pass = (index: number): Pass => ({
    name: `p${index}`,
    kind: "transfer",
    keep: true,
    uses: [
      { ...part(index), as: "copy-dst" },
      ...[index - 1, index - 2].flatMap((from) => (from < 0 ? [] : [{ ...part(from), as: "copy-src" as const }])),
    ],
  });
  const indices = Array.from({ length }, (_, index) => index);
  return {
    version: 1,
    resources: Object.fromEntries(indices.map((i) => [`r${i}`, shape(i)])),
    passes: indices.map(pass),
  };
}

test("resources share bytes or a granularity page only where the plan has them overlap", async () => {
  const chain = caseOf(chainOfTransients(40));
  expect(SIGNS.aliasing(chain) && SIGNS["disjoint planes"](chain)).toBe(true);
  const places = chain.graph.resources.map(({ name }) => chain.plan.resources[name].memory);
  const overlapInPlan = (a: number, b: number): boolean => {
    const [x, y] = [places[a], places[b]];
    return a !== b && !!x && !!y && x.heap === y.heap && x.offset < y.offset + y.size && y.offset < x.offset + x.size;
  };
  const run = await build(chain);
  let shared = 0;
  for (let seed = 0; seed < 40; seed++) {
    const binds = only(await run(seed), "bind");
    expect(new Set(binds.map(([resource]) => resource)).size).toBe(places.length);
    binds.forEach(([a, memory, offset, size, linear, fits], index) => {
      expect(fits, `the alignment, type or size of resource ${a}`).toBe(1);
      for (const [b, otherMemory, otherOffset, otherSize, otherLinear] of binds.slice(0, index)) {
        const page = (byte: number): number => Math.floor(byte / (linear === otherLinear ? 1 : GRANULARITY));
        const apart = page(offset) > page(otherOffset + otherSize - 1) || page(otherOffset) > page(offset + size - 1);
        if (memory !== otherMemory || apart) continue;
        expect(overlapInPlan(a, b), `resources ${a} and ${b} overlap with seed ${seed}`).toBe(true);
        shared++;
      }
    });
  }
  expect(shared).toBeGreaterThan(1000);
});

describe("a frame with history, host passes and three queues", async () => {
  const image = { type: "image", format: "R8G8B8A8_UNORM", size: [64, 64] } as const;
  const frame = caseOf({
    version: 1,
    resources: {
      trail: { ...image, history: 1 },
      texture: { ...image, lifetime: "persistent" },
      noise: image,
      staging: { type: "buffer", size: 1000, lifetime: "persistent", sharing: "exclusive" },
    },
    passes: [
      { name: "fill", kind: "host", uses: [{ resource: "staging", as: "host-write" }] },
      {
        name: "upload",
        kind: "transfer",
        queue: "transfer",
        uses: [
          { resource: "staging", as: "copy-src" },
          { resource: "noise", as: "copy-dst" },
        ],
      },
      {
        name: "blend",
        kind: "compute",
        queue: "compute",
        uses: [
          ...["noise", "texture"].map((resource) => ({ resource, as: "sampled" as const })),
          { resource: "trail", as: "sampled", frame: -1 },
          { resource: "trail", as: "storage-write", discard: true },
          { resource: "staging", as: "storage-write" },
        ],
      },
      { name: "look", kind: "host", uses: [{ resource: "staging", as: "host-read" }] },
    ],
  });
  const run = await build(frame);
  const lines = await run(1);
  const [before, after] = sections(lines, "resize");
  const second = sections(before, "frame")[2];

  test("runs, allocates nothing in a frame, and leaves nothing behind", () => {
    expect(only(lines, "too early")).toEqual([[-3]]);
    expect(only(lines, "result")[0][0]).toBe(0);
    expect(only(lines, "allocations in frames")).toEqual([[0], [0]]);
    expect(only(lines, "left over")).toEqual([[0, 0]]);
  });

  test("makes each transition once when its queues are one", () => {
    expect(frame.plan.stats.ownershipTransfers).toBeGreaterThan(0);
    expect(only(second, "transition").map(([, transfers]) => transfers)).toEqual(
      Array(frame.plan.stats.transitions).fill(0),
    );
  });

  test("flushes after the host writes, and invalidates before it reads, in whole atoms", () => {
    const order = second
      .filter(([what]) => ["pass", "flush", "invalidate"].includes(what))
      .map((line) => line.join(" "));
    expect(order).toEqual(["pass 0", "flush 1", "pass 1", "pass 2", "invalidate 1", "pass 3"]);
  });

  test("takes history copies in turn, and has no history in the first frame or after a resize", () => {
    expect(only(before, "history").map(String)).toEqual(["1,0", "0,1", "1,1"]);
    expect(only(after, "history").map(String)).toEqual(["0,0", "1,1"]);
  });

  test("sets up again only what a resize made anew", () => {
    const resourcesSetUp = (part: Line[]): number[] =>
      only(sections(part, "frame")[0], "transition").map(([resource]) => resource);
    expect(resourcesSetUp(before).sort()).toEqual([0, 0, 1]);
    expect(resourcesSetUp(after)).toEqual([0, 0]);
  });

  test("makes a resized buffer anew, and its barriers reach the new end", () => {
    expect(only(lines, "buffer")).toEqual([[1000], [5000]]);
    expect(new Set(only(after, "buffer barrier").flat())).toEqual(new Set([1]));
    expect(only(lines, "bad sizes")).toEqual([[-3, -3, -3]]);
  });

  test("submits the engine's own waits, signals and fence, up to the room that there is", () => {
    const submits = only(second, "submit");
    expect(submits.filter(([waits]) => waits === 1).length).toBe(2);
    expect(submits.filter(([waits, signals, fence]) => fence && waits + signals === 8).length).toBe(2);
  });

  test("records just the plan's barriers with PG_PLAN_ONLY", async () => {
    const entries = (part: Line[]): number => only(part, "barrier").reduce((sum, [count]) => sum + count, 0);
    const plain = sections(await (await build(frame, "-DPG_PLAN_ONLY"))(1), "frame")[2];
    expect(entries(plain)).toBe(frame.plan.stats.barriers);
    expect(entries(second)).toBeGreaterThan(entries(plain));
  });

  test("reports whichever call fails, and can still be destroyed with nothing left", async () => {
    const [[, , calls]] = only(lines, "result");
    for (let failing = 0; failing < calls; failing++) {
      const failed = await run(1, failing);
      expect(only(failed, "result")[0].slice(0, 2), `call ${failing}`).toEqual([
        -2,
        expect.stringMatching(/^vk\w+ failed$/),
      ]);
      expect(only(failed, "left over"), `call ${failing}`).toEqual([[0, 0]]);
    }
  });
});
