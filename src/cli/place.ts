/** A spot in a file. Without `text` only the file is known. */
export interface Place {
  readonly file: string;
  readonly text?: string;
  readonly offset?: number;
  readonly length?: number;
}

/** Lines and columns count from 1, and columns count characters. */
export function positionOf(text: string, offset: number): { line: number; column: number; lineStart: number } {
  let line = 1;
  let lineStart = 0;
  for (const { index, 0: lineBreak } of text.slice(0, offset).matchAll(/\r\n?|\n/g)) {
    line++;
    lineStart = index + lineBreak.length;
  }
  const column = text.slice(lineStart, offset).replace(/[\udc00-\udfff]/g, "").length + 1;
  return { line, column, lineStart };
}
