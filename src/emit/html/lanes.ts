// The queues, with every command in the order of submission.
import { groupBy } from "../../collections/multimap.ts";
import { QUEUE_NAMES } from "../../device/types.ts";
import type { Link } from "../story/links.ts";
import { plainText } from "../story/note.ts";
import { isTransfer, isTransition, type Outline, type Step } from "../story/outline.ts";
import { stepName } from "../story/sync-note.ts";
import type { Columns } from "./columns.ts";
import { across, html, type Markup, percent, row } from "./markup.ts";
import { stepLink } from "./notes.ts";

/** The arrows' coordinates: this many units across, and one a lane. They are stretched to fit. */
const ARROW_SPACE = 100_000;

export function lanes({ steps, device, passSteps }: Outline, links: readonly Link[], columns: Columns): Markup {
  const stepsOfQueue = groupBy(steps, ({ queue }) => queue);
  const queues = [...QUEUE_NAMES, "host" as const].filter((queue) => stepsOfQueue.has(queue));
  const names = steps.map(
    (step) =>
      step.kind === "pass" &&
      html`<a href="${stepLink(step)}" tabindex="-1" style="left:${percent(columns.middle(step))}">${step.pass.name}</a>`,
  );
  const rows = queues.map((queue) => {
    const own = stepsOfQueue.get(queue) ?? [];
    const label = html`<b>${queue}</b>${queue !== "host" && html`<small>family ${device.queues[queue]?.family}</small>`}`;
    const submissions = [...groupBy(own, ({ submission }) => submission).values()].map(
      (held) =>
        html`<i class="submission" style="${across(columns.left(held[0]), columns.right(held[held.length - 1]))}"></i>`,
    );
    return row(`lane on-${queue}`, label, [submissions, own.map((step) => stepMark(step, columns))]);
  });
  const { inside, above } = roomForNames([...passSteps.keys()]);
  return html`<section id="lanes" aria-label="Queues" data-name-width="${inside}">
    <div aria-hidden="true" style="--names:${above}px">${row("names", "", names)}</div>
    <div class="queues">
      ${rows}
      <svg viewBox="0 0 ${ARROW_SPACE} ${queues.length}" preserveAspectRatio="none" aria-hidden="true">
        ${links.map((link) => arrow(link, queues, columns))}
      </svg>
    </div>
  </section>`;
}

/** In pixels: how wide a pass must be to hold its name on two lines, and how tall the names stand above the lanes. */
function roomForNames(names: readonly string[]): { inside: number; above: number } {
  const longest = (texts: readonly string[]): number => texts.reduce((most, { length }) => Math.max(most, length), 0);
  const line = Math.max(longest(names.flatMap((name) => name.split(/[ -]/))), longest(names) * 0.6);
  return {
    inside: Math.min(100, Math.round(line * 5.6 + 6)),
    above: Math.min(124, Math.round(longest(names) * 4.7 + 18)),
  };
}

function stepMark(step: Step, columns: Columns): Markup {
  const name = step.kind === "pass" ? step.pass.name : plainText(stepName(step));
  return html`<a class="step ${stepClasses(step)}" href="${stepLink(step)}" title="${name}" data-order="${step.index}"
    tabindex="${step.index === 0 ? 0 : -1}" style="${across(columns.left(step), columns.right(step))}">
    ${step.kind === "pass" && html`<span>${name}</span>`}
  </a>`;
}

function stepClasses(step: Step): string {
  const traits =
    step.kind === "pass"
      ? { optional: step.pass.flag >= 0, continues: step.command.continuesRendering }
      : "entries" in step && { transitions: step.entries.some(isTransition), transfers: step.entries.some(isTransfer) };
  return [step.kind, ...Object.entries(traits).flatMap(([trait, has]) => (has ? trait : []))].join(" ");
}

function arrow({ kind, from, to, crossesFrames }: Link, queues: readonly Step["queue"][], columns: Columns): Markup {
  const [x1, x2] = [from, to].map((step) => Math.round(columns.middle(step) * ARROW_SPACE));
  const [y1, y2] = [from, to].map((step) => queues.indexOf(step.queue) + 0.5);
  // The long stretch runs along the edge of a lane, where it covers no pass.
  const edge = y2 > y1 ? y1 + 0.5 : y1 - (y1 === y2 ? 0.44 : 0.5);
  const path = crossesFrames
    ? `M${x1} ${y1}V${y1 + 0.44}H${ARROW_SPACE}M0 ${y2 + 0.44}H${x2}V${y2}`
    : `M${x1} ${y1}V${edge + (kind === "ownership" ? 0.06 : 0)}H${x2}V${y2}`;
  return html`<path class="${kind}${crossesFrames && " crosses"}" d="${path}" data-ends="${stepLink(from)} ${stepLink(to)}"/>`;
}
