// The side panel's contents. Whatever can be selected is a link to "#ID", and its note is filed under that ID.

import { strFromU8, strToU8, zlibSync } from "fflate";
import { append } from "../../collections/multimap.ts";
import type { ResolvedPass, ResolvedResource } from "../../graph/model.ts";
import { type CriticalPath, criticalPathSection } from "../story/critical-path.ts";
import type { Link } from "../story/links.ts";
import { type Line, line, type Note, type Phrase, plainText, say } from "../story/note.ts";
import type { Outline, Step } from "../story/outline.ts";
import { passNote } from "../story/pass-note.ts";
import { resourceNote } from "../story/resource-note.ts";
import { syncNote } from "../story/sync-note.ts";
import { html, type Markup } from "./markup.ts";

function passLink({ index }: ResolvedPass): string {
  return `#pass-${index}`;
}

export function resourceLink({ index }: ResolvedResource): string {
  return `#resource-${index}`;
}

export function stepLink(step: Step): string {
  return step.kind === "pass" ? passLink(step.pass) : `#step-${step.index}`;
}

/** As deflated JSON: a barrier is told again under each of its passes and resources, so it shrinks some twentyfold. */
export function notesScript(outline: Outline, links: readonly Link[], path: CriticalPath): Markup {
  const { graph, steps } = outline;
  const linksOfStep = new Map<Step, Link[]>();
  for (const link of links) for (const end of [link.from, link.to]) append(linksOfStep, end, link);

  const notes: Record<string, string> = {};
  const file = (link: string, note: Note): void => {
    notes[link] = noteMarkup(note, outline).source;
  };
  for (const pass of graph.passes) file(passLink(pass), passNote(pass, outline, path));
  for (const resource of graph.resources) file(resourceLink(resource), resourceNote(resource, outline));
  for (const step of steps) {
    if (step.kind !== "pass") file(stepLink(step), syncNote(step, linksOfStep.get(step) ?? [], outline));
  }
  const deflated = strFromU8(zlibSync(strToU8(JSON.stringify(notes)), { level: 3 }), true);
  return html`<script type="text/plain" id="notes">${btoa(deflated)}</script>`;
}

/** What the panel shows while nothing is selected. */
export function overview(outline: Outline, path: CriticalPath): Markup {
  const { graph, plan, passSteps } = outline;
  const culled = graph.passes.filter(({ name }) => !passSteps.has(name));
  const note: Note = {
    title: say`This frame`,
    summary: say`Select a barrier or a wait to see which hazard it prevents, or a pass or a resource to see what it needs.`,
    sections: [
      { heading: "Warnings", lines: (plan.warnings ?? []).map(({ message }) => line`${message}`) },
      { heading: "Culled passes", lines: culled.map(({ name }) => line`${{ pass: name }}`) },
      criticalPathSection(path),
    ],
  };
  return noteMarkup(note, outline);
}

function noteMarkup({ title, summary, sections }: Note, { graph }: Outline): Markup {
  const phrase = (part: Phrase): Markup | string => {
    if (typeof part === "string") return part;
    if ("code" in part) return html`<code>${part.code}</code>`;
    if ("term" in part) return html`<b>${part.term}</b>`;
    if ("name" in part) return html`<bdi>${part.name}</bdi>`;
    if ("step" in part) return html`<a href="${stepLink(part.step)}">${part.label}</a>`;
    const link =
      "pass" in part
        ? passLink(graph.passesByName.get(part.pass) as ResolvedPass)
        : resourceLink(graph.resourcesByName.get(part.resource) as ResolvedResource);
    return html`<a href="${link}">${plainText([part])}</a>`;
  };
  const list = (lines: readonly Line[] = []): Markup | false =>
    lines.length > 0 &&
    html`<ul>${lines.map(({ text, details }) => html`<li>${text.map(phrase)}${list(details)}</li>`)}</ul>`;
  const body = sections.map(({ heading, lines }) => lines.length > 0 && html`<h3>${heading}</h3>${list(lines)}`);
  return html`<h2>${title.map(phrase)}</h2><p>${summary.map(phrase)}</p>${body}`;
}
