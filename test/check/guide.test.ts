// The synchronization examples of the Vulkan Guide (Khronos, CC-BY-4.0), with the masks that it gives.
// Rows are numbered in the order of its chapter. Each is accepted, and refused without its barrier.

import { describe, expect, it } from "vitest";
import { buffer, graphOf } from "../support/shorthand.ts";
import {
  accepts,
  acquire,
  barrier,
  between,
  byRegion,
  bytes,
  color,
  copy,
  depth,
  dispatch,
  draw,
  fenced,
  frame,
  global,
  host,
  inFragment,
  looped,
  on,
  persistent,
  present,
  problemsOf,
  rejects,
  run,
  signal,
  swapchain,
  TO_ATTACHMENT,
  TO_SAMPLED,
  transition,
  use,
  WRITE_THEN_READ,
  wait,
} from "./support.ts";

const write = (resource, more = {}) => dispatch("a", use(resource, "storage-write", more));
const b = { b: buffer() };
const start = (resource, layout, dst) => transition(resource, `UNDEFINED>${layout}`, "", dst);
const STORAGE = start("t", "GENERAL", "CS/WRITE");
const DEPTH = start("t", "ATT", "EFT/DS_WRITE");
const UPLOAD = transition("t", "UNDEFINED>DST", "", "TRANSFER/MEMORY_WRITE");
const drawn = draw("a", use("t", "color-attachment"));
const depthDrawn = draw("a", use("t", "depth-stencil-attachment"));
const samples = (make, more = {}) => make("b", use("t", "sampled", more));
const upload = graphOf({ t: color() }, copy("a", use("t", "copy-dst")), samples(draw, inFragment));
const staged = graphOf(
  { s: buffer(persistent), b: buffer() },
  host("fill", use("s", "host-write")),
  copy("a", use("s", "copy-src"), use("b", "copy-dst")),
  draw("b", use("b", "vertex")),
);
const COMPUTE_RAW = global("CS/SHADER_WRITE", "CS/SHADER_READ");
const half = (offset) => ({ bytes: { offset, size: 512 } });

