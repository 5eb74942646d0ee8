import { describe, it } from "vitest";
import { buffer, graphOf } from "../support/shorthand.ts";
import {
  accepts,
  barrier,
  between,
  bytes,
  color,
  deviceWith,
  dispatch,
  draw,
  FULL,
  fenced,
  flagged,
  frame,
  on,
  rejects,
  signal,
  transition,
  use,
  WRITE_THEN_READ,
  wait,
} from "./support.ts";

const shared = { ...WRITE_THEN_READ, resources: { b: buffer({ sharing: "concurrent" }) } };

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
