import { describe, it } from "vitest";
import { buffer } from "../support/shorthand.ts";
import {
  accepts,
  between,
  byRegion,
  bytes,
  DRAW_THEN_SAMPLE,
  dependency,
  FULL,
  fenced,
  flagged,
  frame,
  global,
  memory,
  on,
  rejects,
  resetEvent,
  setEvent,
  TO_ATTACHMENT,
  TO_SAMPLED,
  WRITE_THEN_READ,
  waitEvent,
} from "./support.ts";

const shared = { ...WRITE_THEN_READ, resources: { b: buffer({ sharing: "concurrent" }) } };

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