/** The graph, the commands before the barrier, the barrier, and those after it. */
// biome-ignore format: a table reads best one row a line
const ROWS = {
  "1: storage write, storage read": [graphOf(b, write("b"), dispatch("b", use("b", "storage-read"))), ["a"], COMPUTE_RAW, ["b"]],
  "2: storage read, storage write": [graphOf({ b: buffer(persistent) }, dispatch("a", use("b", "storage-read")), dispatch("b", use("b", "storage-write"))), ["a"], global("CS", "CS"), ["b"]],
  "3: storage image": [graphOf({ t: color() }, write("t"), dispatch("b", use("t", "storage-read"))), [STORAGE, "a"], COMPUTE_RAW, ["b"]],
  "4: two ranges": [graphOf(b, write("b", half(0)), dispatch("c", use("b", "storage-write", half(512))), dispatch("b", use("b", "storage-read"))), ["a", "c"], COMPUTE_RAW, ["b"]],
  "5: two buffers": [graphOf({ ...b, c: buffer() }, write("b"), dispatch("c", use("c", "storage-write")), dispatch("b", use("b", "storage-read"), use("c", "storage-read"))), ["a", "c"], COMPUTE_RAW, ["b"]],
  "6: indices": [graphOf(b, write("b"), draw("b", use("b", "index"))), ["a"], global("CS/SHADER_WRITE", "INDEX_INPUT/MEMORY_READ"), ["b"]],
  "7: indices and uniforms": [graphOf(b, write("b"), draw("b", use("b", "index")), dispatch("c", use("b", "uniform"))), ["a"], global("CS/SHADER_WRITE", "INDEX_INPUT|CS/INDEX_READ|UNIFORM_READ"), ["b", "c"]],
  "8: indirect": [graphOf(b, write("b"), draw("b", use("b", "indirect"))), ["a"], global("CS/SHADER_WRITE", "DRAW_INDIRECT/MEMORY_READ"), ["b"]],
  "9: storage image, sampled": [graphOf({ t: color() }, write("t"), samples(draw, inFragment)), [STORAGE, "a"], transition("t", "GENERAL>RO", "CS/SHADER_WRITE", "FS/SHADER_READ"), ["b"]],
  "10: texel buffer": [graphOf(b, write("b", { texel: true }), draw("b", use("b", "indirect"), use("b", "uniform", inFragment))), ["a"], global("CS/SHADER_WRITE", "DRAW_INDIRECT|FS/INDIRECT_COMMAND_READ|UNIFORM_READ"), ["b"]],
  "11: colour, sampled in compute": [graphOf({ t: color() }, drawn, samples(dispatch)), [TO_ATTACHMENT, "a"], transition("t", "ATT>RO", "CAO/COLOR_WRITE", "CS/SHADER_READ"), ["b"]],
  "12: depth, sampled in compute": [graphOf({ t: depth() }, depthDrawn, samples(dispatch)), [DEPTH, "a"], transition("t", "ATT>RO", "EFT|LFT/DS_WRITE", "CS/SHADER_READ"), [run("b", "RO")]],
  "13: depth, input attachment, as two scopes": [graphOf({ t: depth() }, depthDrawn, draw("b", use("t", "input-attachment"))), [DEPTH, "a"], byRegion(transition("t", "ATT>RO", "EFT|LFT/DS_WRITE", "FS/INPUT_READ")), [run("b", "RO")]],
  "14: depth, sampled": [graphOf({ t: depth() }, depthDrawn, samples(draw, inFragment)), [DEPTH, "a"], transition("t", "ATT>RO", "EFT|LFT/DS_WRITE", "FS/SHADER_READ"), [run("b", "RO")]],
  "15: colour, input attachment, as two scopes": [graphOf({ t: color() }, drawn, draw("b", use("t", "input-attachment"))), [TO_ATTACHMENT, "a"], byRegion(transition("t", "ATT>RO", "CAO/COLOR_WRITE", "FS/INPUT_READ")), ["b"]],
  "16: colour, sampled": [graphOf({ t: color() }, drawn, samples(draw, inFragment)), [TO_ATTACHMENT, "a"], transition("t", "ATT>RO", "CAO/COLOR_WRITE", "FS/SHADER_READ"), ["b"]],
  "17: colour, sampled in the vertex shader": [graphOf({ t: color() }, drawn, samples(draw, { stages: ["vertex"] })), [TO_ATTACHMENT, "a"], transition("t", "ATT>RO", "CAO/COLOR_WRITE", "VS/SHADER_READ"), ["b"]],
  "18: sampled, then colour": [graphOf({ t: color(persistent) }, draw("a", use("t", "sampled", inFragment)), draw("b", use("t", "color-attachment", { load: "clear" }))), ["a"], transition("t", "RO>ATT", "FS", "CAO/COLOR_WRITE"), ["b", TO_SAMPLED]],
  "19: depth, cleared again": [graphOf({ t: depth() }, depthDrawn, draw("b", use("t", "depth-stencil-attachment", { load: "clear" }))), [DEPTH, "a"], transition("t", "UNDEFINED>ATT", "LFT/DS_WRITE", "EFT/DS_WRITE|DS_READ"), ["b"]],
  "22a: a new image, copied to": [upload, [], UPLOAD, ["a", transition("t", "DST>RO", "COPY/TRANSFER_WRITE", "FS/SAMPLED"), "b"]],
  "22b: copied, sampled": [upload, [UPLOAD, "a"], transition("t", "DST>RO", "TRANSFER/TRANSFER_WRITE", "FS/SHADER_READ"), ["b"]],
  "29: the full barrier": [WRITE_THEN_READ, ["write"], global("ALL/MEMORY_READ|MEMORY_WRITE", "ALL/MEMORY_READ|MEMORY_WRITE"), ["read"]],
};

