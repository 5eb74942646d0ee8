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
  continued,
  copy,
  depth,
  depthStencil,
  deviceWith,
  dispatch,
  draw,
  FULL,
  fenced,
  frame,
  global,
  image,
  inFragment,
  looped,
  on,
  persistent,
  present,
  rejects,
  resetEvent,
  run,
  swapchain,
  TO_ATTACHMENT,
  transition,
  use,
} from "./support.ts";

describe("load and store operations", () => {
  const twice = (second = {}) =>
    graphOf({ t: color() }, draw("a", use("t", "color-attachment")), draw("b", use("t", "color-attachment", second)));
  const plan = (first, second, dst = "CAO/COLOR_READ|COLOR_WRITE") =>
    frame(TO_ATTACHMENT, run("a", first), global("CAO/COLOR_WRITE", dst), run("b", second));

  it("must be what the graph asks for", () => {
    rejects(twice({ load: "clear" }), plan({}, { loadOp: "LOAD" }), "load-op", "needs the load operation CLEAR");
    rejects(twice({ load: "load" }), plan({}, { loadOp: "CLEAR" }), "load-op", "needs the load operation LOAD");
    for (const loadOp of ["CLEAR", "DONT_CARE", "NONE"]) rejects(twice(), plan({}, { loadOp }), "load-op", loadOp);
    accepts(twice({ load: "dont-care" }), plan({ loadOp: "CLEAR" }, { loadOp: "LOAD" }));
  });

  it.each(["DONT_CARE", "NONE"])(
    "lose a drawn attachment with the store %s, which matters only if it is needed",
    (storeOp) => {
      expect(rejects(twice(), plan({ storeOp }, {}), "contents-lost", storeOp).passes).toEqual(["a", "b"]);
      accepts(twice({ load: "clear" }), plan({ storeOp }, { storeOp }));
    },
  );

  it("read for LOAD and write for the others", () => {
    accepts(twice(), plan({}, {}, "CAO/COLOR_READ"));
    rejects(twice({ load: "clear" }), plan({}, {}, "CAO/COLOR_READ"), "write-after-write");
  });

  const tested = (as, more = {}) =>
    graphOf(
      { d: depth() },
      draw("a", use("d", "depth-stencil-attachment")),
      draw("b", use("d", as, more)),
      draw("c", use("d", "depth-stencil-attachment")),
    );
  const depthPlan = (second, before, after) =>
    frame(
      transition("d", "UNDEFINED>ATT", "", "EFT/DS_WRITE"),
      "a",
      before,
      run("b", { layout: "ATT", ...second }),
      after,
      "c",
    );

  it("bracket the depth tests, but for NONE", () => {
    const graph = tested("depth-stencil-attachment", { discard: true });
    accepts(graph, depthPlan({}, global("LFT/DS_WRITE", "EFT/DS_WRITE"), FULL));
    rejects(graph, depthPlan({}, global("EFT/DS_WRITE", "EFT/DS_WRITE"), FULL), "write-after-write");
    rejects(
      graph,
      depthPlan({ loadOp: "NONE" }, global("LFT/DS_WRITE", "EFT/DS_WRITE|DS_READ"), FULL),
      "read-after-write",
      "LATE_FRAGMENT_TESTS/DEPTH_STENCIL_ATTACHMENT_READ",
    );
  });

  it("write read-only depth unless the store is NONE", () => {
    const graph = tested("depth-stencil-read");
    const [before, after] = [global("LFT/DS_WRITE", "EFT/DS_READ"), global("LFT", "EFT")];
    accepts(graph, depthPlan({ storeOp: "NONE" }, before, after));
    rejects(graph, depthPlan({ storeOp: "NONE" }, before, global("EFT", "EFT")), "write-after-read");
    rejects(graph, depthPlan({ storeOp: "STORE" }, before, after), "read-after-write", 'pass "b" wrote');
  });

  it("leave a resolved depth attachment read in the colour stage", () => {
    const graph = graphOf(
      { ms: depth({ samples: 4 }), r: depth() },
      draw("a", use("ms", "depth-stencil-attachment"), use("r", "resolve-attachment")),
    );
    const looping = (src) =>
      looped(
        on(
          "graphics",
          barrier(
            image("ms", "UNDEFINED>ATT", src, "EFT/DS_WRITE"),
            image("r", "UNDEFINED>ATT", "CAO/COLOR_WRITE", "CAO/COLOR_WRITE"),
          ),
          "a",
        ),
      );
    rejects(graph, looping("LFT/DS_WRITE"), "write-after-read", "COLOR_ATTACHMENT_READ");
    rejects(graph, looping("CAO"), "write-after-write");
    accepts(graph, looping("LFT|CAO/DS_WRITE"));
  });
});

