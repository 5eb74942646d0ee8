// The emulator's report, for a terminal.
import { count, sizeWords, timeWords } from "../../emit/story/words.ts";
import { type Paint, printable, tabulate } from "../../emit/terminal.ts";
import type { Counts, Report } from "../../emulator/report.ts";

const MOST_LISTED = 20;

const COUNT_LABELS: Readonly<Record<keyof Counts, string>> = {
  flushes: "cache flushes",
  invalidations: "cache invalidations",
  l2Flushes: "L2 flushes",
  fastClears: "fast clears",
  fastClearEliminations: "fast-clear eliminations",
  decompressions: "decompressions",
  resummarizations: "resummarizations",
  tileLoadBytes: "tile loads",
  tileStoreBytes: "tile stores",
  bytesMoved: "memory traffic",
};

export function reportText(name: string, report: Report, paint: Paint): string {
  const { device, frames, seed, deadlocks } = report;
  const title = `${paint("bold", printable(name))}: ${count(frames, "frame")} on ${printable(device)}, seed ${seed}`;
  const parts = [[title], verdict(report, paint), ...(deadlocks.length > 0 ? [] : [figures(report, paint)])];
  return `${parts.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

function verdict({ ok, wrongReads, deadlocks }: Report, paint: Paint): string[] {
  if (ok) return [paint("green", "Every read saw the right data.")];
  const first = wrongReads.filter(({ cause }) => cause !== "inherited");
  const inherited = wrongReads.length - first.length;
  const faults = [
    ...deadlocks.map(({ message }) => `${paint("red", "deadlock")}: ${printable(message)}`),
    ...first.map(({ cause, message }) => `${paint("red", `wrong read [${cause}]`)}: ${printable(message)}`),
  ];
  return [
    ...faults.slice(0, MOST_LISTED),
    ...(faults.length > MOST_LISTED ? [`And ${faults.length - MOST_LISTED} more, which --json lists.`] : []),
    ...(inherited > 0 ? [`${count(inherited, "later read")} inherited the wrong data.`] : []),
  ];
}

function figures({ time, counts, memory }: Report, paint: Paint): string[] {
  const counted = (Object.keys(COUNT_LABELS) as (keyof Counts)[])
    .filter((key) => counts[key] > 0 || !key.startsWith("tile"))
    .map((key) => [COUNT_LABELS[key], /bytes/i.test(key) ? sizeWords(counts[key]) : String(counts[key])]);
  const rows = [
    ["modelled time", timeWords(time.frameMicroseconds)],
    ["  stalled", timeWords(time.stallMicroseconds)],
    ...Object.entries(time.busyMicroseconds).map(([queue, busy]) => [`  ${queue} busy`, timeWords(busy)]),
    ...counted,
    ["peak memory", sizeWords(memory.peakBytes)],
  ];
  return [paint("bold", "Each frame"), ...tabulate(rows, 1).map((line) => `  ${line}`), "", paint("dim", time.note)];
}
