import { describe, expect, it } from "vitest";
import { buffer, graphOf } from "../support/shorthand.ts";
import {
  accepts,
  barrier,
  between,
  bytes,
  color,
  copy,
  DRAW_THEN_SAMPLE,
  depth,
  dispatch,
  draw,
  FULL,
  fenced,
  frame,
  global,
  host,
  image,
  looped,
  memory,
  on,
  persistent,
  problemsOf,
  rejects,
  run,
  signal,
  TO_ATTACHMENT,
  TO_SAMPLED,
  transition,
  use,
  WRITE_THEN_READ,
  wait,
  when,
} from "./support.ts";

const texture = (more = {}) =>
  graphOf(
    { t: color({ ...persistent, ...more }) },
    copy("update", use("t", "copy-dst")),
    dispatch("sample", use("t", "sampled")),
  );
const INTO_DST = transition("t", "SRO>DST", "CS", "COPY/TRANSFER_WRITE");
const OUT_OF_DST = transition("t", "DST>SRO", "COPY/TRANSFER_WRITE", "CS/SAMPLED");
const STREAMING = looped(on("graphics", INTO_DST, "update", OUT_OF_DST, "sample"));

describe("defaults", () => {
  const declared = (layout, created = layout, queue = "graphics") => ({
    ...STREAMING,
    resources: { t: { defaults: [{ layout, queue }] } },
    setup: [on("graphics", transition("t", `UNDEFINED>${created}`, "", "ALL"))],
  });

  it("are where the frame leaves a resource, when the plan gives none", () => {
    accepts(texture(), STREAMING);
    rejects(
      texture(),
      looped(
        on("graphics", transition("t", "GENERAL>DST", "CS", "COPY/TRANSFER_WRITE"), "update", OUT_OF_DST, "sample"),
      ),
      "layout-mismatch",
    );
  });

  it("must be reached by setup and kept by the frame", () => {
    accepts(texture(), declared("SHADER_READ_ONLY_OPTIMAL"));
    rejects(
      texture(),
      declared("SHADER_READ_ONLY_OPTIMAL", "GENERAL"),
      "default-not-kept",
      "setup leaves it in GENERAL",
    );
    rejects(texture(), declared("SHADER_READ_ONLY_OPTIMAL", "SRO", "compute"), "default-not-kept", "compute family");
    const strays = {
      ...declared("SHADER_READ_ONLY_OPTIMAL"),
      submissions: [...STREAMING.submissions, on("graphics", INTO_DST)],
    };
    rejects(texture(), strays, "default-not-kept", "the frame leaves it in TRANSFER_DST_OPTIMAL");
  });

  it("are not kept by a release toward them", () => {
    const graph = graphOf({ b: buffer(persistent) }, dispatch("fill", use("b", "storage-write", { discard: true })));
    const away = fenced(on("compute", "fill", barrier(bytes("b", "CS/WRITE", "", between("compute", "graphics")))));
    rejects(graph, { ...away, resources: { b: { defaults: [{ queue: "graphics" }] } } }, "default-not-kept", "release");
  });

  it("must be the graph's pins", () => {
    accepts(texture({ defaultLayout: "READ_ONLY_OPTIMAL" }), STREAMING);
    rejects(texture({ defaultLayout: "GENERAL" }), STREAMING, "default-not-kept", "pins it to GENERAL");
  });

  it("do not spare a transient its first transition", () => {
    rejects(
      DRAW_THEN_SAMPLE,
      frame(transition("t", "RO>ATT", "FS", "CAO/COLOR_WRITE"), "draw", TO_SAMPLED, "sample"),
      "layout-mismatch",
      "it is in UNDEFINED",
    );
  });

  it("keep what a PREINITIALIZED image was given", () => {
    const graph = texture({ tiling: "linear", initialLayout: "PREINITIALIZED" });
    const plan = (from) => ({ ...STREAMING, setup: [on("graphics", transition("t", `${from}>SRO`, "", "ALL"))] });
    accepts(graph, plan("PREINITIALIZED"));
    rejects(graph, plan("UNDEFINED"), "contents-lost", "first frame");
  });
});

