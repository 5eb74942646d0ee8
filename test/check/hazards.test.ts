import { describe, expect, it } from "vitest";
import { buffer, graphOf } from "../support/shorthand.ts";
import {
  accepts,
  barrier,
  byRegion,
  bytes,
  copy,
  DRAW_THEN_SAMPLE,
  dispatch,
  draw,
  FULL,
  fenced,
  flagged,
  frame,
  global,
  image,
  inFragment,
  looped,
  memory,
  on,
  persistent,
  rejects,
  signal,
  TO_ATTACHMENT,
  TO_SAMPLED,
  transition,
  use,
  WRITE_THEN_READ,
  wait,
} from "./support.ts";

const around = (...middle) => frame("write", ...middle, "read");
const shaded = (writer, reader) =>
  graphOf(
    { b: buffer() },
    draw("write", use("b", "storage-write", { stages: writer })),
    draw("read", use("b", "storage-read", { stages: reader })),
  );
const readThenWrite = (stage) =>
  graphOf(
    { b: buffer(persistent) },
    draw("read", use("b", "storage-read", { stages: [stage] })),
    draw("write", use("b", "storage-write", inFragment)),
  );

describe("scopes and chains", () => {
  it("gets nothing from submission order", () => {
    rejects(
      WRITE_THEN_READ,
      fenced(on("graphics", "write"), on("graphics", "read")),
      "read-after-write",
      "nothing orders",
    );
  });

  it("extends execution scopes, each in its own direction", () => {
    accepts(readThenWrite("vertex"), frame("read", global("CAO", "VS"), "write"));
    rejects(readThenWrite("fragment"), frame("read", global("VS", "FS"), "write"), "write-after-read");
    rejects(readThenWrite("vertex"), frame("read", global("VS", "CAO"), "write"), "write-after-read");
  });

  it("never extends access scopes", () => {
    rejects(
      shaded(["vertex"], ["fragment"]),
      around(global("FS/WRITE", "FS/READ")),
      "read-after-write",
      "not made available",
    );
    rejects(
      shaded(["vertex"], ["fragment"]),
      around(global("VS/WRITE", "VS/READ")),
      "read-after-write",
      "not made visible",
    );
  });

  it("wants each stage of a use covered", () => {
    const graph = shaded(["vertex", "fragment"], ["vertex", "fragment"]);
    rejects(graph, around(global("FS/WRITE", "VS|FS/READ")), "read-after-write", "wrote it at VERTEX_SHADER");
    accepts(graph, around(global("VS|FS/WRITE", "VS|FS/READ")));
  });

  it("does not order compute against the graphics shaders", () => {
    rejects(readThenWrite("vertex"), frame("read", global("CS", "FS"), "write"), "write-after-read");
  });

  it("reads TOP_OF_PIPE and BOTTOM_OF_PIPE by their side, and gives them no accesses", () => {
    accepts(readThenWrite("vertex"), frame("read", global("BOTTOM_OF_PIPE", "TOP_OF_PIPE"), "write"));
    rejects(readThenWrite("vertex"), frame("read", global("TOP_OF_PIPE", "FS"), "write"), "write-after-read");
    rejects(readThenWrite("vertex"), frame("read", global("VS", "BOTTOM_OF_PIPE"), "write"), "write-after-read");
    rejects(
      WRITE_THEN_READ,
      around(global("BOTTOM_OF_PIPE/MEMORY_WRITE", "TOP_OF_PIPE/MEMORY_READ")),
      "read-after-write",
      "not made available",
    );
  });

  it("leaves uniform reads out of SHADER_READ", () => {
    const graph = graphOf(
      { b: buffer() },
      dispatch("write", use("b", "storage-write")),
      dispatch("read", use("b", "uniform")),
    );
    rejects(graph, around(global("CS/WRITE", "CS/SHADER_READ")), "read-after-write", "not made visible");
  });

  it("fills a buffer in CLEAR, not COPY", () => {
    const graph = graphOf(
      { b: buffer() },
      copy("write", use("b", "clear")),
      dispatch("read", use("b", "storage-read")),
    );
    rejects(graph, around(global("COPY/TRANSFER_WRITE", "CS/READ")), "read-after-write");
    accepts(graph, around(global("CLEAR/TRANSFER_WRITE", "CS/READ")));
  });

  it("chains through overlapping scopes, across resources, and not within a command", () => {
    const graph = { ...WRITE_THEN_READ, resources: { b: buffer(), other: buffer() } };
    const [flush, show] = [memory("CS/WRITE", "VS"), memory("FS", "CS/READ")];
    accepts(graph, around(barrier(flush), barrier(show)));
    accepts(graph, around(global("CS/WRITE", "COPY"), barrier(bytes("other", "COPY", "VS")), barrier(show)));
    rejects(graph, around(global("CS/WRITE", "CAO"), barrier(show)), "read-after-write");
    rejects(graph, around(barrier(show), barrier(flush)), "read-after-write");
    rejects(graph, around(barrier(flush, show)), "read-after-write");
  });

  it("limits a resource's barrier to its range", () => {
    const graph = { ...WRITE_THEN_READ, resources: { b: buffer(), other: buffer() } };
    rejects(graph, around(barrier(bytes("other", "CS/WRITE", "CS/READ"))), "read-after-write", "not made available");
    const problem = rejects(
      graph,
      around(barrier(bytes("b", "CS/WRITE", "CS/READ", { size: 1000 }))),
      "read-after-write",
    );
    expect(problem.range).toEqual({ offset: 1000, size: 24 });
  });

  it("lets resource and memory barriers share the work", () => {
    accepts(WRITE_THEN_READ, around(barrier(bytes("b", "CS/WRITE", "COPY")), global("COPY", "CS/READ")));
    accepts(WRITE_THEN_READ, around(global("CS/WRITE", "COPY"), barrier(bytes("b", "COPY", "CS/READ"))));
  });

  it("does not trust BY_REGION with a sampler", () => {
    rejects(DRAW_THEN_SAMPLE, frame(TO_ATTACHMENT, "draw", byRegion(TO_SAMPLED), "sample"), "by-region");
    rejects(readThenWrite("fragment"), frame("read", byRegion(global("FS", "FS")), "write"), "by-region");
    accepts(shaded(["vertex"], ["fragment"]), around(byRegion(global("VS|FS/WRITE", "FS/READ"))));
  });
});

