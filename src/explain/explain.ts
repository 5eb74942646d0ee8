import { findCriticalPath } from "../emit/story/critical-path.ts";
import { type Line, type Note, plainText, type Sentence } from "../emit/story/note.ts";
import { buildPassGraph } from "../emit/story/pass-graph.ts";
import { passNote } from "../emit/story/pass-note.ts";
import { resourceNote } from "../emit/story/resource-note.ts";
import { InputError, quote } from "../input/input-error.ts";
import { suggest } from "../input/suggest.ts";
import type { CompileOptions } from "../passes/options.ts";
import { compileOutline } from "./outline.ts";

/** Says why the plan treats a pass or a resource as it does. A name that is both gets both answers. */
export function explain(graph: unknown, name: string, options?: CompileOptions): string {
  const outline = compileOutline(graph, options);
  const { passesByName, resourcesByName } = outline.graph;
  const [pass, resource] = [passesByName.get(name), resourcesByName.get(name)];
  if (!pass && !resource) {
    const hint = suggest(name, new Set([...passesByName.keys(), ...resourcesByName.keys()]));
    throw new InputError("options", ["name"], `there is no pass or resource ${quote(name)}.${hint}`);
  }
  const notes: Note[] = [];
  if (pass) notes.push(passNote(pass, outline, findCriticalPath(buildPassGraph(outline))));
  if (resource) notes.push(resourceNote(resource, outline));
  return notes.map(noteText).join("\n");
}

function noteText({ title, summary, sections }: Note): string {
  const body = sections.flatMap(({ heading, lines }) => (lines.length > 0 ? ["", heading, ...indented(lines)] : []));
  return `${[sentenceText(title), sentenceText(summary), ...body].join("\n")}\n`;
}

function indented(lines: readonly Line[] = []): string[] {
  return lines.flatMap(({ text, details }) => [sentenceText(text), ...indented(details)]).map((line) => `  ${line}`);
}

function sentenceText(sentence: Sentence): string {
  return plainText(sentence, quote);
}
