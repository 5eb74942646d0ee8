import { resolveDevice } from "../src/device/resolve.ts";
import { emulatePlan } from "../src/emulator/emulate.ts";
import { resolveGraph } from "../src/graph/resolve.ts";
import { compile } from "../src/passes/compile.ts";

export interface EmulatorFigures {
  readonly milliseconds: number;
  /** The most that this process has ever held, Node and the compiler included. Measure before anything larger runs. */
  readonly peakMegabytes: number;
  readonly ok: boolean;
}

/** One cold run, as `passgraph run` makes it: three frames of data, and the frames of the modelled clock. */
export function benchEmulator(graph: unknown, device = "generic"): EmulatorFigures {
  const plan = structuredClone(compile(graph, { device }));
  const start = performance.now();
  const { ok } = emulatePlan(resolveGraph(graph), plan, resolveDevice(device), { frames: 3 });
  return { milliseconds: performance.now() - start, peakMegabytes: process.resourceUsage().maxRSS / 1024, ok };
}