describe("availability and visibility", () => {
  const twice = (...middle) =>
    graphOf(
      { b: buffer() },
      dispatch("write", use("b", "storage-write")),
      ...middle,
      dispatch("again", use("b", "storage-write")),
    );

  it("wants a write visible to the next write, unless a read lies between", () => {
    rejects(twice(), frame("write", global("CS", "CS"), "again"), "write-after-write", "not made available");
    rejects(twice(), frame("write", global("CS/WRITE", "CS"), "again"), "write-after-write", "not made visible");
    accepts(twice(), frame("write", global("CS/WRITE", "CS/WRITE"), "again"));
    accepts(
      twice(dispatch("read", use("b", "storage-read"))),
      frame("write", global("CS/WRITE", "CS/READ"), "read", global("CS", "CS"), "again"),
    );
  });

  it("keeps every reader's stage", () => {
    const graph = twice(draw("first", use("b", "vertex")), copy("second", use("b", "copy-src")));
    const plan = (src) => frame("write", FULL, "first", "second", global(src, "CS"), "again");
    expect(rejects(graph, plan("COPY"), "write-after-read").passes).toEqual(["first", "again"]);
    accepts(graph, plan("COPY|VERTEX_INPUT"));
  });

  it("forgets visibility at the next write", () => {
    const graph = graphOf({ b: buffer() }, ...twice().passes, dispatch("read", use("b", "storage-read")));
    rejects(graph, frame("write", FULL, "again", "read"), "read-after-write", '"again"');
  });

  it("asks only for order between coherent uses", () => {
    const graph = (first, second) =>
      graphOf(
        { b: buffer() },
        dispatch("write", use("b", "storage-write", { coherent: first })),
        dispatch("read", use("b", "storage-read", { coherent: second })),
      );
    accepts(graph(true, true), around(global("CS", "CS")));
    rejects(graph(true, true), around(), "read-after-write");
    rejects(graph(true, false), around(global("CS", "CS")), "read-after-write", "not made visible");
    accepts(graph(true, false), around(global("CS", "CS/READ")));
    rejects(graph(false, true), around(global("CS", "CS/READ")), "read-after-write", "not made available");
  });

  it("orders one frame against the next", () => {
    const plan = (...first) => looped(on("graphics", ...first, "write", global("CS/WRITE", "CS/READ"), "read"));
    rejects(WRITE_THEN_READ, plan(), "write-after-read", "previous frame");
    accepts(WRITE_THEN_READ, plan(global("CS", "CS")));
  });
});

