/// <reference lib="dom.iterable" />
// The page's script is written as objects of methods, and the page gets the methods' own source.
// So a method may use `this`, its parameters and the browser's globals, and nothing else: no import, no constant of
// its module, and no inner function with a name, around which a bundler would wrap a helper of its own.
import { html, Markup } from "../markup.ts";
import { keyboard } from "./keyboard.ts";
import { rows } from "./rows.ts";
import { selection } from "./selection.ts";
import { theme } from "./theme.ts";
import { zoom } from "./zoom.ts";

/** Each stands alone, and reaches the others only through the document. */
const BEHAVIOURS: readonly { start(): void }[] = [theme, zoom, rows, selection, keyboard];

export function pageScript(): Markup {
  const source = BEHAVIOURS.map((behaviour) => `({${Object.values(behaviour).join(",\n")}}).start();`).join("\n");
  return html`<script type="module">${new Markup(source)}</script>`;
}
