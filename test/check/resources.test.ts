import { describe, expect, it } from "vitest";
import { checkPlan } from "../../src/check/check.ts";
import { buffer, graphOf } from "../support/shorthand.ts";
import {
  accepts,
  barrier,
  bytes,
  color,
  copy,
  DRAW_THEN_SAMPLE,
  deviceWith,
  dispatch,
  draw,
  FULL,
  frame,
  global,
  image,
  load,
  looped,
  memory,
  on,
  persistent,
  rejects,
  run,
  TO_ATTACHMENT,
  TO_SAMPLED,
  use,
  when,
} from "./support.ts";

const at = (offset, size = 65536, heap = 0) => ({ memory: { heap, offset, size } });

describe("shared memory", () => {
  const writes = (name) => dispatch(`write ${name}`, use(name, "storage-write"));
  const reads = (name) => dispatch(`read ${name}`, use(name, "storage-read"));
  const buffers = { x: buffer(), y: buffer(), z: buffer() };
  const placed = (resources, ...parts) => ({ ...frame(...parts), resources });
  const two = graphOf(buffers, writes("x"), writes("y"));

  it("orders the newcomer after the last holder, if they overlap in one heap", () => {
    rejects(two, placed({ x: at(0, 1024), y: at(768, 1024) }, "write x", "write y"), "aliasing", 'alias "x"');
    accepts(two, placed({ x: at(0, 1024), y: at(1024, 1024) }, "write x", "write y"));
    accepts(two, placed({ x: at(0), y: at(0, 65536, 1) }, "write x", "write y"));
    accepts(two, placed({ x: at(0), y: at(0) }, "write x", global("CS/WRITE", "CS/WRITE"), "write y"));
  });

  it("follows every holder of its bytes", () => {
    const graph = graphOf(buffers, copy("fill x", use("x", "clear")), writes("y"), writes("z"));
    const plan = (src) =>
      placed(
        { x: at(0, 1024), y: at(1024, 1024), z: at(0, 2048) },
        "fill x",
        "write y",
        global(src, "CS/WRITE"),
        "write z",
      );
    rejects(graph, plan("CS/WRITE"), "aliasing", 'alias "x"');
    accepts(graph, plan("CS|CLEAR/MEMORY_WRITE"));
  });

  it("looks past a holder that is skipped", () => {
    const graph = (second) => graphOf(buffers, writes("x"), second, copy("fill z", use("z", "clear")));
    const plan = placed(
      { x: at(0), y: at(0), z: at(0) },
      "write x",
      barrier(bytes("x", "CS/WRITE", "VS")),
      global("VS", "VS/WRITE"),
      "write y",
      barrier(bytes("y", "VS/WRITE", "CLEAR/TRANSFER_WRITE")),
      barrier(bytes("z", "CLEAR", "CLEAR/TRANSFER_WRITE")),
      "fill z",
    );
    const middle = draw("write y", use("y", "storage-write", { stages: ["vertex"] }));
    accepts(graph(middle), plan);
    accepts(graph(when("f", middle)), plan);
    const leaning = graphOf(buffers, writes("x"), when("f", writes("y")), when("f", reads("y")), writes("z"));
    const steps = [
      "write x",
      barrier(bytes("x", "CS/WRITE", "CS")),
      barrier(bytes("y", "CS", "CS/WRITE")),
      "write y",
      global("CS/WRITE", "CS/READ"),
      "read y",
      global("CS", "CS"),
      "write z",
    ];
    rejects(leaning, placed({ x: at(0), y: at(0), z: at(0) }, ...steps), "aliasing", 'when "f" is off');
  });

  it("loses the contents of the one that is pushed out", () => {
    const graph = graphOf(buffers, writes("x"), writes("y"), reads("x"));
    const problem = rejects(
      graph,
      placed({ x: at(0), y: at(0) }, "write x", FULL, "write y", FULL, "read x"),
      "aliasing",
      "needs its contents",
    );
    expect(problem.passes).toEqual(["write y", "read x"]);
  });

  it("cannot hold two resources that one pass writes", () => {
    const graph = graphOf(buffers, dispatch("both", use("x", "storage-write"), use("y", "storage-write")));
    rejects(graph, placed({ x: at(0), y: at(0) }, "both"), "aliasing", "written too");
  });

  const images = graphOf({ x: color(), y: color() }, writes("x"), writes("y"));
  const begin = (name, src = "", from = "UNDEFINED") => image(name, `${from}>GENERAL`, src, "CS/WRITE");

  it("gets no flush of the old image from the new one's barrier", () => {
    const plan = (...middle) => placed({ x: at(0), y: at(0) }, barrier(begin("x")), "write x", ...middle, "write y");
    const flush = memory("CS/WRITE", "CS");
    expect(rejects(images, plan(barrier(begin("y", "CS/WRITE"))), "aliasing", "not made available").fix).toContain(
      "memory barrier",
    );
    rejects(images, plan(barrier(flush, begin("y", "CS"))), "aliasing");
    accepts(images, plan(barrier(flush), barrier(begin("y", "CS"))));
  });

  it("does not excuse a resource from following its own last write, as real sizes may not overlap", () => {
    const graph = graphOf({ x: buffer(), y: color() }, writes("x"), writes("y"), reads("y"));
    const steps = [
      "write x",
      global("CS/WRITE", "CS"),
      barrier(begin("y", "CS")),
      "write y",
      global("CS/WRITE", "CS/READ"),
      "read y",
    ];
    const plan = (dst) => ({
      ...looped(on("graphics", global("CS", dst), ...steps)),
      resources: { x: at(0), y: at(0) },
    });
    rejects(graph, plan("CS"), "write-after-write", "previous frame");
    accepts(graph, plan("CS/WRITE"));
  });

  it("makes an image start again from UNDEFINED", () => {
    const plan = placed(
      { x: at(0), y: at(0) },
      barrier(begin("y")),
      FULL,
      barrier(begin("x", "ALL")),
      "write x",
      FULL,
      "write y",
    );
    rejects(images, plan, "layout-mismatch", "an alias has been written");
  });

  it("counts a page that a linear and an optimal resource share", () => {
    const device = deviceWith({}, { imageAlignment: 256, bufferImageGranularity: 4096 });
    const mixed = graphOf({ x: color(), y: buffer() }, writes("x"), writes("y"));
    const plan = (offset, ...first) =>
      placed({ x: at(0, 16640), y: at(offset, 16384) }, barrier(begin("x"), ...first), "write x", "write y");
    rejects(mixed, plan(16640), "aliasing", "", device);
    accepts(mixed, plan(20480), device);
    accepts(images, plan(16640, begin("y")), device);
  });

  it.each([
    ["no multiple of 256", buffer(), at(100)],
    ["no multiple of 65536", color(), at(256)],
    ["holds 1024 bytes", buffer(), at(0, 512)],
    ["only transients", buffer(persistent), at(0)],
  ])("refuses a place: %s", (saying, x, place) => {
    rejects(graphOf({ x }, writes("x")), placed({ x: place }, "write x"), "memory-placement", saying);
  });
});