describe("transitions", () => {
  const sampled = (...middle) => frame(TO_ATTACHMENT, "draw", ...middle, "sample");

  it("are available by themselves, and visible only by a mask", () => {
    const silent = transition("t", "ATT>RO", "CAO/COLOR_WRITE", "VS");
    rejects(DRAW_THEN_SAMPLE, sampled(silent), "read-after-write", "not made visible");
    accepts(DRAW_THEN_SAMPLE, sampled(silent, global("VS", "FS/SAMPLED")));
    rejects(DRAW_THEN_SAMPLE, sampled(silent, global("COPY", "FS/SAMPLED")), "read-after-write");
  });

  it("write, even from UNDEFINED", () => {
    rejects(
      DRAW_THEN_SAMPLE,
      looped(on("graphics", TO_ATTACHMENT, "draw", TO_SAMPLED, "sample")),
      "write-after-read",
      "previous frame",
    );
  });

  it("get no availability from another entry of their command", () => {
    rejects(
      DRAW_THEN_SAMPLE,
      sampled(barrier(memory("CAO/COLOR_WRITE", "CAO"), image("t", "ATT>RO", "CAO", "FS/SAMPLED"))),
      "write-after-write",
    );
  });

  it("cannot take two steps in one command", () => {
    const steps = [image("t", "ATT>GENERAL", "CAO/COLOR_WRITE", "FS"), image("t", "GENERAL>RO", "FS", "FS/SAMPLED")];
    rejects(DRAW_THEN_SAMPLE, sampled(barrier(...steps)), "overlapping-transitions");
    accepts(DRAW_THEN_SAMPLE, sampled(barrier(steps[0]), barrier(steps[1])));
  });

  it("keep their order on one queue, which orders nothing else", () => {
    const first = transition("t", "ATT>GENERAL", "CAO/COLOR_WRITE", "FS/SAMPLED");
    const second = (src) => transition("t", "GENERAL>RO", src, "FS/SAMPLED");
    accepts(DRAW_THEN_SAMPLE, sampled(global("CAO/COLOR_WRITE", "COPY"), first, second("COPY")));
    rejects(DRAW_THEN_SAMPLE, sampled(first, second("COPY")), "write-after-write", 'pass "draw"');
  });

  it("need the true old layout", () => {
    const problem = rejects(
      DRAW_THEN_SAMPLE,
      sampled(transition("t", "GENERAL>RO", "CAO/COLOR_WRITE", "FS/SAMPLED")),
      "layout-mismatch",
      "01197",
    );
    expect(problem.fix).toBe("Make its oldLayout ATTACHMENT_OPTIMAL.");
    rejects(DRAW_THEN_SAMPLE, sampled(FULL), "layout-mismatch", "09600");
  });

  it("lose the contents from UNDEFINED", () => {
    const problem = rejects(
      DRAW_THEN_SAMPLE,
      sampled(transition("t", "UNDEFINED>RO", "CAO/COLOR_WRITE", "FS/SAMPLED")),
      "contents-lost",
    );
    expect(problem.passes).toEqual(["draw", "sample"]);
  });

  it("are none when the layouts are equal, whatever those are", () => {
    accepts(
      DRAW_THEN_SAMPLE,
      sampled(
        transition("t", "UNDEFINED>UNDEFINED", "CAO/COLOR_WRITE", "CAO"),
        transition("t", "ATT>RO", "CAO", "FS/SAMPLED"),
      ),
    );
  });
});

describe("masks", () => {
  it.each([
    ["FS/COLOR_WRITE", "03911"],
    ["CLEAR/TRANSFER_READ", "03914"],
    ["ALL/HOST_READ", "03916"],
    ["/WRITE", "03907"],
    ["TOP_OF_PIPE/SHADER_READ", "07454"],
  ])("refuses %s", (dst, vuid) => {
    rejects(WRITE_THEN_READ, around(FULL, global("CS", dst)), "access-unsupported", `dstAccessMask-${vuid}`);
  });

  it.each([
    "ALL_GRAPHICS/INDEX_READ",
    "PRE_RASTERIZATION_SHADERS/UNIFORM_READ",
    "/MEMORY_READ",
    "MICROMAP_BUILD_EXT/MICROMAP_READ_EXT",
  ])("allows %s", (dst) => {
    accepts(WRITE_THEN_READ, around(FULL, global("CS", dst)));
  });

  it("refuses a stage that the queue lacks, in a barrier, a wait or a signal", () => {
    const plan = (...parts) =>
      fenced(on("graphics", signal("graphics", 1)), on("compute", "write", FULL, "read", ...parts));
    rejects(WRITE_THEN_READ, plan(global("FS", "CS")), "stage-unsupported", "09673");
    rejects(WRITE_THEN_READ, plan(wait("graphics", 1, "FS")), "stage-unsupported", "03870");
    rejects(WRITE_THEN_READ, plan(signal("compute", 1, "FS")), "stage-unsupported", "03869");
    accepts(WRITE_THEN_READ, plan(global("DRAW_INDIRECT|BLIT", "HOST")));
  });

  it.each(["VIEW_LOCAL", "ASYMMETRIC_EVENT", "QUEUE_FAMILY_OWNERSHIP_TRANSFER_USE_ALL_STAGES"])(
    "refuses the flag %s here",
    (flag) => {
      rejects(WRITE_THEN_READ, around(flagged(flag, FULL)), "dependency-flags", flag);
    },
  );
});