describe("the Vulkan Guide's examples", () => {
  it.each(Object.entries(ROWS))("%s", (_, [graph, before, given, after]) => {
    accepts(graph, frame(...before, given, ...after));
    expect(problemsOf(graph, frame(...before, ...after))).not.toEqual([]);
  });

  it("20a, 20b: a staged upload on one queue", () => {
    const given = global("TRANSFER/MEMORY_WRITE", "VERTEX_ATTRIBUTE_INPUT/MEMORY_READ");
    accepts(staged, fenced(on("host", "fill"), on("graphics", "a", given, "b")));
    rejects(staged, fenced(on("host", "fill"), on("graphics", "a", "b")), "read-after-write");
  });

  const across = between("transfer", "graphics");

  it("20c, 20d: a staged upload across families, whose semaphore needs ALL_COMMANDS", () => {
    const plan = (signalled, waited) =>
      fenced(
        on("host", "fill"),
        on("transfer", "a", barrier(bytes("b", "TRANSFER/MEMORY_WRITE", "", across)), signal("transfer", 1, signalled)),
        on(
          "graphics",
          wait("transfer", 1, waited),
          barrier(bytes("b", "", "VERTEX_ATTRIBUTE_INPUT/MEMORY_READ", across)),
          "b",
        ),
      );
    accepts(staged, plan("ALL", "ALL"));
    rejects(staged, plan("TRANSFER", "ALL"), "transfer-unordered");
    rejects(staged, plan("ALL", "VERTEX_ATTRIBUTE_INPUT"), "transfer-unordered");
  });

  it("21: the host writes vertices", () => {
    const graph = graphOf({ b: buffer(persistent) }, host("a", use("b", "host-write")), draw("b", use("b", "vertex")));
    accepts(graph, fenced(on("host", "a"), on("graphics", "b")));
    rejects(graph, looped(on("host", "a"), on("graphics", "b")), "write-after-read", "previous frame");
  });

  it("22c, 22d: an image across families, where the Guide shows no semaphore", () => {
    const plan = (...waits) =>
      fenced(
        on(
          "transfer",
          UPLOAD,
          "a",
          transition("t", "DST>RO", "TRANSFER/TRANSFER_WRITE", "", across),
          signal("transfer", 1),
        ),
        on("graphics", ...waits, transition("t", "DST>RO", "", "FS/SHADER_READ", across), "b"),
      );
    rejects(upload, plan(), "transfer-unordered", "03879");
    accepts(upload, plan(wait("transfer", 1)));
  });

  it("23: readback", () => {
    const graph = graphOf({ b: buffer(persistent) }, write("b"), host("b", use("b", "host-read")));
    const submit = on("graphics", "a", global("CS/SHADER_WRITE", "HOST/HOST_READ"), signal("graphics", 1));
    accepts(graph, looped(submit, on("host", wait("graphics", 1), "b")));
    rejects(graph, looped(submit, on("host", "b")), "read-after-write", "nothing orders");
  });

  it("24: a semaphore alone, which is not enough for an exclusive resource of two families", () => {
    const plan = fenced(on("compute", "write", signal("compute", 1)), on("graphics", wait("compute", 1), "read"));
    accepts(WRITE_THEN_READ, plan, "tiler");
    rejects(WRITE_THEN_READ, plan, "not-owned");
  });

  const sampled = graphOf({ t: color({ sharing: "concurrent" }) }, write("t"), samples(dispatch));

  it("25: a transition to no stage, before a signal", () => {
    const plan = (stage) =>
      fenced(
        on("compute", STORAGE, "a", transition("t", "GENERAL>RO", "CS/WRITE", ""), signal("compute", 1, stage)),
        on("graphics", wait("compute", 1, "CS"), "b"),
      );
    accepts(sampled, plan("ALL"));
    rejects(sampled, plan("CS"), "read-after-write");
  });

  it("26: a transition from no stage, after a wait", () => {
    const plan = (stage) =>
      fenced(
        on("compute", STORAGE, "a", signal("compute", 1)),
        on("graphics", wait("compute", 1, stage), transition("t", "GENERAL>RO", "", "CS/SAMPLED"), "b"),
      );
    accepts(sampled, plan("TOP_OF_PIPE"));
    rejects(sampled, plan("CS"), "write-after-write");
  });

  const screen = (more = {}) => graphOf({ t: swapchain(more) }, drawn);
  const rendering = [acquire("t", "CAO"), transition("t", "UNDEFINED>ATT", "CAO", "CAO/COLOR_WRITE"), "a"];

  it("27: acquire, draw and present on one queue", () => {
    const plan = (dst) =>
      looped(
        on("graphics", ...rendering, transition("t", "ATT>PRESENT_SRC", "CAO/COLOR_WRITE", dst), present("t", "CAO")),
      );
    accepts(screen(), plan("CAO"));
    rejects(screen(), plan(""), "swapchain-present");
  });

  it("28: present from another family, where the Guide signals the release too early", () => {
    const over = between("graphics", "compute");
    const plan = (stage) =>
      looped(
        on(
          "graphics",
          ...rendering,
          transition("t", "ATT>PRESENT_SRC", "CAO/COLOR_WRITE", "", over),
          signal("graphics", 1, stage),
        ),
        on("compute", wait("graphics", 1), transition("t", "ATT>PRESENT_SRC", "", "", over), present("t", "ALL")),
      );
    rejects(screen({ presentQueue: "compute" }), plan("CAO"), "transfer-unordered");
    accepts(screen({ presentQueue: "compute" }), plan("ALL"));
  });
});
