// A user's program. It is type-checked against the installed package's declarations, and then run.
import assert from "node:assert/strict";
import fc from "fast-check";
import {
  type Advice,
  advise,
  type CheckResult,
  type Comparison,
  check,
  compare,
  compile,
  type DeviceFile,
  defineGraph,
  dependencyGraph,
  emit,
  emulate,
  explain,
  fix,
  InputError,
  type Plan,
  PlanCache,
  type Report,
  use,
} from "passgraph";
import schema from "passgraph/schemas/graph.schema.json" with { type: "json" };
import { arbitraryGraph } from "passgraph/testing";
import deferred from "./examples/deferred.json" with { type: "json" };

const device: DeviceFile = { extends: "rdna", features: { maintenance9: true } };
const plan: Plan = compile(deferred, { device, strategy: "minimal", alias: false });
const result: CheckResult = check(deferred, plan);
const report: Report = emulate(deferred, plan, { seed: 1, frames: 2 });
assert(result.ok && report.ok);

const built = defineGraph("built", (graph) => {
  const screen = graph.image("screen", { format: "B8G8R8A8_UNORM", size: [64, 64], lifetime: "swapchain" });
  graph.graphics("draw", [use.colorAttachment(screen, { load: "clear" })]);
  // @ts-expect-error An image holds no vertices.
  () => use.vertex(screen);
});
const wasteful: Plan = new PlanCache().compile(built, { strategy: "full" });
const advice: Advice[] = advise(built, wasteful);
const comparison: Comparison = compare(built, { devices: ["tiler"] });
assert(advice.length > 0 && check(built, fix(built, wasteful)).ok && comparison.rows.length === 5);
assert(emit(built, "c", { prefix: "mine" }).includes("mine_"));
assert(explain(built, "screen").includes("PRESENT_SRC_KHR"));
assert(dependencyGraph(built).hasNode("pass:draw"));
assert(schema.required.includes("passes"));

// @ts-expect-error There is no such strategy.
assert.throws(() => compile(built, { strategy: "best" }), InputError);

for (const graph of fc.sample(arbitraryGraph(), { seed: 1, numRuns: 3 })) assert(check(graph, compile(graph)).ok);

console.log("all is well");
