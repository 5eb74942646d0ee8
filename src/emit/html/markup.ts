import { printable } from "../terminal.ts";

/** HTML that is ready to be written. Plain strings are text, and are escaped wherever they go. */
export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

const unindented = new WeakMap<TemplateStringsArray, readonly string[]>();

/** Attribute values go between double quotes. A line break in the template, and its indentation, is only layout. */
export function html(template: TemplateStringsArray, ...values: Content[]): Markup {
  const parts = unindented.get(template) ?? template.map(unindent);
  unindented.set(template, parts);
  return new Markup(parts.reduce((source, part, index) => source + part + render(values[index]), ""));
}

function unindent(part: string): string {
  return part.replace(/^\n\s*(?=<|$)|(?<=>)\n\s*/g, "").replace(/\n\s*/g, " ");
}

function render(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (typeof content === "object") return content.map(render).join("");
  if (content === false || content === undefined) return "";
  return printable(String(content)).replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);
}

export function percent(share: number): string {
  return `${Number((share * 100).toFixed(4))}%`;
}

/** The style of something that spans these shares of its track's width. */
export function across(left: number, right: number): string {
  return `left:${percent(left)};width:${percent(right - left)}`;
}

/** A label that stays in view, and beside it a track that zooms. */
export function row(kind: string, label: Content, track: Content): Markup {
  return html`<div class="row ${kind}"><div class="label">${label}</div><div class="track">${track}</div></div>`;
}

export function section(id: string, title: string, caption: Content, body: Content): Markup {
  return html`<details class="section" id="${id}" open>
    <summary><span><h2>${title}</h2><small>${caption}</small></span></summary>
    ${body}
  </details>`;
}
