import { describe, expect, it } from "vitest";
import { buffer, graphOf } from "../support/shorthand.ts";
import {
  accepts,
  barrier,
  between,
  byRegion,
  bytes,
  color,
  copy,
  DRAW_THEN_SAMPLE,
  dependency,
  deviceWith,
  dispatch,
  draw,
  FULL,
  fenced,
  flagged,
  frame,
  global,
  host,
  looped,
  memory,
  on,
  persistent,
  rejects,
  resetEvent,
  run,
  setEvent,
  signal,
  TO_ATTACHMENT,
  TO_SAMPLED,
  transition,
  use,
  WRITE_THEN_READ,
  wait,
  waitEvent,
} from "./support.ts";

const shared = { ...WRITE_THEN_READ, resources: { b: buffer({ sharing: "concurrent" }) } };

describe("semaphores", () => {
  const across = (signalled, waited) => fenced(on("compute", "write", signalled), on("graphics", waited, "read"));

  it("make available and visible within their stages", () => {
    accepts(shared, across(signal("compute", 1, "CS"), wait("compute", 1, "CS")));
    rejects(shared, across(signal("compute", 1, "COPY"), wait("compute", 1)), "read-after-write", "nothing orders");
    rejects(shared, across(signal("compute", 1), wait("compute", 1, "FS")), "read-after-write", "nothing orders");
    rejects(
      shared,
      across(signal("compute", 1), wait("compute", 1, "DRAW_INDIRECT")),
      "read-after-write",
      "not made visible",
    );
    rejects(
      shared,
      across(signal("compute", 1, "BOTTOM_OF_PIPE"), wait("compute", 1)),
      "read-after-write",
      "not made available",
    );
  });

  it("cover earlier and later submissions, and earlier signals", () => {
    accepts(
      shared,
      fenced(
        on("compute", "write"),
        on("compute", signal("compute", 1)),
        on("graphics", wait("compute", 1)),
        on("graphics", "read"),
      ),
    );
    accepts(
      shared,
      fenced(
        on("compute", "write", signal("compute", 1)),
        on("compute", signal("compute", 2, "COPY")),
        on("graphics", wait("compute", 2), "read"),
      ),
    );
  });

  it("chain through a third queue only where the masks meet", () => {
    const relay = (stage) =>
      fenced(
        on("compute", "write", signal("compute", 1)),
        on("transfer", wait("compute", 1, "COPY"), signal("transfer", 1, stage)),
        on("graphics", wait("transfer", 1), "read"),
      );
    accepts(shared, relay("COPY"));
    rejects(shared, relay("CLEAR"), "read-after-write");
  });

  it("end a wait with the first value that is large enough", () => {
    const plan = (value) =>
      fenced(
        on("compute", signal("compute", 2)),
        on("compute", "write", signal("compute", 5)),
        on("graphics", wait("compute", value), "read"),
      );
    accepts(shared, plan(3));
    rejects(shared, plan(2), "read-after-write");
  });

  it("reach back only as far as they say", () => {
    const plan = (back) =>
      looped(
        on("compute", wait("graphics", 1, "CS", back), "write", signal("compute", 1)),
        on("graphics", wait("compute", 1), "read", signal("graphics", 1)),
      );
    accepts(shared, plan(-1));
    expect(rejects(shared, plan(-2), "write-after-read").fix).toContain('"frame": -1');
  });

  it("are needed between two queues of one family", () => {
    rejects(
      WRITE_THEN_READ,
      fenced(on("compute", "write", FULL), on("graphics", FULL, "read")),
      "read-after-write",
      "",
      "tiler",
    );
  });

  const alone = (...parts) => on("graphics", FULL, "write", FULL, "read", ...parts);

  it.each([
    ["a value that does not grow", [alone(signal("graphics", 2)), on("graphics", signal("graphics", 2))], "03882"],
    ["two values in one submission", [alone(signal("graphics", 1), signal("graphics", 2))], "no order"],
    ["another queue's timeline", [alone(signal("compute", 1))], "cannot signal"],
    ["a signal from the host", [alone(), on("host", signal("graphics", 1))], "cannot signal"],
    ["a wait for 0", [alone(wait("compute", 0))], "from 1"],
  ])("refuse %s", (_, submissions, saying) => {
    rejects(shared, looped(...submissions), "semaphore-invalid", saying);
  });

  it("find deadlocks, and tell them from a list in the wrong order", () => {
    rejects(shared, looped(alone(wait("compute", 1))), "deadlock", "nothing signals");
    rejects(shared, looped(alone(wait("graphics", 1), signal("graphics", 1))), "deadlock", "never ends");
    rejects(
      shared,
      looped(
        alone(wait("compute", 1), signal("graphics", 1)),
        on("compute", wait("graphics", 1), signal("compute", 1)),
      ),
      "deadlock",
    );
    rejects(shared, looped(on("host", wait("graphics", 1)), alone(signal("graphics", 1))), "deadlock");
    rejects(shared, looped(alone(wait("compute", 1)), on("compute", signal("compute", 1))), "wait-before-signal");
  });
});