describe("aspects", () => {
  const graph = graphOf(
    { d: depthStencil(persistent) },
    dispatch("sample", use("d", "sampled", { aspect: "depth" })),
    draw("mask", use("d", "depth-stencil-attachment", { aspect: "stencil" })),
  );
  const plan = (...middle) => frame(run("sample", "DEPTH_STENCIL_READ_ONLY_OPTIMAL"), ...middle, "mask");

  it("share their hazards until maintenance7", () => {
    rejects(graph, plan(), "write-after-read", "(depth)");
    accepts(graph, plan(global("CS", "EFT")));
    accepts(graph, plan(), "rdna");
  });

  it("match a combined layout each by itself", () => {
    const enter = transition("d", "GENERAL>DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL", "ALL", "ALL/MEMORY_READ");
    const leave = transition("d", "DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL>GENERAL", "ALL/MEMORY_WRITE", "ALL");
    accepts(graph, frame(enter, run("sample", "RO"), FULL, "mask", leave), "gcn1");
    rejects(graph, frame(enter, "sample", FULL, "mask", leave), "layout-mismatch", "(depth)", "gcn1");
  });

  const naming = (resource, aspectMask, layout = "GENERAL", ...uses) => [
    graphOf({ t: resource }, ...uses),
    frame(
      transition("t", `UNDEFINED>${layout}`, "", "ALL/MEMORY_WRITE", { range: { aspectMask } }),
      ...uses.map(({ name }) => run(name, "GENERAL")),
    ),
  ];
  const planar = color({ format: "G8_B8R8_2PLANE_420_UNORM" });
  const onePlane = copy("a", use("t", "copy-dst", { aspect: "plane0" }));

  it.each([
    ["09241", naming(color(), ["DEPTH"])],
    ["10749", naming(depth(), ["DEPTH", "STENCIL"])],
    ["10750", naming(color({ format: "S8_UINT" }), ["DEPTH"])],
    ["03319", naming(depthStencil(), [])],
    ["09242", naming(planar, ["PLANE_0"])],
    ["01672", naming(planar, ["PLANE_2"], "GENERAL", onePlane)],
  ])("are named as VUID %s says", (vuid, [named, naming]) => {
    rejects(named, naming, "range-invalid", vuid);
  });

  it("are named together without separateDepthStencilLayouts", () => {
    const [named, one] = naming(depthStencil(), ["DEPTH"]);
    accepts(named, one);
    rejects(named, one, "range-invalid", "03320", "gcn1");
  });

  it("are the planes of a disjoint image, and COLOR is all of them", () => {
    const [named, first] = naming(planar, ["PLANE_0"], "GENERAL", onePlane);
    accepts(named, first);
    accepts(named, naming(planar, ["COLOR"], "GENERAL", onePlane)[1]);
    rejects(named, naming(planar, ["PLANE_1"], "GENERAL", onePlane)[1], "layout-mismatch");
  });
});