describe("contents", () => {
  const discarding = looped(
    on("graphics", transition("t", "UNDEFINED>DST", "CS", "COPY/TRANSFER_WRITE"), "update", OUT_OF_DST, "sample"),
  );

  it("are mended only by a write that discards", () => {
    rejects(texture(), discarding, "contents-lost", '"sample" needs');
    accepts(
      { ...texture(), passes: [copy("update", use("t", "copy-dst", { discard: true })), texture().passes[1]] },
      discarding,
    );
  });

  it("of a persistent resource are needed at the frame's end", () => {
    const graph = graphOf({ t: color(persistent) }, draw("a", use("t", "color-attachment", { load: "clear" })));
    rejects(graph, frame(run("a", { storeOp: "DONT_CARE" })), "contents-lost", "the next frame");
  });

  it("of a transient are gone at its start", () => {
    const graph = { ...WRITE_THEN_READ, passes: WRITE_THEN_READ.passes.toReversed() };
    rejects(graph, frame("read", FULL, "write"), "contents-undefined");
  });
});

describe("history", () => {
  const graph = graphOf(
    { h: buffer({ history: 2 }) },
    dispatch("write", use("h", "storage-write", { discard: true })),
    copy("read", use("h", "copy-src", { frame: -2 })),
  );

  it("follows each copy round", () => {
    const plan = (...entries) => looped(on("graphics", barrier(...entries), "write", "read"));
    const [visible, free] = [memory("CS/WRITE", "COPY/TRANSFER_READ"), memory("COPY", "CS")];
    accepts(graph, plan(visible, free));
    rejects(graph, plan(visible), "write-after-read", "previous frame");
    rejects(graph, plan(free), "read-after-write", "2 frames earlier");
    accepts(graph, plan({ ...visible, resource: "h", frame: -2 }, free));
    rejects(graph, plan({ ...visible, resource: "h" }, free), "read-after-write");
  });

  it("lets layouts rotate with the copies", () => {
    const images = graphOf(
      { h: color({ history: 1 }) },
      dispatch("blend", use("h", "sampled", { frame: -1 }), use("h", "storage-write", { discard: true })),
    );
    const swap = barrier(
      image("h", "GENERAL>SRO", "CS/WRITE", "CS/SAMPLED", { frame: -1 }),
      image("h", "SRO>GENERAL", "CS", "CS/WRITE"),
    );
    accepts(images, looped(on("graphics", swap, "blend")));
  });
});

describe("imports", () => {
  const imported = (sides) =>
    graphOf({ t: color({ lifetime: "imported", ...sides }) }, dispatch("sample", use("t", "sampled")));
  const graph = imported({ initial: { as: "color-attachment" }, final: { as: "copy-src" } });
  const plan = (src, dst) =>
    looped(
      on(
        "graphics",
        transition("t", "ATT>SRO", src, "CS/SAMPLED"),
        "sample",
        ...(dst ? [transition("t", "SRO>SRC", "CS", dst)] : []),
      ),
    );

  it("wait for the initial access and get ready for the final one", () => {
    accepts(graph, plan("CAO/COLOR_WRITE", "COPY/TRANSFER_READ"));
    rejects(graph, plan("CAO", "COPY/TRANSFER_READ"), "write-after-write", '"initial"');
    rejects(graph, plan("CAO/COLOR_WRITE", "COPY"), "read-after-write", '"final"');
    rejects(graph, plan("CAO/COLOR_WRITE", undefined), "final-not-met", "TRANSFER_SRC_OPTIMAL");
  });

  it("are handed over even if no pass uses them", () => {
    rejects({ ...graph, passes: [] }, looped(), "final-not-met");
  });

  it("have no contents when they arrive UNDEFINED", () => {
    const fresh = imported({ initial: { layout: "UNDEFINED" }, final: { as: "sampled" } });
    rejects(fresh, frame(transition("t", "UNDEFINED>SRO", "ALL", "ALL/SAMPLED"), "sample"), "contents-undefined");
  });
});

