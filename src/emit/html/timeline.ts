// One frame on the emulator's modelled clock, with a row for each unit of each queue.
import { groupBy } from "../../collections/multimap.ts";
import type { Report, Span, Unit } from "../../emulator/report.ts";
import type { Outline, Step } from "../story/outline.ts";
import { timeWords } from "../story/words.ts";
import { across, html, type Markup, percent, row, section } from "./markup.ts";
import { stepLink } from "./notes.ts";

/** The first frame has nothing to wait for, so the second is the one like all the rest. */
const STEADY_FRAME = 1;
/** For one screen. A frame of many steps is many screens wide, and gets finer ticks between them. */
const [TICKS, STEPS_A_SCREEN] = [12, 120];
const UNITS: readonly Unit[] = ["geometry", "pixel", "compute", "copy", "video", "host", "sync"];

export function timeline({ timeline: tracks, time }: Report, { steps }: Outline): Markup {
  const all = tracks.flatMap(({ spans }) => spans);
  const frame = all.some((span) => span.frame === STEADY_FRAME) ? STEADY_FRAME : 0;
  // A wait can begin long before the frame's work does.
  const own = all.filter((span) => span.frame === frame && span.kind !== "semaphore");
  const start = own.reduce((first, span) => Math.min(first, span.start), Infinity);
  const end = own.reduce((last, span) => Math.max(last, span.end), start);
  const share = (microseconds: number): number => Math.min(1, Math.max(0, (microseconds - start) / (end - start)));

  const stepsOfSubmission = groupBy(steps, ({ submission }) => submission);
  const drawn = (span: Span): Markup => {
    const step = stepOf(span, stepsOfSubmission.get(span.submission) ?? []);
    const other = span.frame !== frame;
    const title = `${span.name}: ${span.kind}, ${timeWords(span.end - span.start)} in the model${other ? ", in another frame" : ""}`;
    return html`<a class="run ${span.kind}${other && " other"}" href="${step ? stepLink(step) : "#"}" title="${title}"
      tabindex="-1" style="${across(share(span.start), share(span.end))}">
      ${span.kind === "pass" && html`<span>${span.name}</span>`}
    </a>`;
  };
  const rows = tracks.flatMap(({ queue, spans }) => {
    const spansOfUnit = groupBy(
      spans.filter((span) => span.end > start && span.start < end),
      ({ unit }) => unit,
    );
    return UNITS.filter((unit) => spansOfUnit.has(unit)).map((unit) =>
      row(`unit on-${queue}`, html`<b>${queue}</b><small>${unit}</small>`, spansOfUnit.get(unit)?.map(drawn)),
    );
  });
  const caption = `${timeWords(time.frameMicroseconds)} a frame, with no pass running for ${timeWords(time.stallMicroseconds)}. ${time.note} Other frames are faded.`;
  const body = end > start && [ruler(end - start, Math.ceil(steps.length / STEPS_A_SCREEN)), rows];
  return section("timeline", "Modelled timeline", caption, body);
}

function stepOf({ command, name }: Span, submission: readonly Step[]): Step | undefined {
  if (command === undefined) return submission.find((step) => "operation" in step && step.operation.semaphore === name);
  return submission[submission.findIndex(({ kind }) => kind !== "wait") + command];
}

/** Ticks at round times. */
function ruler(microseconds: number, screens: number): Markup {
  const rough = microseconds / (TICKS * screens);
  const power = 10 ** Math.floor(Math.log10(rough));
  const gap = power * ([1, 2, 5].find((multiple) => multiple * power >= rough) ?? 10);
  const ticks = Array.from({ length: Math.ceil(microseconds / gap) }, (_, index) => index * gap);
  return row(
    "ruler",
    "",
    ticks.map(
      (at, index) =>
        html`<small class="${index % screens > 0 && "fine"}" style="left:${percent(at / microseconds)}">${timeWords(at)}</small>`,
    ),
  );
}
