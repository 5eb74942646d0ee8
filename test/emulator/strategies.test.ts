import { describe, expect, test } from "vitest";
import { PROFILES } from "../../src/device/profiles.ts";
import { runCosts } from "../../src/emulator/run-costs.ts";
import { runData } from "../../src/emulator/run-data.ts";
import { resolveGraph } from "../../src/graph/resolve.ts";
import { compile } from "../../src/passes/compile.ts";
import { STRATEGIES } from "../../src/passes/options.ts";
import { examples } from "../support/examples.ts";

describe.each(examples)("$name", ({ graph }) => {
  const resolved = resolveGraph(graph);

  test.each(PROFILES)("minimal is no slower than tracking on $name", (device) => {
    const [minimal, tracking] = (["minimal", "tracking"] as const).map(
      (strategy) => runCosts(resolved, compile(graph, { device, strategy }), device).time.frameMicroseconds,
    );
    expect(minimal).toBeGreaterThan(0);
    expect(minimal).toBeLessThanOrEqual(tracking);
  });

  test("minimal gives the reference data on every device, and the other strategies on two each", () => {
    for (const [seed, device] of PROFILES.entries()) {
      for (const strategy of ["minimal", STRATEGIES[1 + (seed % (STRATEGIES.length - 1))]]) {
        const { wrongReads, deadlocks } = runData(resolved, compile(graph, { device, strategy }), device, { seed });
        expect([...wrongReads, ...deadlocks], `${strategy} on ${device.name}`).toEqual([]);
      }
    }
  });
});
