// What the article on barriers and image layouts says of compression, as seen in the emulator.

import { describe, expect, test } from "vitest";
import { graphOf, image } from "../support/shorthand.ts";
import { alone, causes, declare, on, pass, planOf, run, timeline, transition } from "./harness.ts";

const COLOR = "COLOR_ATTACHMENT_OPTIMAL";
const DEPTH = "DEPTH_STENCIL_ATTACHMENT_OPTIMAL";
const READ = "SHADER_READ_ONLY_OPTIMAL";

function drawn(fields = {}, load = "dont-care") {
  return graphOf(
    { target: image(fields) },
    declare("draw", "graphics", [
      ["target", fields.format ? "depth-stencil-attachment" : "color-attachment", { load }],
    ]),
    declare("read", "graphics", [["target", "sampled"]]),
  );
}

/** Draws, then walks through some layouts. Returns what each step of the walk did. */
function walk(graph, device, layouts, resource = {}) {
  const steps = layouts.slice(1).map((layout, index) => transition("target", layouts[index], layout));
  const commands = [transition("target", "UNDEFINED", layouts[0]), pass("draw", layouts[0]), ...steps];
  const report = run(graph, alone([...commands, pass("read", layouts.at(-1))], { target: resource }), device);
  expect(report.wrongReads).toEqual([]);
  return report.transitions.slice(1);
}

const PLAIN = ["COLOR_ATTACHMENT", "SAMPLED"];
const STORAGE = [...PLAIN, "STORAGE"];

describe("the DCC table", () => {
  test.each([
    ["GENERAL", PLAIN, "gcn3", true],
    ["GENERAL", PLAIN, "rdna", true],
    ["GENERAL", STORAGE, "gcn3", false],
    ["GENERAL", STORAGE, "rdna", true],
    [COLOR, STORAGE, "gcn3", true],
    [COLOR, STORAGE, "rdna", true],
    [READ, STORAGE, "gcn3", true],
    [READ, STORAGE, "rdna", true],
  ])("%s with %s on %s: %s", (layout, usage, device, compressed) => {
    const layouts = layout === COLOR ? ["GENERAL", COLOR, READ] : [COLOR, layout];
    const [step] = walk(drawn(), device, layouts, { usage });
    expect(step.to.includes("dcc")).toBe(compressed);
    expect(step.work.includes("decompression")).toBe(!compressed);
  });

  test("a shader that writes through a compressed layout reads garbage only where it cannot decode it", () => {
    const graph = graphOf(
      { target: image() },
      declare("draw", "graphics", [["target", "color-attachment"]]),
      declare("edit", "compute", [["target", "storage-read-write"]]),
    );
    const noTransition = transition("target", COLOR, COLOR);
    const plan = alone([transition("target", "UNDEFINED", COLOR), pass("draw"), noTransition, pass("edit")]);
    expect(causes(graph, plan, "gcn3")).toEqual(["compressed"]);
    expect(causes(graph, plan, "rdna")).toEqual([]);
  });
});

describe("the five outcomes of a transition", () => {
  const depth = drawn({ format: "D32_SFLOAT" });

  test("nothing, between layouts that are one to the hardware", () => {
    const [, step] = walk(drawn(), "rdna", [COLOR, "GENERAL", READ], { usage: STORAGE });
    expect(step).toMatchObject({ from: ["dcc"], to: ["dcc"], work: [], bytes: 0 });
  });

  test("nothing, on leaving Hi-Z", () => {
    expect(walk(depth, "gcn1", [DEPTH, READ])).toMatchObject([{ from: ["hiZ"], to: [], work: [] }]);
  });

  test("a decompression, on leaving DCC", () => {
    const [step] = walk(drawn(), "gcn3", [COLOR, "GENERAL"], { usage: STORAGE });
    expect(step).toMatchObject({ to: [], work: ["decompression"] });
    expect(step.bytes).toBeGreaterThan(64 * 64 * 4);
  });

  test("nothing, on entering DCC", () => {
    const steps = walk(drawn(), "gcn3", ["GENERAL", READ], { usage: STORAGE });
    expect(steps).toMatchObject([{ from: [], to: ["dcc"], work: [] }]);
  });

  test("a resummarization, on entering Hi-Z", () => {
    const [step] = walk(depth, "gcn1", ["GENERAL", DEPTH, READ]);
    expect(step).toMatchObject({ from: [], to: ["hiZ"], work: ["resummarization"] });
  });
});

describe("a fast clear of 64 × 64 texels", () => {
  const graph = drawn({}, "clear");
  const plan = (step) => alone([transition("target", "UNDEFINED", COLOR), pass("draw"), step, pass("read")]);
  const right = plan(transition("target", COLOR, READ));

  test("has 8 bytes of metadata beside a plane of 16 KiB, and writes only those", () => {
    const cleared = run(graph, right, "gcn1");
    expect(cleared.memory.images).toEqual([{ resource: "target", planeBytes: 16384, metadataBytes: { fastClear: 8 } }]);
    const elimination = cleared.transitions[1];
    expect(elimination.work).toEqual(["fast-clear-elimination"]);
    expect(cleared.counts).toMatchObject({ fastClears: 1, fastClearEliminations: 1 });
    const uncleared = run(drawn(), right, "gcn1");
    expect(uncleared.counts).toMatchObject({ fastClears: 0, fastClearEliminations: 0 });
    expect(cleared.counts.bytesMoved - elimination.bytes - uncleared.counts.bytesMoved).toBe(8);
  });

  test("is garbage to a texture unit until it is eliminated", () => {
    const wrong = plan(transition("target", COLOR, COLOR));
    expect(causes(graph, wrong, "gcn1")).toEqual(["compressed"]);
    expect(causes(drawn(), wrong, "gcn1")).toEqual([]);
  });
});

