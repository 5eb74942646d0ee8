import { describe, expect, it } from "vitest";
import { buffer } from "../support/shorthand.ts";
import { accepts, FULL, fenced, looped, on, rejects, signal, WRITE_THEN_READ, wait } from "./support.ts";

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