describe("ownership", () => {
  const over = between("compute", "graphics");
  const RELEASE = barrier(bytes("b", "CS/WRITE", "", over));
  const ACQUIRE = barrier(bytes("b", "", "CS/READ", over));
  const moved = (release, acquired, signalled = "ALL", waited = "ALL") =>
    fenced(
      on("compute", "write", ...release, signal("compute", 1, signalled)),
      on("graphics", wait("compute", 1, waited), ...acquired, "read"),
    );

  it("moves with a release and an acquire", () => {
    accepts(WRITE_THEN_READ, moved([RELEASE], [ACQUIRE]));
    rejects(WRITE_THEN_READ, moved([], [ACQUIRE]), "transfer-unmatched", "no release");
    rejects(WRITE_THEN_READ, moved([RELEASE], []), "not-owned", "after a release");
    rejects(WRITE_THEN_READ, moved([RELEASE], [ACQUIRE, ACQUIRE]), "transfer-unmatched", "no release");
  });

  it("needs the write available to the release, and the acquire visible to the read", () => {
    rejects(
      WRITE_THEN_READ,
      moved([barrier(bytes("b", "CS", "", over))], [ACQUIRE]),
      "write-after-write",
      "not made available",
    );
    rejects(
      WRITE_THEN_READ,
      moved([RELEASE], [barrier(bytes("b", "", "CS", over))]),
      "read-after-write",
      "not made visible",
    );
  });

  it("wants the same range and families in both halves", () => {
    const halves = [0, 512].map((offset) => bytes("b", "", "CS/READ", { ...over, offset, size: 512 }));
    rejects(WRITE_THEN_READ, moved([RELEASE], [barrier(...halves)]), "transfer-unmatched", "another range");
    rejects(
      WRITE_THEN_READ,
      moved([barrier(bytes("b", "CS/WRITE", "", between("compute", "transfer")))], [ACQUIRE]),
      "transfer-unmatched",
      "other families",
    );
  });

  it("allows no use between the halves", () => {
    const graph = graphOf(
      { b: buffer() },
      WRITE_THEN_READ.passes[0],
      dispatch("late", use("b", "storage-write", { discard: true })),
      WRITE_THEN_READ.passes[1],
    );
    rejects(graph, moved([RELEASE, FULL, "late"], [ACQUIRE]), "transfer-unmatched", "10910");
  });

  it("ignores the inner masks, even stages that the queue lacks", () => {
    const noisy = [barrier(bytes("b", "CS/WRITE", "FS/INDEX_READ", over))];
    accepts(WRITE_THEN_READ, moved(noisy, [ACQUIRE]));
  });

  it("lets maintenance8's flag give the halves stages", () => {
    const staged = (entry) => flagged("QUEUE_FAMILY_OWNERSHIP_TRANSFER_USE_ALL_STAGES", barrier(entry));
    const [release, acquired] = [bytes("b", "CS/WRITE", "CS", over), bytes("b", "CS", "CS/READ", over)];
    accepts(WRITE_THEN_READ, moved([staged(release)], [staged(acquired)], "CS", "CS"), "rdna");
    rejects(
      WRITE_THEN_READ,
      moved([barrier(release)], [staged(acquired)], "CS", "CS"),
      "transfer-unordered",
      "",
      "rdna",
    );
    rejects(
      WRITE_THEN_READ,
      moved([staged(release)], [barrier(acquired)], "CS", "CS"),
      "transfer-unordered",
      "",
      "rdna",
    );
  });

  it("refuses a transfer on a third family, with HOST, or with a queue that is not there", () => {
    rejects(
      WRITE_THEN_READ,
      moved([barrier(bytes("b", "", "", between("transfer", "graphics")))], []),
      "transfer-invalid",
      "10387",
    );
    rejects(
      WRITE_THEN_READ,
      moved([barrier(bytes("b", "CS/WRITE", "HOST", over))], [ACQUIRE]),
      "transfer-invalid",
      "03851",
    );
    rejects(
      WRITE_THEN_READ,
      moved([barrier(bytes("b", "", "", between("compute", "transfer")))], []),
      "transfer-invalid",
      "09096",
      "tiler",
    );
  });

  it("takes a transfer within one family, or of a CONCURRENT resource, as a plain barrier", () => {
    accepts(WRITE_THEN_READ, moved([RELEASE], []), "tiler");
    accepts(shared, moved([RELEASE], []));
  });

  const picture = (as, more = {}) =>
    graphOf(
      { t: color() },
      dispatch("write", use("t", "storage-write")),
      (as === "color-attachment" ? draw : dispatch)("read", use("t", as, more)),
    );
  const BEGIN = transition("t", "UNDEFINED>GENERAL", "", "CS/WRITE");
  const pictured = (release, acquired) =>
    fenced(
      on("compute", BEGIN, "write", ...release, signal("compute", 1)),
      on("graphics", wait("compute", 1), ...acquired, "read"),
    );

  it("makes one transition of the two halves, which must agree", () => {
    const release = [transition("t", "GENERAL>SRO", "CS/WRITE", "", over)];
    accepts(picture("sampled"), pictured(release, [transition("t", "GENERAL>SRO", "", "CS/SAMPLED", over)]));
    rejects(
      picture("sampled"),
      pictured(release, [transition("t", "SRO>SRO", "", "CS/SAMPLED", over)]),
      "transfer-unmatched",
      "other layouts",
    );
  });

  it("is taken by a transition from UNDEFINED, and by nothing else of an image", () => {
    const graph = picture("storage-write", { discard: true });
    accepts(graph, pictured([], [transition("t", "UNDEFINED>GENERAL", "CS", "CS/WRITE")]));
    rejects(graph, pictured([], []), "not-owned");
  });

  it("is optional under maintenance9, but for attachments and where the families do not allow it", () => {
    accepts(picture("storage-read"), pictured([], []), "unified");
    rejects(picture("storage-read"), pictured([], []), "not-owned", "", deviceWith({ maintenance9: true }));
    rejects(
      picture("color-attachment"),
      pictured([], [transition("t", "GENERAL>ATT", "ALL", "CAO/COLOR_READ")]),
      "not-owned",
      "",
      "unified",
    );
  });

  it("holds CONCURRENT to its list and to the graph", () => {
    const plan = (b) => ({ ...moved([], []), resources: { b: { sharingMode: "CONCURRENT", ...b } } });
    accepts(WRITE_THEN_READ, plan({ queues: ["graphics", "compute"] }));
    rejects(WRITE_THEN_READ, plan({ queues: ["graphics", "transfer"] }), "sharing", "does not share");
    rejects(WRITE_THEN_READ, plan({ queues: ["graphics", "compute"] }), "sharing", "00914", "tiler");
    rejects({ ...shared, resources: { b: buffer({ sharing: "exclusive" }) } }, plan({}), "sharing", "exclusive");
  });

  it.each(["external", "foreign"])(
    "needs transfers with %s, even when CONCURRENT and under maintenance9",
    (outside) => {
      const graph = graphOf(
        { t: color({ lifetime: "imported", sharing: "concurrent", initial: { queue: outside } }) },
        dispatch("read", use("t", "storage-read")),
      );
      const take = (from) => transition("t", "GENERAL>GENERAL", "", "CS/READ", between(from, "graphics"));
      const give = transition("t", "GENERAL>GENERAL", "CS", "", between("graphics", outside));
      accepts(graph, frame(take(outside), "read", give), "unified");
      rejects(graph, frame("read", give), "not-owned", outside, "unified");
      rejects(graph, frame(take(outside), "read"), "final-not-met", outside, "unified");
      rejects(graph, frame(take(outside === "foreign" ? "external" : "foreign"), "read", give), "transfer-unmatched");
    },
  );
});

