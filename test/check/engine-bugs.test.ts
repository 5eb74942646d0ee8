// Bugs that real engines shipped, each rebuilt as a small plan: first as it was, then mended.

import { describe, expect, it } from "vitest";
import { buffer, graphOf } from "../support/shorthand.ts";
import {
  accepts,
  acquire,
  barrier,
  between,
  bytes,
  color,
  copy,
  DRAW_THEN_SAMPLE,
  depth,
  dispatch,
  draw,
  frame,
  global,
  host,
  image,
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
  transition,
  use,
  wait,
} from "./support.ts";

describe("bugs from real engines", () => {
  it("wgpu: two passes draw to one attachment with nothing between", () => {
    const graph = graphOf(
      { t: color() },
      draw("a", use("t", "color-attachment")),
      draw("b", use("t", "color-attachment")),
    );
    const problem = rejects(graph, frame(TO_ATTACHMENT, "a", "b"), "read-after-write", "nothing orders");
    expect(problem).toMatchObject({ resource: "t", passes: ["a", "b"] });
    expect(problem.fix).toContain(
      "from COLOR_ATTACHMENT_OUTPUT/COLOR_ATTACHMENT_WRITE to COLOR_ATTACHMENT_OUTPUT/COLOR_ATTACHMENT_READ",
    );
    accepts(graph, frame(TO_ATTACHMENT, "a", global("CAO/COLOR_WRITE", "CAO/COLOR_READ|COLOR_WRITE"), "b"));
  });

  it("Filament: no layout change, so no barrier", () => {
    const plan = (...middle) =>
      frame(
        transition("t", "UNDEFINED>GENERAL", "", "CAO/COLOR_WRITE"),
        run("draw", "GENERAL"),
        ...middle,
        run("sample", "GENERAL"),
      );
    rejects(DRAW_THEN_SAMPLE, plan(), "read-after-write", "FRAGMENT_SHADER/SHADER_SAMPLED_READ");
    accepts(DRAW_THEN_SAMPLE, plan(global("CAO/COLOR_WRITE", "FS/SAMPLED")));
  });

  it("Vulkan Tutorial: frames in flight share a depth buffer whose store is never made available", () => {
    const graph = graphOf({ d: depth() }, draw("a", use("d", "depth-stencil-attachment", { load: "clear" })));
    const plan = (src) =>
      looped(on("graphics", transition("d", "UNDEFINED>ATT", src, "EFT/DS_WRITE"), run("a", { storeOp: "DONT_CARE" })));
    rejects(graph, plan("EFT|CAO"), "write-after-write", /previous frame.*not made available/);
    accepts(graph, plan("LFT/DS_WRITE"));
  });

  it("Vulkan-Samples: a depth resolve is waited for in the depth stages", () => {
    const graph = graphOf(
      { ms: depth({ samples: 4 }), r: depth() },
      draw("a", use("ms", "depth-stencil-attachment"), use("r", "resolve-attachment")),
      draw("b", use("r", "sampled", inFragment)),
    );
    const begin = barrier(
      image("ms", "UNDEFINED>ATT", "", "EFT/DS_WRITE"),
      image("r", "UNDEFINED>ATT", "", "CAO/COLOR_WRITE"),
    );
    const plan = (src) => frame(begin, "a", transition("r", "ATT>SRO", src, "FS/SAMPLED"), "b");
    expect(rejects(graph, plan("EFT|LFT/DS_WRITE"), "write-after-write").fix).toContain(
      "Add COLOR_ATTACHMENT_OUTPUT/COLOR_ATTACHMENT_WRITE",
    );
    accepts(graph, plan("CAO/COLOR_WRITE"));
  });

  it("wgpu and Bevy: read-only depth is stored", () => {
    const first = draw("a", use("d", "depth-stencil-attachment"));
    const plan = (...uses) =>
      frame(
        transition("d", "UNDEFINED>ATT", "", "EFT/DS_WRITE"),
        "a",
        transition("d", "ATT>RO", "LFT/DS_WRITE", "EFT|FS/DS_READ|SAMPLED"),
        run("b", ...uses),
      );
    const graph = graphOf(
      { d: depth() },
      first,
      draw("b", use("d", "depth-stencil-read"), use("d", "sampled", inFragment)),
    );
    rejects(graph, plan({ storeOp: "STORE" }, "RO"), "store-race", "10796");
    accepts(graph, plan({ storeOp: "NONE" }, "RO"));
  });

  it("wgpu: LOAD has no read access", () => {
    const graph = graphOf({ t: color() }, copy("fill", use("t", "copy-dst")), draw("a", use("t", "color-attachment")));
    const plan = (dst) =>
      frame(
        transition("t", "UNDEFINED>DST", "", "COPY/TRANSFER_WRITE"),
        "fill",
        transition("t", "DST>ATT", "COPY/TRANSFER_WRITE", dst),
        "a",
      );
    expect(rejects(graph, plan("CAO/COLOR_WRITE"), "read-after-write", "not made visible").passes).toEqual([
      "fill",
      "a",
    ]);
    accepts(graph, plan("CAO/COLOR_READ|COLOR_WRITE"));
  });

  const toScreen = graphOf({ s: swapchain() }, draw("a", use("s", "color-attachment")));
  const presenting = (src) => [
    acquire("s", "CAO"),
    transition("s", "UNDEFINED>ATT", src, "CAO/COLOR_WRITE"),
    "a",
    transition("s", "ATT>PRESENT_SRC", "CAO/COLOR_WRITE", "CAO"),
    present("s", "CAO"),
  ];

  it("Datoviz: the swapchain's transition is not chained to the acquire", () => {
    rejects(toScreen, looped(on("graphics", ...presenting(""))), "swapchain-acquire", "presentation engine");
    accepts(toScreen, looped(on("graphics", ...presenting("CAO"))));
  });

  const particles = (more = {}) =>
    graphOf(
      { p: buffer({ ...persistent, ...more }) },
      dispatch("move", use("p", "storage-read-write")),
      draw("show", use("p", "vertex")),
    );
  const pingPong = (compute, graphics) =>
    looped(
      on("compute", wait("graphics", 1, "ALL", -1), ...compute, signal("compute", 1)),
      on("graphics", wait("compute", 1), ...graphics, signal("graphics", 1)),
    );
  const [there, back] = [between("compute", "graphics"), between("graphics", "compute")];
  const transferred = pingPong(
    [barrier(bytes("p", "", "CS/READ|WRITE", back)), "move", barrier(bytes("p", "CS/WRITE", "", there))],
    [
      barrier(bytes("p", "", "VERTEX_ATTRIBUTE_INPUT/VERTEX_ATTRIBUTE_READ", there)),
      "show",
      barrier(bytes("p", "VERTEX_ATTRIBUTE_INPUT", "", back)),
    ],
  );

  it("Vulkan-Samples: no ownership transfer", () => {
    rejects(particles(), pingPong(["move"], ["show"]), "not-owned", "while it belongs to");
    accepts(particles(), transferred);
    accepts(particles({ sharing: "concurrent" }), pingPong(["move"], ["show"]));
    accepts(particles(), pingPong(["move"], ["show"]), "unified");
  });

  it("Sascha Willems' samples: a stage that neither the queue nor the access has", () => {
    const plan = pingPong([barrier(bytes("p", "VS/VERTEX_ATTRIBUTE_READ", "CS/WRITE")), "move"], ["show"]);
    expect(problemsOf(particles({ sharing: "concurrent" }), plan).map(({ code, vuid }) => [code, vuid])).toEqual([
      ["stage-unsupported", "VUID-vkCmdPipelineBarrier2-srcStageMask-09675"],
      ["access-unsupported", "VUID-VkBufferMemoryBarrier2-srcAccessMask-03902"],
    ]);
    accepts(particles(), transferred);
  });

  it("Godot: one mip is written while the whole image is read", () => {
    const graph = graphOf(
      { t: color({ ...persistent, mips: 3 }) },
      draw("a", use("t", "sampled", inFragment)),
      dispatch("b", use("t", "storage-write", { mip: 1 })),
    );
    const mip = { range: { baseMipLevel: 1, levelCount: 1 } };
    const write = (src) => [
      transition("t", "RO>GENERAL", src, "CS/WRITE", mip),
      "b",
      transition("t", "GENERAL>RO", "CS/WRITE", "FS/SAMPLED", mip),
    ];
    const problem = rejects(graph, frame("a", ...write("")), "write-after-read", '"t" (mip 1)');
    expect(problem).toMatchObject({ passes: ["a", "b"], range: { baseMipLevel: 1, levelCount: 1 } });
    rejects(graph, frame(...write(""), "a"), "pass-order");
    accepts(graph, frame("a", ...write("FS")));
  });

  it("O3DE: shared memory is not ordered against the previous frame", () => {
    const graph = graphOf(
      { x: color(), y: color() },
      dispatch("early", use("x", "storage-write")),
      draw("late", use("y", "color-attachment")),
      draw("last", use("y", "sampled", inFragment)),
    );
    const place = { memory: { heap: 0, offset: 0, size: 65536 } };
    const plan = (src) => ({
      ...looped(
        on(
          "graphics",
          transition("x", "UNDEFINED>GENERAL", src, "CS/WRITE"),
          "early",
          global("CS/WRITE", "CAO"),
          transition("y", "UNDEFINED>ATT", "CAO", "CAO/COLOR_WRITE"),
          "late",
          transition("y", "ATT>RO", "CAO/COLOR_WRITE", "FS/SAMPLED"),
          "last",
        ),
      ),
      resources: { x: place, y: place },
    });
    expect(rejects(graph, plan(""), "aliasing", /alias "y".*previous frame/).passes).toEqual(["last", "early"]);
    accepts(graph, plan("FS"));
  });

  it("prosper: a readback behind a wait alone", () => {
    const graph = graphOf(
      { b: buffer(persistent) },
      copy("copy", use("b", "copy-dst")),
      host("read", use("b", "host-read")),
    );
    const plan = (...more) =>
      looped(on("graphics", "copy", ...more, signal("graphics", 1)), on("host", wait("graphics", 1), "read"));
    expect(rejects(graph, plan(), "host-visibility").fix).toContain("from COPY/TRANSFER_WRITE to HOST/HOST_READ");
    accepts(graph, plan(global("COPY/TRANSFER_WRITE", "HOST/HOST_READ")));
  });

  // A plan cannot say which VkSemaphore stands behind "present:s", so only reuse within a frame can be written down.
  it("Khronos tutorial: a present semaphore is signalled again too soon", () => {
    const twice = looped(on("graphics", ...presenting("CAO")), on("graphics", present("s", "ALL")));
    rejects(toScreen, twice, "swapchain-present", "03868");
  });
});
