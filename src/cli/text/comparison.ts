import type { Comparison, ComparisonRow } from "../../api/comparison.ts";
import { sizeWords, timeWords } from "../../emit/story/words.ts";
import { type Paint, printable, tabulate } from "../../emit/terminal.ts";

const COLUMNS: readonly [heading: string, cell: (row: ComparisonRow) => string | number][] = [
  ["commands", ({ stats }) => stats.barrierCommands],
  ["barriers", ({ stats }) => stats.barriers],
  ["transitions", ({ stats }) => stats.transitions],
  ["transfers", ({ stats }) => stats.ownershipTransfers],
  ["waits", ({ stats }) => stats.semaphoreWaits],
  ["decompressions", ({ counts }) => counts.decompressions],
  ["traffic", ({ counts }) => sizeWords(counts.bytesMoved)],
  ["memory", ({ peakBytes }) => sizeWords(peakBytes)],
  ["time", ({ frameMicroseconds }) => timeWords(frameMicroseconds)],
];

/** One table, with a block of strategies for each device. The fastest of a block stands out. */
export function comparisonText({ rows, refusals, note }: Comparison, paint: Paint): string {
  const table = rows.flatMap((row, index) => {
    const rivals = rows.filter(({ device }) => device === row.device);
    const isFastest = rivals.every(({ frameMicroseconds }) => row.frameMicroseconds <= frameMicroseconds);
    const cells = COLUMNS.map(([, cell]) => String(cell(row)));
    const strategy = row.ok ? row.strategy : paint("red", `${row.strategy} (faulty)`);
    const opens = row.device !== rows[index - 1]?.device;
    const line = [opens ? printable(row.device) : "", strategy, ...cells];
    return [...(opens && index > 0 ? [[]] : []), isFastest ? line.map((cell) => paint("green", cell)) : line];
  });
  const headings = ["device", "strategy", ...COLUMNS.map(([heading]) => heading)].map((text) => paint("bold", text));
  return [
    ...tabulate([headings, ...table], 2),
    "",
    ...refusals.map(({ device, strategy, message }) => printable(`Not ${strategy} on ${device}: ${message}`)),
    paint("dim", `The figures are for one frame. ${note}`),
    "",
  ].join("\n");
}
