import { COLOURED, type Paint, PLAIN, printable } from "../emit/terminal.ts";
import type { Io, Stream } from "./io.ts";
import type { Place } from "./place.ts";
import { diagnostic, type Severity } from "./text/diagnostic.ts";

const QUIET_MILLISECONDS = 500;
const CLEAR_LINE = "\r\u001b[K";
const LONGEST_PROGRESS = 70;

/** stdout carries only the result. */
export class Terminal {
  /** For results. */
  readonly paint: Paint;
  private readonly paintNotes: Paint;
  private readonly started = Date.now();
  private showsProgress = false;

  constructor(private readonly io: Io) {
    this.paint = this.isRich(io.stdout) && !io.env.NO_COLOR ? COLOURED : PLAIN;
    this.paintNotes = this.isRich(io.stderr) && !io.env.NO_COLOR ? COLOURED : PLAIN;
  }

  result(text: string): void {
    this.clearProgress();
    this.io.stdout.write(text);
  }

  say(severity: Severity, message: string, place?: Place): void {
    this.clearProgress();
    this.io.stderr.write(diagnostic(severity, message, place, this.paintNotes));
  }

  /** A status line on a terminal, once the run has taken a while or when the step is known to be long. */
  progress(step: string, isLong = false): void {
    if (!this.isRich(this.io.stderr) || (!isLong && Date.now() - this.started < QUIET_MILLISECONDS)) return;
    this.showsProgress = true;
    this.io.stderr.write(`${CLEAR_LINE}${printable(step).slice(0, LONGEST_PROGRESS)}…`);
  }

  clearProgress(): void {
    if (this.showsProgress) this.io.stderr.write(CLEAR_LINE);
    this.showsProgress = false;
  }

  private isRich(stream: Stream): boolean {
    return stream.isTTY === true && this.io.env.TERM !== "dumb";
  }
}
