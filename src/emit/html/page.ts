import type { Device } from "../../device/types.ts";
import type { Report } from "../../emulator/report.ts";
import type { ResolvedGraph } from "../../graph/model.ts";
import type { Reasons } from "../../plan/reasons.ts";
import type { Plan } from "../../plan/types.ts";
import { findCriticalPath } from "../story/critical-path.ts";
import { findLinks } from "../story/links.ts";
import { type Outline, outlinePlan } from "../story/outline.ts";
import { buildPassGraph } from "../story/pass-graph.ts";
import { count } from "../story/words.ts";
import { Columns } from "./columns.ts";
import { lanes } from "./lanes.ts";
import { legend } from "./legend.ts";
import { html, Markup } from "./markup.ts";
import { memoryMap } from "./memory-map.ts";
import { notesScript, overview } from "./notes.ts";
import { livesOf, resourceRows } from "./resource-rows.ts";
import { pageScript } from "./script/script.ts";
import { CHART_STYLE } from "./style/chart.ts";
import { PAGE_STYLE } from "./style/page.ts";
import { timeline } from "./timeline.ts";

/** The page may load nothing at all. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

const KEYS = [
  ["← →", "steps"],
  ["↑ ↓", "resources"],
  ["o", "open"],
  ["+ − 0", "zoom"],
  ["/", "search"],
] as const;

/** One HTML file that shows a plan and explains it. With a report, it shows the emulator's timeline too. */
export function emitHtml(graph: ResolvedGraph, plan: Plan, device: Device, reasons: Reasons, report?: Report): string {
  const outline = outlinePlan(graph, plan, device, reasons);
  const links = findLinks(outline);
  const path = findCriticalPath(buildPassGraph(outline));
  const columns = new Columns(outline.steps);
  const lives = livesOf(outline, columns);
  const page = html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="${POLICY}">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>${graph.name} · passgraph</title>
        <style>${new Markup(PAGE_STYLE + CHART_STYLE)}</style>
      </head>
      <body>
        ${header(outline)}
        ${toolbar(report !== undefined)}
        <main>
          <div id="sheet" data-columns="${columns.total.toFixed(2)}">
            <div id="ordered">
              <div class="overlay"><i id="cursor" hidden></i></div>
              ${lanes(outline, links, columns)}
              ${resourceRows(lives, columns)}
              ${memoryMap(lives, outline)}
            </div>
            ${report && timeline(report, outline)}
          </div>
        </main>
        <aside>
          <div id="note" tabindex="0" aria-live="polite">${overview(outline, path)}</div>
          <ul class="keys">${KEYS.map(([keys, action]) => html`<li><kbd>${keys}</kbd>${action}</li>`)}</ul>
        </aside>
        ${legend(lives)}
        ${notesScript(outline, links, path)}
        ${pageScript()}
      </body>
    </html>`;
  return `${page.source}\n`;
}

function header({ graph, device, plan: { stats }, passSteps }: Outline): Markup {
  const figures = [
    count(passSteps.size, "pass", "passes"),
    `${stats.culledPasses} culled`,
    count(stats.barrierCommands, "barrier command"),
    count(stats.transitions, "transition"),
    count(stats.ownershipTransfers, "ownership transfer"),
    count(stats.semaphoreWaits, "semaphore wait"),
  ].map((figure) => figure.split(/(?<=\d) /));
  return html`<header>
    <h1><bdi>${graph.name}</bdi> <small title="${device.description}">on <bdi>${device.name}</bdi></small></h1>
    <ul>${figures.map(([value, name]) => html`<li><b>${value}</b> ${name}</li>`)}</ul>
  </header>`;
}

function toolbar(hasTimeline: boolean): Markup {
  return html`<nav>
    <input id="search" type="search" placeholder="Find a pass or resource" aria-label="Find a pass or resource">
    <output id="found"></output>
    <span class="group">
      <button data-section="resources">Resources</button>
      <button data-section="memory">Memory</button>
      ${hasTimeline && html`<button data-section="timeline">Timeline</button>`}
    </span>
    <label><input id="follow" type="checkbox">Only resources in view</label>
    <span class="group">
      <button id="zoom-out" aria-label="Zoom out">−</button>
      <button id="zoom-in" aria-label="Zoom in">+</button>
      <button id="zoom-fit">Fit</button>
    </span>
    <button id="theme" aria-label="Switch between light and dark">◐</button>
  </nav>`;
}
