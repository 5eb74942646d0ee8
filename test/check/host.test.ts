import { describe, it } from "vitest";
import { buffer, graphOf } from "../support/shorthand.ts";
import {
  accepts,
  barrier,
  bytes,
  copy,
  FULL,
  fenced,
  frame,
  global,
  host,
  looped,
  on,
  persistent,
  rejects,
  run,
  signal,
  use,
  WRITE_THEN_READ,
  wait,
} from "./support.ts";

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
