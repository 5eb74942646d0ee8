// Text for a terminal: safe names, colour, and aligned columns.

export { printable } from "../input/printable.ts";

const TONES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, magenta: 35, cyan: 36 } as const;
type Tone = keyof typeof TONES;
export type Paint = (tone: Tone, text: string) => string;

export const COLOURED: Paint = (tone, text) => text && `\u001b[${TONES[tone]}m${text}\u001b[0m`;
export const PLAIN: Paint = (_tone, text) => text;

// biome-ignore lint/suspicious/noControlCharactersInRegex: it finds our own colour codes
const COLOUR_CODE = /\u001b\[\d+m/g;
const NO_CELL = /[\p{Mn}\p{Me}\p{Cf}]/u;
const TWO_CELLS =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\u{20000}-\u{3fffd}\p{Emoji_Presentation}]/u;
/** ASCII and our own signs (µ × – → − and the rail), which is nearly every cell. */
const ONE_CELL_EACH = /^[ -~\u00b5\u00d7\u2013\u2192\u2212\u2500-\u25cf]*$/;

/** How many cells some text takes. */
export function widthOf(text: string): number {
  const visible = text.includes("\u001b") ? text.replace(COLOUR_CODE, "") : text;
  if (ONE_CELL_EACH.test(visible)) return visible.length;
  let width = 0;
  for (const char of visible) width += NO_CELL.test(char) ? 0 : TWO_CELLS.test(char) ? 2 : 1;
  return width;
}

/** A wider cell sticks out, so that one long name does not push every row aside. */
const WIDEST_ALIGNED = 48;

/** Lines of cells in columns. A row's last cell takes no part, and columns from `firstFigure` on align right. */
export function tabulate(rows: readonly (readonly string[])[], firstFigure = Infinity): string[] {
  const widths: number[] = [];
  const measured = rows.map((row) =>
    row.map((cell, column) => {
      const width = widthOf(cell);
      const counts = width <= WIDEST_ALIGNED && (column < row.length - 1 || column >= firstFigure);
      widths[column] = Math.max(widths[column] ?? 0, counts ? width : 0);
      return width;
    }),
  );
  return rows.map((row, index) => {
    const cells = row.map((cell, column) => {
      const padding = " ".repeat(Math.max(0, widths[column] - measured[index][column]));
      return column >= firstFigure ? padding + cell : cell + padding;
    });
    return cells
      .filter((cell) => cell !== "")
      .join("  ")
      .trimEnd();
  });
}
