import { topologicalSort } from "graphology-dag";
import { describe, expect, test } from "vitest";
import { dependencyGraph } from "../../src/explain/dependency-graph.ts";
import { explain } from "../../src/explain/explain.ts";
import { InputError } from "../../src/input/input-error.ts";
import { awkward, shadowed } from "./graphs.ts";

const buffer = (lifetime = "transient") => ({ type: "buffer", size: 256, lifetime });
const read = (resource) => ({ resource, as: "storage-read" });
const write = (resource, more = {}) => ({ resource, as: "storage-write", ...more });
const pass = (name, uses, more = {}) => ({ name, kind: "compute", uses, ...more });

const diamond = {
  version: 1,
  resources: { a: buffer(), b: buffer(), c: buffer(), out: buffer("persistent") },
  passes: [
    pass("top", [write("a")], { cost: 10 }),
    pass("quick", [read("a"), write("b")], { cost: 20 }),
    pass("slow", [read("a"), write("c")], { cost: 50 }),
    pass("bottom", [read("b"), read("c"), write("out")], { cost: 5, after: ["top"] }),
  ],
};

describe("a pass", () => {
  test("names the hazard behind each wait and barrier", () => {
    const text = explain(shadowed, "shade");
    expect(text).toContain('Read after write: "shade" reads "lights", which "cull lights" wrote.');
    expect(text).toContain('"lights": acquired from compute');
    expect(text).toContain('"shadow" [layer 3]: DEPTH_STENCIL_ATTACHMENT_OPTIMAL → SHADER_READ_ONLY_OPTIMAL');
    expect(text).toContain('wait for "acquire:screen"');
  });

  test("tells a second write from an update", () => {
    const followedBy = (as) => ({
      ...diamond,
      passes: [pass("one", [write("out")]), pass("two", [{ resource: "out", as }])],
    });
    expect(explain(followedBy("storage-write"), "two")).toContain(
      'Write after write: "two" must write "out" after "one" does.',
    );
    expect(explain(followedBy("storage-read-write"), "two")).toContain(
      '"two" reads and then writes "out", which "one" wrote.',
    );
  });

  test("says when the hazard is with an earlier frame", () => {
    expect(explain(shadowed, "cull lights")).toContain('"shade" (1 frame earlier)');
  });

  test("says why it is on its queue", () => {
    expect(explain(shadowed, "shade")).toContain("It is the default for graphics work.");
    expect(explain(shadowed, "cull lights")).toContain("The graph asks for it.");
    expect(explain(shadowed, "cull lights", { device: "single-queue" })).toContain('the device "single-queue" lacks');
    const depthClear = {
      ...shadowed,
      passes: [{ name: "wipe", kind: "transfer", queue: "transfer", uses: [{ resource: "shadow", as: "clear" }] }],
      resources: { shadow: shadowed.resources.shadow },
    };
    expect(explain(depthClear, "wipe")).toContain("a depth or stencil transfer needs GRAPHICS");
  });

  test("says why it was culled", () => {
    expect(explain(shadowed, "count overdraw")).toContain('which only culled passes read: "colour overdraw"');
    expect(explain(shadowed, "colour overdraw")).toContain('"heatmap", which nothing reads');
    const passes = [pass("idle", []), pass("first", [write("out")]), pass("second", [write("out", { discard: true })])];
    expect(explain({ ...diamond, passes }, "first")).toContain('replaced by "second" before anything reads it');
    expect(explain({ ...diamond, passes }, "idle")).toContain("It writes nothing.");
  });

  test("is placed against the critical path", () => {
    expect(explain(diamond, "slow")).toContain("It is on the critical path, which takes 65 µs.");
    expect(explain(diamond, "quick")).toContain("It has 30 µs of slack");
    expect(explain(diamond, "quick")).toContain('"top" → "slow" → "bottom"');
  });
});

describe("a resource", () => {
  test("says why it rests where it does", () => {
    expect(explain(shadowed, "shadow")).toContain("in SHADER_READ_ONLY_OPTIMAL on the graphics queue");
    expect(explain(shadowed, "lights")).toContain("Its contents die with the frame");
    const shadow = { ...shadowed.resources.shadow, defaultLayout: "GENERAL" };
    expect(explain({ ...shadowed, resources: { ...shadowed.resources, shadow } }, "shadow")).toMatch(
      /GENERAL.*\n.*pins it/,
    );
  });

  test("says when only culled passes use it", () => {
    expect(explain(shadowed, "heatmap")).toMatch(/need not be created[\s\S]*"colour overdraw".*\(culled\)/);
  });
});

describe("a name", () => {
  test("that is misspelt gets a suggestion", () => {
    expect(() => explain(shadowed, "cul light")).toThrow(InputError);
    expect(() => explain(shadowed, "cul light")).toThrow('Did you mean "cull lights"?');
    expect(() => explain(shadowed, "toString")).toThrow('there is no pass or resource "toString"');
  });

  test.each(awkward.passes.map(({ name }) => name))("%j gets both answers, safe for a terminal", (name) => {
    const text = explain(awkward, name);
    expect(text.match(/^(pass|resource) "/gm)).toEqual(['pass "', 'resource "']);
    expect(text.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
  });
});

describe("the dependency graph", () => {
  test("has the kept passes, and says what orders them", () => {
    expect(dependencyGraph(shadowed).nodes().sort()).toEqual(["pass:cull lights", "pass:far cascade", "pass:shade"]);
    const graph = dependencyGraph(diamond);
    expect(graph.getNodeAttributes("pass:slow")).toEqual({
      name: "slow",
      kind: "compute",
      queue: "graphics",
      microseconds: 50,
    });
    expect(graph.getEdgeAttributes("pass:slow", "pass:bottom")).toEqual({ resources: ["c"], after: false });
    expect(graph.getEdgeAttributes("pass:top", "pass:bottom")).toEqual({ resources: [], after: true });
    expect(graph.export()).toEqual(dependencyGraph(diamond).export());
  });

  test("names every resource that orders two passes", () => {
    const passes = [pass("fill", [write("a"), write("b")]), pass("sum", [read("a"), read("b"), write("out")])];
    const { resources } = dependencyGraph({ ...diamond, passes }).getEdgeAttributes("pass:fill", "pass:sum");
    expect(resources).toEqual(["a", "b"]);
  });

  test("sorts, whatever the passes are called", () => {
    const graph = dependencyGraph(awkward);
    const names = topologicalSort(graph).map((key) => graph.getNodeAttribute(key, "name"));
    expect(names).toEqual(awkward.passes.map(({ name }) => name));
  });
});
