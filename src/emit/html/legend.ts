import { LAYOUT_NAMES } from "../../vulkan/layouts.ts";
import { layoutColour } from "./layout-colours.ts";
import { html, type Markup } from "./markup.ts";
import type { Life } from "./resource-rows.ts";

const SYMBOLS = [
  ["step barrier", "barrier"],
  ["step barrier transitions", "with a transition"],
  ["step set-event", "event"],
  ["step signal", "signal"],
  ["step wait", "wait"],
  ["mark transfer", "ownership transfer"],
  ["mark write", "write"],
  ["mark read", "read"],
  ["swatch default", "default layout"],
] as const;

/** Names only the layouts that the frame has. */
export function legend(lives: readonly Life[]): Markup {
  const shown = new Set(
    lives.flatMap(({ tracks }) => tracks.flatMap(({ stays }) => stays.map(({ layout }) => layout))),
  );
  const layouts = [...LAYOUT_NAMES, undefined].filter((layout) => shown.has(layout));
  return html`<footer aria-label="Legend">
    <ul>${SYMBOLS.map(([symbol, meaning]) => html`<li><i class="${symbol}"></i>${meaning}</li>`)}</ul>
    <ul>${layouts.map((layout) => html`<li><i class="swatch" style="background:${layoutColour(layout)}"></i>${layout?.replace("_OPTIMAL", "") ?? "buffer"}</li>`)}</ul>
  </footer>`;
}