describe("rendering scopes", () => {
  const resources = {
    g: color(),
    out: color(),
    b: buffer(),
    small: color({ size: [32, 32] }),
    d: depth(),
    e: depth(),
    ms: color({ samples: 4 }),
  };
  const gbuffer = draw("a", use("g", "color-attachment"));
  const deferred = graphOf(resources, gbuffer, draw("b", use("g", "input-attachment"), use("out", "color-attachment")));
  const begin = (...names) =>
    barrier(
      ...names.map((name) =>
        image(name, `UNDEFINED>${name === "g" ? "GENERAL" : "ATT"}`, "", "ALL/MEMORY_READ|MEMORY_WRITE"),
      ),
    );
  const LOCAL = byRegion(global("CAO/COLOR_WRITE", "FS/INPUT_READ"));
  const merged = (...middle) => frame(begin("g", "out"), run("a", "GENERAL"), ...middle, continued("b", "GENERAL", {}));

  it("order attachments by rasterization", () => {
    const graph = graphOf(
      { t: color() },
      draw("a", use("t", "color-attachment")),
      draw("b", use("t", "color-attachment")),
    );
    accepts(graph, frame(TO_ATTACHMENT, "a", continued("b")));
    rejects(graph, frame(TO_ATTACHMENT, "a", continued("b", "GENERAL")), "rendering-scope", "and GENERAL");
  });

  it("need a BY_REGION barrier before an input attachment", () => {
    accepts(deferred, merged(LOCAL), "tiler");
    rejects(deferred, merged(), "rendering-scope", "reads what the earlier draws", "tiler");
    rejects(deferred, merged(byRegion(global("CAO", "FS/INPUT_READ"))), "rendering-scope", "reads what", "tiler");
  });

  it("need both test stages before a depth input", () => {
    const graph = graphOf(
      resources,
      draw("a", use("d", "depth-stencil-attachment")),
      draw("b", use("d", "input-attachment")),
    );
    const plan = (src) =>
      frame(
        transition("d", "UNDEFINED>LOCAL", "", "EFT/DS_WRITE"),
        run("a", "LOCAL"),
        byRegion(global(src, "FS/INPUT_READ")),
        continued("b", "LOCAL"),
      );
    accepts(graph, plan("EFT|LFT/DS_WRITE"), "tiler");
    rejects(graph, plan("LFT/DS_WRITE"), "rendering-scope", "", "tiler");
  });

  it("need one before a draw over what was read", () => {
    const graph = graphOf(resources, ...deferred.passes, draw("c", use("g", "color-attachment")));
    const plan = (...middle) =>
      frame(
        begin("g", "out"),
        run("a", "GENERAL"),
        LOCAL,
        continued("b", "GENERAL", {}),
        ...middle,
        continued("c", "GENERAL"),
      );
    accepts(graph, plan(byRegion(global("FS", "CAO"))), "tiler");
    rejects(graph, plan(), "rendering-scope", "draws over", "tiler");
  });

  it("load every attachment as they begin", () => {
    const late = frame(begin("g"), run("a", "GENERAL"), LOCAL, continued("b", "GENERAL", {}));
    rejects(deferred, late, "layout-mismatch", '"out"', "tiler");
  });

  it.each([
    ["07891", global("CAO/COLOR_WRITE", "FS/INPUT_READ")],
    ["09556", byRegion(global("CAO/COLOR_WRITE", "VS"))],
    ["01181", byRegion(transition("g", "GENERAL>LOCAL", "CAO", "FS"))],
    ["01182", byRegion(barrier(bytes("b", "FS", "", between("graphics", "video-decode"))))],
    ["only memory barriers", byRegion(barrier(bytes("b", "FS", "FS")))],
    ["cannot stand inside", resetEvent("e", "FS")],
  ])("refuse a barrier inside: %s", (saying, inside) => {
    rejects(deferred, merged(inside, LOCAL), "rendering-scope", saying, "tiler");
  });

  it("allow no barrier without local read", () => {
    rejects(deferred, merged(LOCAL), "rendering-scope", "09553");
  });

  it.each([
    ["nothing in it can order", gbuffer, draw("b", use("g", "sampled"))],
    ["nothing in it can order", draw("a", use("b", "storage-write")), draw("b", use("b", "storage-read"))],
    ["graphics passes", gbuffer, dispatch("b")],
    ["32 × 32", gbuffer, draw("b", use("small", "color-attachment"))],
    ["06857", gbuffer, draw("b", use("ms", "color-attachment"))],
    ["06085", draw("a", use("d", "depth-stencil-attachment")), draw("b", use("e", "depth-stencil-attachment"))],
    ["clears it", gbuffer, draw("b", use("g", "color-attachment", { load: "clear" }))],
    [
      "after the resolve",
      draw("a", use("ms", "color-attachment"), use("out", "resolve-attachment")),
      draw("b", use("ms", "color-attachment")),
    ],
  ])("cannot be shared: %s", (saying, first, second) => {
    rejects(graphOf(resources, first, second), frame("a", continued("b")), "rendering-scope", saying, "tiler");
  });

  it("hold no more colour attachments than the device", () => {
    const graph = graphOf(resources, gbuffer, draw("b", use("out", "color-attachment")));
    rejects(graph, frame("a", continued("b")), "rendering-scope", "06106", deviceWith({}, { maxColorAttachments: 1 }));
  });

  it("do not span submissions", () => {
    rejects(deferred, fenced(on("graphics", "a"), on("graphics", continued("b"))), "rendering-scope", "No pass before");
  });

  it("keep their barriers to themselves", () => {
    const graph = graphOf(
      resources,
      draw("w", use("b", "storage-write", inFragment)),
      ...deferred.passes,
      draw("r", use("b", "storage-read", inFragment)),
    );
    const plan = frame(
      begin("g", "out"),
      "w",
      run("a", "GENERAL"),
      LOCAL,
      byRegion(global("FS/WRITE", "FS/READ")),
      continued("b", "GENERAL", {}),
      "r",
    );
    rejects(graph, plan, "read-after-write", '"w"', "tiler");
  });
});