describe("the host", () => {
  const readback = graphOf(
    { b: buffer(persistent) },
    copy("copy", use("b", "copy-dst")),
    host("read", use("b", "host-read")),
  );
  const TO_HOST = global("COPY/TRANSFER_WRITE", "HOST/HOST_READ");
  const reading = (read, ...after) =>
    looped(on("graphics", "copy", ...after, signal("graphics", 1)), on("host", wait("graphics", 1), read));

  it("gets nothing from ALL_COMMANDS, or from a barrier after the signal", () => {
    rejects(readback, reading("read", FULL), "host-visibility");
    rejects(
      readback,
      looped(
        on("graphics", "copy", signal("graphics", 1)),
        on("graphics", TO_HOST),
        on("host", wait("graphics", 1), "read"),
      ),
      "host-visibility",
    );
    accepts(readback, reading("read", barrier(bytes("b", "COPY/TRANSFER_WRITE", "HOST/HOST_READ"))));
  });

  it("must wait for the barrier itself, which has no stage", () => {
    const plan = (dst) =>
      looped(
        on("graphics", "copy", global("COPY/TRANSFER_WRITE", dst), signal("graphics", 1, "COPY")),
        on("host", wait("graphics", 1), "read"),
      );
    rejects(readback, plan("HOST/HOST_READ"), "host-visibility");
    accepts(readback, plan("HOST|COPY/HOST_READ"));
  });

  it("must invalidate and flush", () => {
    rejects(readback, reading(run("read", { invalidate: false }), TO_HOST), "host-cache", "invalidate");
    const upload = graphOf({ b: buffer(persistent) }, host("fill", use("b", "host-write")));
    rejects(upload, looped(on("host", run("fill", { flush: false }))), "host-cache", "flush");
  });

  it("flushes no device write by submitting", () => {
    const plan = (stage) =>
      fenced(
        on("graphics", "write", signal("graphics", 1, stage)),
        on("host", wait("graphics", 1)),
        on("graphics", "read"),
      );
    accepts(WRITE_THEN_READ, plan("CS"));
    rejects(WRITE_THEN_READ, plan("BOTTOM_OF_PIPE"), "read-after-write", "not made available");
  });

  it("needs the barrier, and no wait, for a final host read", () => {
    const graph = graphOf(
      { b: buffer({ lifetime: "imported", final: { as: "host-read" } }) },
      copy("copy", use("b", "copy-dst")),
    );
    rejects(graph, frame("copy"), "host-visibility", '"final"');
    accepts(graph, looped(on("graphics", FULL, "copy", TO_HOST)));
  });
});

