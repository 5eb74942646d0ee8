import { resolveDevice } from "../device/resolve.ts";
import { emitDot } from "../emit/dot.ts";
import { emitHtml } from "../emit/html/page.ts";
import { emitMermaid } from "../emit/mermaid.ts";
import { emulatePlan } from "../emulator/emulate.ts";
import { resolveGraph } from "../graph/resolve.ts";
import { compileWithReasons } from "../passes/compile.ts";
import type { CompileOptions } from "../passes/options.ts";

/** The formats that need the compiler's reasons, and not only its plan. */
export function draw(input: unknown, format: "dot" | "mermaid" | "html", options: CompileOptions): string {
  const { plan, reasons } = compileWithReasons(input, options);
  const [graph, device] = [resolveGraph(input), resolveDevice(options.device)];
  if (format === "html") return emitHtml(graph, plan, device, reasons, emulatePlan(graph, plan, device));
  return (format === "dot" ? emitDot : emitMermaid)(graph, plan, device, reasons);
}