describe("passes", () => {
  const kept = graphOf({ b: buffer(persistent) }, ...WRITE_THEN_READ.passes);

  it("may be missing only if nothing needs them", () => {
    accepts(WRITE_THEN_READ, looped());
    accepts(WRITE_THEN_READ, frame("write"));
    expect(rejects(WRITE_THEN_READ, frame("read"), "pass-missing").passes).toEqual(["write", "read"]);
    rejects(kept, looped(), "pass-missing", "outlives the frame");
    rejects(graphOf({}, { ...dispatch("a"), keep: true }), looped(), "pass-missing", "keep");
    rejects(graphOf({ b: buffer(persistent) }, host("a", use("b", "host-read"))), looped(), "pass-missing", "host");
  });

  it("may be missing if a later pass surely replaces what they write", () => {
    const replace = dispatch("replace", use("b", "storage-write", { discard: true }));
    accepts({ ...kept, passes: [kept.passes[0], replace] }, frame("replace"));
    rejects({ ...kept, passes: [kept.passes[0], when("x", replace)] }, frame("replace"), "pass-missing");
  });

  it("run once, in the frame", () => {
    rejects(WRITE_THEN_READ, frame("write", FULL, "write"), "pass-repeated", "twice");
    rejects(WRITE_THEN_READ, { ...looped(), setup: [on("graphics", "write")] }, "pass-repeated", "setup");
  });

  it("keep their order where they conflict, and only there", () => {
    rejects(kept, frame("read", FULL, "write"), "pass-order");
    const apart = graphOf(
      { b: buffer() },
      ...[0, 512].map((offset) =>
        dispatch(`at ${offset}`, use("b", "storage-write", { bytes: { offset, size: 512 } })),
      ),
    );
    accepts(apart, frame("at 512", "at 0"));
  });

  it("follow `after`: by recording on one queue, and by a semaphore across two", () => {
    const graph = graphOf({}, dispatch("a"), { ...dispatch("b"), after: "a" });
    const across = (stage) =>
      looped(on("compute", "a", signal("compute", 1)), on("graphics", wait("compute", 1, stage), "b"));
    accepts(graph, frame("a", "b"));
    accepts(graph, frame("b"));
    rejects(graph, frame("b", "a"), "pass-order", "stands before");
    accepts(graph, across("CS"));
    rejects(graph, across("COPY"), "pass-order", "no semaphore");
  });

  it.each([
    ["compute work", "transfer", dispatch("a")],
    ["a blit", "compute", copy("a", use("t", "blit-dst"))],
    ["a depth or stencil transfer", "compute", copy("a", use("d", "copy-dst"))],
    ["an image clear", "transfer", copy("a", use("t", "clear"))],
    ["host pass", "graphics", host("a")],
    ["compute pass", "host", dispatch("a")],
  ])("need a queue that can do them: %s", (saying, queue, pass) => {
    rejects(graphOf({ t: color(), d: depth() }, pass), looped(on(queue, "a")), "wrong-queue", saying);
  });

  it("need a queue that the device has, and the host records nothing", () => {
    rejects(WRITE_THEN_READ, looped(on("compute", "write")), "wrong-queue", "has no compute queue", "single-queue");
    rejects(WRITE_THEN_READ, looped(on("host", FULL)), "wrong-queue", "cannot record");
  });
});

