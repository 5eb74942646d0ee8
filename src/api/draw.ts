import { resolveDevice } from "../device/resolve.ts";
import { emitDot } from "../emit/dot.ts";
import { emitHtml } from "../emit/html/page.ts";
import { emitMermaid } from "../emit/mermaid.ts";
import { emulatePlan } from "../emulator/emulate.ts";
import type { Report } from "../emulator/report.ts";
import { resolveGraph } from "../graph/resolve.ts";
import { InputError } from "../input/input-error.ts";
import { compileWithReasons } from "../passes/compile.ts";
import type { CompileOptions } from "../passes/options.ts";
import type { Planned } from "./planned.ts";

/** The formats that need the compiler's reasons, and not only its plan. */
export function draw(input: unknown, format: "dot" | "mermaid" | "html", options: CompileOptions): string {
  const { plan, reasons } = compileWithReasons(input, options);
  const [graph, device] = [resolveGraph(input), resolveDevice(options.device)];
  if (format === "html") return emitHtml(graph, plan, device, reasons, reportIfItFits({ graph, plan, device }));
  return (format === "dot" ? emitDot : emitMermaid)(graph, plan, device, reasons);
}

/** A graph that is too large to emulate still gets its page, without the timeline. */
function reportIfItFits({ graph, plan, device }: Planned): Report | undefined {
  try {
    return emulatePlan(graph, plan, device);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
