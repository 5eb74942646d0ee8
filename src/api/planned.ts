import { resolveDevice } from "../device/resolve.ts";
import type { Device } from "../device/types.ts";
import type { ResolvedGraph } from "../graph/model.ts";
import { resolveGraph } from "../graph/resolve.ts";
import { compile } from "../passes/compile.ts";
import type { CompileOptions } from "../passes/options.ts";
import type { Plan } from "../plan/types.ts";

/** What the judges and the emitters work on, all of it validated. */
export interface Planned {
  readonly graph: ResolvedGraph;
  readonly plan: Plan;
  readonly device: Device;
}

export function compilePlanned(graph: unknown, options: CompileOptions): Planned {
  return { plan: compile(graph, options), graph: resolveGraph(graph), device: resolveDevice(options.device) };
}
