import { emitC } from "../emit/c/header.ts";
import { emitJson } from "../emit/json.ts";
import { emitText } from "../emit/text.ts";
import { draw } from "./draw.ts";
import { type OutputFormat, readFormat } from "./formats.ts";
import { asObject, type CompileOptions, type GraphInput, readCompileOptions } from "./options.ts";
import { compilePlanned } from "./planned.ts";

export interface EmitOptions extends CompileOptions {
  /** What the C header's identifiers start with. Default: from the graph's name. */
  readonly prefix?: string;
}

/** Compiles a graph, and gives its plan as the text of a file. */
export function emit(graph: GraphInput, format: OutputFormat, options: EmitOptions = {}): string {
  const { prefix, ...rest } = asObject(options);
  const compileOptions = readCompileOptions(rest);
  const known = readFormat(format);
  if (known !== "text" && known !== "json" && known !== "c") return draw(graph, known, compileOptions);
  const { graph: resolved, plan, device } = compilePlanned(graph, compileOptions);
  if (known === "c") return emitC(resolved, plan, device, { prefix });
  return known === "json" ? emitJson(plan) : emitText(resolved, plan);
}