describe("creation", () => {
  const created = (resource, planned, viewType?, as = "sampled", more = {}) => [
    graphOf({ t: { ...resource, ...persistent } }, draw("a", use("t", as, more))),
    { ...frame(run("a", { viewType })), resources: { t: planned } },
  ];
  const cube = color({ layers: 12, cube: true });
  const volume = color({ size: [8, 8, 8], mips: 2 });
  const planar = color({ format: "G8_B8R8_2PLANE_420_UNORM" });

  it.each([
    ["usage-flags", "usage SAMPLED", created(color(), { usage: ["STORAGE"] })],
    ["usage-flags", "usage VERTEX_BUFFER", created(buffer(), { usage: [] }, undefined, "vertex")],
    ["usage-flags", "06087", created(color(), { usage: ["SAMPLED"] }, undefined, "color-attachment")],
    ["usage-flags", "00963", created(color(), { usage: ["SAMPLED", "COLOR_ATTACHMENT", "TRANSIENT_ATTACHMENT"] })],
    ["usage-flags", "00966", created(color(), { usage: ["TRANSIENT_ATTACHMENT"] })],
    ["create-flags", "00949", created(volume, { flags: ["CUBE_COMPATIBLE"] })],
    ["create-flags", "08865", created(color({ size: [8, 4], layers: 6 }), { flags: ["CUBE_COMPATIBLE"] })],
    ["create-flags", "08866", created(color(), { flags: ["CUBE_COMPATIBLE"] })],
    ["create-flags", "00950", created(color(), { flags: ["2D_ARRAY_COMPATIBLE"] })],
    ["create-flags", "07755", created(color(), { flags: ["2D_VIEW_COMPATIBLE"] })],
    ["create-flags", "01572", created(color(), { flags: ["BLOCK_TEXEL_VIEW_COMPATIBLE"] })],
    ["create-flags", "01577", created(color(), { flags: ["DISJOINT"] })],
    ["create-flags", "out of scope", created(color(), { flags: ["SPARSE_BINDING"] })],
    ["sharing", "00942", created(color(), { sharingMode: "CONCURRENT", queues: ["graphics"] })],
    ["view-type", "01021", created(color(), {}, "3D")],
    ["view-type", "04973", created(cube, {}, "2D")],
    ["view-type", "04972", created(color({ samples: 4, layers: 6 }), {}, "CUBE")],
    ["view-type", "01003", created(cube, { flags: [] }, "CUBE_ARRAY")],
    ["view-type", "02960", created(cube, {}, "CUBE")],
    ["view-type", "02961", created(cube, {}, "CUBE_ARRAY", "sampled", { layer: { base: 1 } })],
    ["view-type", "06728", created(volume, { flags: [] }, "2D")],
    ["view-type", "06723", created(volume, { flags: ["2D_VIEW_COMPATIBLE"] }, "2D_ARRAY")],
    ["view-type", "04970", created(volume, {}, "2D_ARRAY")],
    ["view-type", "12397", created(planar, { flags: ["DISJOINT"] }, "2D", "sampled", { aspect: "plane0" })],
  ])("%s: %s", (code, saying, [graph, plan]) => {
    rejects(graph, plan, code, saying);
  });

  it("accepts what fits", () => {
    accepts(...created(cube, { usage: ["SAMPLED"], flags: ["CUBE_COMPATIBLE"] }, "CUBE_ARRAY"));
    accepts(...created(volume, { flags: ["2D_ARRAY_COMPATIBLE"] }, "2D_ARRAY", "color-attachment"));
  });
});

describe("a plan that was not read from a file", () => {
  const codesAfter = (damage) => {
    const [graph, plan, device] = load(DRAW_THEN_SAMPLE, frame(TO_ATTACHMENT, "draw", TO_SAMPLED, "sample"));
    damage(plan.submissions[0].commands);
    return checkPlan(graph, plan, device).problems.map(({ code }) => code);
  };

  it("gets problems, not a crash, for names and ranges that the graph lacks", () => {
    expect(codesAfter((commands) => Object.assign(commands[3], { name: "nope" }))).toEqual(["unknown-name"]);
    expect(codesAfter((commands) => Object.assign(commands[2].images[0], { resource: "nope" }))[0]).toBe(
      "unknown-name",
    );
    expect(codesAfter((commands) => Object.assign(commands[2].images[0], { frame: -1 }))[0]).toBe("unknown-name");
    expect(codesAfter((commands) => Object.assign(commands[2].images[0].range, { levelCount: 9 }))[0]).toBe(
      "range-invalid",
    );
  });
});