describe("swapchains", () => {
  const graph = (more = {}) => graphOf({ s: swapchain(more) }, draw("a", use("s", "color-attachment")));
  const body = [
    transition("s", "UNDEFINED>ATT", "CAO", "CAO/COLOR_WRITE"),
    "a",
    transition("s", "ATT>PRESENT_SRC", "CAO/COLOR_WRITE", "CAO"),
  ];
  const [IN, OUT] = [acquire("s", "CAO"), present("s", "CAO")];
  const plan = (...parts) => looped(on("graphics", ...parts));

  it("are acquired and presented once", () => {
    rejects(graph(), plan(...body, OUT), "swapchain-acquire", "0 times");
    rejects(graph(), plan(IN, IN, ...body, OUT), "swapchain-acquire", "03873");
    rejects(graph(), plan(IN, ...body), "swapchain-present", "0 times");
  });

  it("are presented in PRESENT_SRC_KHR, by the family that owns them, with their contents", () => {
    rejects(graph(), plan(IN, ...body.slice(0, 2), OUT), "swapchain-present", "01430");
    rejects(graph({ presentQueue: "compute" }), plan(IN, ...body, OUT), "swapchain-present", "compute family");
    accepts(graph({ presentQueue: "compute", sharing: "concurrent" }), plan(IN, ...body, OUT));
    rejects(
      graph(),
      plan(IN, body[0], run("a", { storeOp: "DONT_CARE" }), body[2], OUT),
      "contents-lost",
      "presentation",
    );
  });

  it("may be new in any frame, and are left alone once presented", () => {
    rejects(
      graph(),
      plan(IN, transition("s", "PRESENT_SRC>ATT", "CAO", "CAO/COLOR_WRITE"), ...body.slice(1), OUT),
      "layout-mismatch",
    );
    rejects(
      graph(),
      looped(on("graphics", IN, ...body, OUT), on("graphics", body[0])),
      "swapchain-present",
      "after the signal",
    );
  });

  it("stay in SHARED_PRESENT_KHR when they are shared", () => {
    const setup = [on("graphics", IN, transition("s", "UNDEFINED>SHARED_PRESENT", "CAO", "CAO"))];
    const shared = graph({ sharedPresent: true });
    accepts(shared, { ...plan(FULL, "a", OUT), setup });
    rejects(shared, { ...plan(FULL, "a", present("s", "FS")), setup }, "swapchain-present", "nothing orders");
    rejects(shared, { ...plan(IN, FULL, "a", OUT), setup }, "swapchain-acquire", "must not");
    rejects(shared, { ...plan(FULL, run("a", "GENERAL"), OUT), setup }, "layout-not-allowed", "shared presentable");
  });
});
