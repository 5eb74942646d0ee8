// A row for each resource, which opens into its subresources.
import { groupBy } from "../../collections/multimap.ts";
import type { ResolvedResource } from "../../graph/model.ts";
import { partWords } from "../../plan/part-words.ts";
import type { Outline } from "../story/outline.ts";
import { copyWords, count, resourceWords } from "../story/words.ts";
import type { Columns } from "./columns.ts";
import { layoutColour } from "./layout-colours.ts";
import { across, type Content, html, type Markup, percent, row, section } from "./markup.ts";
import { resourceLink, stepLink } from "./notes.ts";
import { type Stay, type Touch, type Track, touchesOf, tracksOf } from "./tracks.ts";

/** A closed row shows its subresources as stripes, and has room for this many. */
const MOST_STRIPES = 8;
/** Each part repeats the marks of the whole, so thousands of them would swamp the page. */
const MOST_PARTS = 128;

/** A resource that the plan uses, and what happens to it. */
export interface Life {
  readonly resource: ResolvedResource;
  readonly touches: readonly Touch[];
  readonly tracks: readonly Track[];
  /** From its first touch to its last, as shares of the frame. */
  readonly left: number;
  readonly right: number;
}

/** Images, then buffers, then what is only read. Each by first use, so that the rows run down and across. */
export function livesOf(outline: Outline, columns: Columns): Life[] {
  const lives = outline.graph.resources.flatMap((resource): Life[] => {
    const touches = touchesOf(resource, outline);
    if (touches.length === 0) return [];
    const [left, right] = [columns.left(touches[0].step), columns.right(touches[touches.length - 1].step)];
    return [{ resource, touches, tracks: tracksOf(resource, touches, outline), left, right }];
  });
  const rank = ({ resource, touches }: Life): number =>
    touches.every(({ use }) => use && !use.usage.writes) ? 2 : resource.format ? 0 : 1;
  return lives.sort((a, b) => rank(a) - rank(b) || a.left - b.left);
}

export function resourceRows(lives: readonly Life[], columns: Columns): Markup {
  const caption = "images, then buffers, then what is only read";
  return section(
    "resources",
    "Resources",
    caption,
    lives.map((life) => resourceRow(life, columns)),
  );
}

function resourceRow({ resource, touches, tracks, left, right }: Life, columns: Columns): Markup {
  const opens = tracks.length > 1;
  const label = html`
    ${opens && html`<button aria-expanded="false" aria-label="Subresources of ${resource.name}"></button>`}
    <a href="${resourceLink(resource)}" title="${resource.name}: ${resourceWords(resource)}"
      tabindex="-1">${resource.name}</a>
    ${opens && html`<small>${count(tracks.length, "part")}</small>`}
    ${defaultSwatches(tracks)}`;
  const stripeCount = Math.min(tracks.length, MOST_STRIPES);
  const stripes = Array.from(
    { length: stripeCount },
    (_, index) => tracks[Math.floor((index * tracks.length) / stripeCount)],
  );
  const parts = tracks.slice(0, MOST_PARTS).map((track) => {
    const name = `${partWords(resource, track.range) || "all"}${copyWords(track.age)}`;
    return (
      opens &&
      row("part", [html`<span>${name}</span>`, defaultSwatches([track])], drawing([track], track.touches, columns))
    );
  });
  return html`<div class="resource${!resource.format && " buffer"}" data-left="${left.toFixed(6)}" data-right="${right.toFixed(6)}">
    ${row("whole", label, drawing(stripes, touches, columns))}${parts}
    ${tracks.length > MOST_PARTS && row("part", `and ${tracks.length - MOST_PARTS} more`, "")}
  </div>`;
}

function defaultSwatches(tracks: readonly Track[]): Content {
  return [...new Set(tracks.map(({ defaultLayout }) => defaultLayout))].map(
    (layout) =>
      layout &&
      html`<i class="swatch default" style="background:${layoutColour(layout)}" title="Default: ${layout}"></i>`,
  );
}

function drawing(tracks: readonly Track[], touches: readonly Touch[], columns: Columns): Markup {
  const stripes = tracks.map((track) => html`<div>${track.stays.map((stay) => bar(stay, track, columns))}</div>`);
  const marks = [...groupBy(touches, ({ step }) => step).values()].map((atStep) => mark(atStep, columns));
  return html`<div class="stripes">${stripes}</div>${marks}`;
}

function bar({ layout, from, to }: Stay, { defaultLayout }: Track, columns: Columns): Markup {
  const left = !from ? 0 : from.kind === "pass" ? columns.left(from) : columns.middle(from);
  const right = !to ? 1 : to.kind === "pass" ? columns.right(to) : columns.middle(to);
  const rests = layout !== undefined && layout === defaultLayout;
  return html`<i class="stay${rests && " default"}" title="${layout}${rests && " (default)"}"
    style="${across(left, right)};background:${layoutColour(layout)}"></i>`;
}

/** A transition needs no mark: the colour changes there. */
function mark(touches: readonly Touch[], columns: Columns): Content {
  const { step } = touches[0];
  if (step.kind !== "pass" && !touches.some(({ transfers }) => transfers)) return undefined;
  const usages = [...new Set(touches.flatMap(({ use }) => use?.usage ?? []))];
  const [kind, title] =
    step.kind === "pass"
      ? [
          usages.some(({ writes }) => writes) ? "write" : "read",
          `${step.pass.name}: ${usages.map(({ name }) => name).join(", ")}`,
        ]
      : ["transfer", "Ownership transfer"];
  return html`<a class="mark ${kind}" href="${stepLink(step)}" title="${title}" tabindex="-1"
    style="left:${percent(columns.middle(step))}"></a>`;
}