test("GENERAL and SHADER_READ_ONLY are one hardware layout on gcn1, for plain colour images only", () => {
  const differs = (graph, device) => {
    const [, step] = walk(graph, device, [COLOR, READ, "GENERAL"], { usage: STORAGE });
    return String(step.from) !== String(step.to);
  };
  expect(differs(drawn(), "gcn1")).toBe(false);
  expect(differs(drawn(), "gcn3")).toBe(true);
  expect(differs(drawn({ samples: 4 }), "gcn1")).toBe(true);
});

/** Graphics hands `target` to the transfer queue and takes it back, in GENERAL unless `layout` says otherwise. */
function roundTrip(layout, [first, copy, last], release = true) {
  const there = transition("target", layout, "GENERAL", { srcQueue: "graphics", dstQueue: "transfer" });
  const back = transition("target", "GENERAL", layout, { srcQueue: "transfer", dstQueue: "graphics" });
  return planOf([
    on("graphics", [transition("target", "UNDEFINED", layout), first, ...(release ? [there] : [])], {
      signals: [timeline("graphics")],
    }),
    on("transfer", [there, copy, back], { waits: [timeline("graphics")], signals: [timeline("transfer")] }),
    on("graphics", [back, ...(last ? [last] : [])], { waits: [timeline("transfer")] }),
  ]);
}

describe("a colour image that the transfer queue copies", () => {
  const graph = graphOf(
    { target: image() },
    declare("draw", "graphics", [["target", "color-attachment"]]),
    declare("copy", "transfer", [["target", "copy-src"]]),
  );
  const passes = [pass("draw", "GENERAL"), pass("copy", "GENERAL")];

  test("is decompressed by the release, even from GENERAL to GENERAL", () => {
    const { ok, transitions } = run(graph, roundTrip("GENERAL", passes), "rdna");
    expect(ok).toBe(true);
    expect(transitions.slice(1, 3)).toMatchObject([
      { half: "release", queue: "graphics", oldLayout: "GENERAL", newLayout: "GENERAL", work: ["decompression"] },
      { half: "acquire", queue: "transfer", work: [] },
    ]);
    expect(causes(graph, roundTrip("GENERAL", passes, false), "rdna")).toEqual(["compressed"]);
  });

  test("loses DCC when it is CONCURRENT with that family, but not with compute", () => {
    const shared = (queues) => {
      const commands = [transition("target", "UNDEFINED", COLOR), pass("draw")];
      return run(graph, alone(commands, { target: { sharingMode: "CONCURRENT", queues } }), "rdna");
    };
    const [withCompute, withTransfer] = [shared(["graphics", "compute"]), shared(["graphics", "transfer"])];
    expect(withCompute.transitions[0].to).toEqual(["dcc"]);
    expect(withTransfer.transitions[0].to).toEqual([]);
    expect(withTransfer.counts.bytesMoved).toBeGreaterThan(withCompute.counts.bytesMoved);
  });
});

describe("a depth image that the transfer queue updates", () => {
  const graphWith = (load) =>
    graphOf(
      { target: image({ format: "D32_SFLOAT" }) },
      declare("prepass", "graphics", [["target", "depth-stencil-attachment", { load: "clear" }]]),
      declare("upload", "transfer", [["target", "copy-dst"]]),
      declare("draw", "graphics", [["target", "depth-stencil-attachment", { load }]]),
    );
  const plan = () => roundTrip(DEPTH, [pass("prepass"), pass("upload", "GENERAL"), pass("draw")]);

  test("is resummarized by the acquire", () => {
    const { ok, transitions, counts } = run(graphWith("load"), plan(), "gcn3");
    expect(ok).toBe(true);
    expect(transitions.slice(3)).toMatchObject([
      { half: "release", queue: "transfer", work: [] },
      { half: "acquire", queue: "graphics", work: ["resummarization"] },
    ]);
    expect(counts.resummarizations).toBe(1);
  });

  test("is tested against stale Hi-Z without that acquire", () => {
    const broken = plan();
    broken.submissions[2].commands.shift();
    expect(causes(graphWith("load"), broken, "gcn3")).toEqual(["stale-metadata"]);
  });

  test("needs no resummarization from UNDEFINED, which really destroys the contents", () => {
    const discarding = plan();
    discarding.submissions[1].commands.pop();
    discarding.submissions[2].commands[0] = transition("target", "UNDEFINED", DEPTH);
    expect(run(graphWith("clear"), discarding, "gcn3")).toMatchObject({ ok: true, counts: { resummarizations: 0 } });
    expect(causes(graphWith("load"), discarding, "gcn3")).toEqual(["discarded"]);
  });
});