describe("events", () => {
  const RAW = memory("CS/WRITE", "CS/READ");
  const [SET, WAIT, RESET] = [setEvent("e", RAW), waitEvent("e"), resetEvent("e", "CS")];
  const split = (...middle) => frame("write", ...middle, "read");

  it("order what comes before the set against what comes after the wait, and nothing between", () => {
    accepts(WRITE_THEN_READ, split(SET, WAIT, RESET));
    rejects(WRITE_THEN_READ, frame(SET, "write", WAIT, "read", RESET), "read-after-write");
    rejects(WRITE_THEN_READ, frame("write", SET, "read", WAIT, RESET), "read-after-write");
  });

  it("put a transition between the set and the wait", () => {
    const set = setEvent("e", ...TO_SAMPLED.images);
    accepts(DRAW_THEN_SAMPLE, frame(TO_ATTACHMENT, "draw", set, WAIT, "sample", resetEvent("e", "FS")));
    rejects(
      DRAW_THEN_SAMPLE,
      frame(TO_ATTACHMENT, "draw", set, "sample", WAIT, resetEvent("e", "FS")),
      "read-after-write",
    );
  });

  it.each([
    ["a wait before the set", [WAIT, SET, RESET], "03841"],
    ["a second set", [SET, SET, WAIT, RESET], "while it is signalled"],
    ["no reset", [SET, WAIT], "never reset"],
    ["no wait", [FULL, SET], "nothing waits"],
    ["a reset before the wait", [SET, RESET, WAIT], "before anything waits"],
    ["a reset that does not follow the wait", [SET, WAIT, resetEvent("e", "COPY")], "03832"],
    ["a set that does not follow the reset", [RESET, SET, WAIT], "on its reset"],
  ])("refuse %s", (_, commands, saying) => {
    rejects(WRITE_THEN_READ, split(...commands), "event-order", saying);
  });

  it("may be reset first", () => {
    accepts(WRITE_THEN_READ, split(RESET, global("ALL", "CS"), SET, WAIT));
  });

  it("stay on one queue, which must have event commands", () => {
    rejects(
      shared,
      fenced(on("compute", "write", SET), on("graphics", WAIT, "read", RESET)),
      "event-order",
      "cannot cross queues",
    );
    rejects(shared, fenced(on("transfer", setEvent("e"), WAIT)), "event-invalid", "no event commands");
  });

  it.each([
    [
      "another dependency at the wait",
      [SET, waitEvent("e", dependency(memory("CS/WRITE", "CS/SHADER_READ")))],
      "10788",
    ],
    ["flags", [byRegion(SET), WAIT], "03825"],
    ["ASYMMETRIC_EVENT without maintenance9", [flagged("ASYMMETRIC_EVENT", SET), WAIT], "03825"],
    ["HOST", [setEvent("e", RAW, memory("CS", "HOST")), WAIT], "09392"],
    [
      "a transfer",
      [setEvent("e", bytes("b", "CS/WRITE", "", between("graphics", "compute"))), WAIT],
      "cannot transfer",
    ],
    ["a reset in HOST", [SET, WAIT, resetEvent("e", "HOST")], "03830"],
  ])("refuse %s", (_, commands, saying) => {
    rejects(WRITE_THEN_READ, split(...commands, RESET), "event-invalid", saying);
  });

  it("compare a repeated dependency by its meaning", () => {
    const [given, repeated] = [memory("CS|COPY/WRITE", "CS/READ"), memory("COPY|CS|NONE/WRITE", "CS/READ")];
    accepts(WRITE_THEN_READ, split(setEvent("e", given), waitEvent("e", dependency(repeated)), RESET));
  });

  it("may be asymmetric under maintenance9", () => {
    const lopsided = (part) => flagged("ASYMMETRIC_EVENT", part);
    const plan = (set) => split(set, waitEvent("e", lopsided(dependency(RAW))), RESET);
    const refuses = (set, vuid) => rejects(WRITE_THEN_READ, plan(set), "event-invalid", vuid, "unified");
    accepts(WRITE_THEN_READ, plan(lopsided(setEvent("e", memory("CS", "")))), "unified");
    refuses(lopsided(setEvent("e", bytes("b", "CS", ""))), "10785");
    refuses(lopsided(setEvent("e")), "10786");
    refuses(lopsided(SET), "10787");
    refuses(SET, "10789");
    refuses(lopsided(setEvent("e", memory("COPY", ""))), "10790");
  });
});
