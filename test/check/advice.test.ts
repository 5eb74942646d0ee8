import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { advise, applyAdvice } from "../../src/check/advice.ts";
import { checkPlan } from "../../src/check/check.ts";
import { compile } from "../../src/passes/compile.ts";
import { arbitraryGraph } from "../../src/testing/index.ts";
import { buffer, graphOf } from "../support/shorthand.ts";
import {
  barrier,
  bytes,
  color,
  DRAW_THEN_SAMPLE,
  dispatch,
  draw,
  FULL,
  fenced,
  global,
  load,
  looped,
  memory,
  on,
  persistent,
  resetEvent,
  setEvent,
  signal,
  TO_SAMPLED,
  transition,
  use,
  WRITE_THEN_READ,
  wait,
  waitEvent,
} from "./support.ts";

/** Every first part of the advice must give a plan that passes, and must leave the given plan alone. */
function advised(written, hand, profile?, options?) {
  const [graph, plan, device] = load(written, hand, profile);
  const before = JSON.stringify(plan);
  const advice = advise(graph, plan, device, options);
  for (let count = 0; count <= advice.length; count++) {
    expect(checkPlan(graph, applyAdvice(plan, advice.slice(0, count)), device).problems).toEqual([]);
  }
  expect(JSON.stringify(plan)).toBe(before);
  return { advice, codes: advice.map(({ code }) => code), mended: applyAdvice(plan, advice) };
}

const [RAW, WAR] = [global("CS/WRITE", "CS/READ"), global("CS", "CS")];
const inOrder = (...parts) => looped(on("graphics", ...parts));

describe("advice", () => {
  it("has nothing to say of a tight plan, however its masks are spelt", () => {
    expect(advised(WRITE_THEN_READ, inOrder(WAR, "write", RAW, "read")).advice).toEqual([]);
    const indexed = graphOf({ b: buffer() }, WRITE_THEN_READ.passes[0], draw("read", use("b", "index")));
    expect(
      advised(
        indexed,
        inOrder(global("INDEX_INPUT", "CS"), "write", global("CS/SHADER_WRITE", "INDEX_INPUT/MEMORY_READ"), "read"),
      ).advice,
    ).toEqual([]);
  });

  it("has nothing to say of a wrong one", () => {
    expect(advise(...load(WRITE_THEN_READ, inOrder(FULL, FULL, "write", "read")))).toEqual([]);
  });

  it("deletes one of two barriers that stand in for each other, and points into the given plan", () => {
    const { advice, mended } = advised(WRITE_THEN_READ, inOrder(WAR, WAR, "write", FULL, "read"));
    expect(advice.map(({ code, path }) => [code, path[3]])).toEqual([
      ["needless-barrier", 1],
      ["wide-mask", 3],
      ["wide-mask", 3],
    ]);
    expect(mended.submissions).toEqual(load(WRITE_THEN_READ, inOrder(WAR, "write", RAW, "read"))[1].submissions);
    expect(mended.stats.barrierCommands).toBe(2);
  });

  it("deletes a whole event", () => {
    const plan = inOrder(
      WAR,
      "write",
      RAW,
      setEvent("e", memory("CS", "CS")),
      waitEvent("e"),
      "read",
      resetEvent("e", "CS"),
    );
    expect(advised(WRITE_THEN_READ, plan).mended.submissions[0].commands.map(({ op }) => op)).toEqual([
      "barrier",
      "pass",
      "barrier",
      "pass",
    ]);
  });

  it("deletes and narrows waits", () => {
    const plan = looped(
      on("compute", wait("graphics", 1, "CS", -1), wait("graphics", 1, "CS", -2), "write", signal("compute", 1)),
      on("graphics", wait("compute", 1), "read", signal("graphics", 1)),
    );
    const { codes, mended } = advised(WRITE_THEN_READ, plan, "tiler");
    expect(codes).toEqual(["needless-wait", "wide-mask"]);
    expect(mended.submissions.map(({ waits }) => waits.map(({ stageMask }) => stageMask))).toEqual([
      [["COMPUTE_SHADER"]],
      [["COMPUTE_SHADER"]],
    ]);
  });

  it("discards old contents, but only dead ones", () => {
    const graph = (load) =>
      graphOf(
        { t: color(persistent) },
        draw("draw", use("t", "color-attachment", { load })),
        DRAW_THEN_SAMPLE.passes[1],
      );
    const plan = (access) => inOrder(transition("t", "RO>ATT", "FS", `CAO/${access}`), "draw", TO_SAMPLED, "sample");
    expect(advised(graph("clear"), plan("COLOR_WRITE")).advice).toMatchObject([
      { code: "could-discard", resource: "t" },
    ]);
    expect(advised(graph("load"), plan("COLOR_READ|COLOR_WRITE")).advice).toEqual([]);
  });

  it("makes one global barrier of a long list", () => {
    const names = ["a", "b", "c", "d"];
    const all = (as) => names.map((name) => use(name, as));
    const graph = graphOf(
      Object.fromEntries(names.map((name) => [name, buffer()])),
      dispatch("write", ...all("storage-write")),
      dispatch("read", ...all("storage-read")),
    );
    const { codes, mended } = advised(
      graph,
      inOrder(WAR, "write", barrier(...names.map((name) => bytes(name, "CS/WRITE", "CS/READ"))), "read"),
    );
    expect(codes).toEqual(["could-be-global"]);
    expect(mended.submissions[0].commands[2]).toEqual(RAW);
  });

  it("finds needless CONCURRENT, whatever the resource is called", () => {
    const name = "__proto__";
    const graph = graphOf(
      { [name]: buffer() },
      dispatch("write", use(name, "storage-write")),
      dispatch("read", use(name, "storage-read")),
    );
    const resources = { [name]: { sharingMode: "CONCURRENT", queues: ["graphics", "compute"] } };
    const { codes, mended } = advised(graph, { ...inOrder(WAR, "write", RAW, "read"), resources });
    expect(codes).toEqual(["needless-concurrent"]);
    expect(Object.entries(mended.resources)).toEqual([[name, { sharingMode: "EXCLUSIVE" }]]);
    const twoFamilies = fenced(
      on("compute", "write", signal("compute", 1)),
      on("graphics", wait("compute", 1), "read"),
    );
    expect(advised(graph, { ...twoFamilies, resources }).codes).not.toContain("needless-concurrent");
  });

  it("stops when its effort is spent, and says so", () => {
    const { codes } = advised(WRITE_THEN_READ, inOrder(WAR, "write", RAW, "read", ...Array(20).fill(WAR)), undefined, {
      effort: 100,
    });
    expect(codes).toEqual(["needless-barrier", "needless-barrier", "needless-barrier", "unfinished"]);
  });

  it("mends the plans of the wasteful strategy", () => {
    const codes = fc
      .sample(arbitraryGraph({ minPasses: 3, maxPasses: 5, without: ["feedback", "pins"] }), { seed: 1, numRuns: 8 })
      .flatMap((graph) => advised(graph, structuredClone(compile(graph, { strategy: "full" }))).codes);
    expect(codes).toEqual(expect.arrayContaining(["needless-barrier", "wide-mask"]));
  });
});