describe("flags", () => {
  const [write, read] = WRITE_THEN_READ.passes;
  const refill = copy("refill", use("b", "copy-dst"));
  const steps = [
    "write",
    global("CS/WRITE", "COPY/TRANSFER_WRITE"),
    "refill",
    global("COPY/TRANSFER_WRITE", "CAO"),
    barrier(bytes("b", "COPY/TRANSFER_WRITE", "CS")),
    global("CAO", "CS/READ"),
    "read",
  ];
  const narrow = [
    "write",
    global("CS/WRITE", "COPY/TRANSFER_WRITE"),
    "refill",
    global("COPY/TRANSFER_WRITE", "CS/READ"),
    "read",
  ];

  it("leave a chain whole when the pass in its middle is skipped", () => {
    accepts(graphOf({ b: buffer() }, write, when("x", refill), read), frame(...narrow));
    accepts(graphOf({ b: buffer() }, write, when("x", refill), read), frame(...steps));
  });

  const overwrite = dispatch("again", use("b", "storage-write"));
  const guarded = (first, middle, last, ...others) =>
    graphOf({ b: buffer(persistent) }, when(first, write), when(middle, read), when(last, overwrite), ...others);
  const leaning = frame("write", global("CS/WRITE", "CS/READ"), "read", global("CS", "CS"), "again");

  it("find a hazard that a skipped pass uncovers, and name the setting", () => {
    rejects(guarded("a", "b", "c"), leaning, "write-after-write", 'when "a" is on and "b" is off and "c" is on');
  });

  it("know that passes with one flag run together", () => {
    accepts(guarded("a", "a", "c"), leaning);
    accepts(guarded("a", "c", "c"), leaning);
  });

  it("change from frame to frame", () => {
    const graph = (flag) => graphOf({ b: buffer(persistent) }, when(flag, read), when(flag, write));
    const plan = looped(on("graphics", global("CS/WRITE", "CS/READ"), "read", global("CS", "CS"), "write"));
    accepts(graph("a"), plan);
    const pair = graphOf(
      { b: buffer(persistent) },
      when("a", write),
      when("a", refill),
      when("b", overwrite),
      when("b", { ...refill, name: "last" }),
    );
    const chain = (first) =>
      looped(
        on(
          "graphics",
          global("COPY/TRANSFER_WRITE", first),
          "write",
          global("CS/WRITE", "COPY/TRANSFER_WRITE"),
          "refill",
          global("COPY/TRANSFER_WRITE", "CS/WRITE"),
          "again",
          global("CS/WRITE", "COPY/TRANSFER_WRITE"),
          "last",
        ),
      );
    accepts(pair, chain("CS/WRITE"));
    rejects(pair, chain("CS"), "write-after-write", "previous frame");
  });

  it("are sampled above eight, every pair among them", () => {
    const idle = Array.from({ length: 30 }, (_, index) => when(`idle ${index}`, dispatch(`idle ${index}`)));
    rejects(guarded("a", "b", "c", ...idle), leaning, "write-after-write", '"b" is off');
    accepts(guarded("a", "a", "c", ...idle), leaning);
  });

  it("let a skipped pass mend no loss", () => {
    const graph = graphOf(
      { t: color(persistent) },
      when("x", draw("draw", use("t", "color-attachment", { load: "clear" }))),
    );
    rejects(graph, frame(TO_ATTACHMENT, "draw"), "contents-lost", 'when "x" is off');
  });
});

describe("problems", () => {
  it("come once for all frames, settings and ranges", () => {
    const layers = Array.from({ length: 4 }, (_, layer) =>
      when(`f${layer}`, dispatch(`read ${layer}`, use("t", "storage-read", { layer }))),
    );
    const graph = graphOf(
      { t: color({ ...persistent, layers: 4 }) },
      dispatch("write", use("t", "storage-write")),
      dispatch("all", use("t", "storage-read")),
      ...layers,
    );
    const problems = problemsOf(graph, frame("write", "all", FULL, ...layers.map(({ name }) => name)));
    expect(problems).toMatchObject([
      { passes: ["write", "all"], range: { layerCount: 4 }, path: ["submissions", 0, "commands", 1] },
    ]);
  });

  it("can stop at the first", () => {
    const plan = looped(on("graphics", "write", "read"));
    expect(problemsOf(WRITE_THEN_READ, plan).length).toBe(2);
    expect(problemsOf(WRITE_THEN_READ, plan, undefined, { stopAtFirst: true })).toEqual(
      problemsOf(WRITE_THEN_READ, plan).slice(0, 1),
    );
  });
});
