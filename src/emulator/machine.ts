// Passes reading and writing through the caches, with each read held against the reference run.
import { quote } from "../input/input-error.ts";
import { before, type Data, type Loss, overwritten, type Stroke } from "./data.ts";
import { decode, encode, type View } from "./encoding.ts";
import { Findings } from "./findings.ts";
import type { Cache, Change, Memory } from "./memory.ts";
import type { Painter } from "./painter.ts";
import type { Cell } from "./storage.ts";
import { type Frame, Intake, subjectOf, type Touch, type Work } from "./work.ts";

/** How an access gets to a cell. */
export interface Port {
  /** Undefined where it goes round the private caches. */
  readonly cache: Cache | undefined;
  readonly behindL2: boolean;
  /** Undefined where it takes the data as it is, however it is encoded. */
  readonly view: View | undefined;
}

/** Data on its way into a pass. */
export interface Sight {
  readonly data: Data;
  /** Set when the memory system can tell why it is wrong. */
  readonly fault?: Loss;
}

export class Machine {
  readonly findings = new Findings();
  private readonly intakes = new Map<Work, Intake>();
  private readonly tainted = new Set<Work>();
  private readonly writersOf = new Map<Cell, Set<number>>();
  private readonly works: ReadonlyMap<number, Work>;

  constructor(
    readonly memory: Memory,
    private readonly painter: Painter,
    frames: readonly Frame[],
  ) {
    const writers = frames.flatMap(({ initial, passes, final }) => [...initial, ...passes, ...final]);
    this.works = new Map(writers.map((work) => [work.id, work]));
  }

  /** Fetches a cell. It is the touch's own, but for an input attachment that is read from the tile. */
  fetch(touch: Touch, { cache, behindL2, view }: Port, cell = touch.cell): Sight {
    const { expected, work } = touch;
    const line = this.memory.read(cell, cache, behindL2);
    const data = before(work.id, view ? decode(line, view) : line.data);
    if (!expected || data.hash === expected.hash) return { data };

    const { writer } = expected;
    const source = this.nameOf(writer);
    if (writer !== 0 && !this.writersOf.get(cell)?.has(writer)) {
      return { data, fault: { cause: "not-yet-written", reason: `${source} had not written it yet` } };
    }
    if (this.memory.holdsBack(cell, writer, behindL2)) {
      return { data, fault: { cause: "not-flushed", reason: `what ${source} wrote was still in a cache` } };
    }
    const beneath = this.memory.shared(cell, behindL2);
    if (before(work.id, view ? decode(beneath, view) : beneath.data).hash === expected.hash) {
      return { data, fault: { cause: "stale-cache", reason: "its cache still held an old line" } };
    }
    return { data };
  }

  /** Hands data to a pass, and notes it if it is not what the reference run read. */
  take(touch: Touch, stage: number, { data, fault }: Sight): void {
    const { expected, work } = touch;
    this.intakeOf(work).add(touch, stage, data);
    this.painter.saw(touch, data);
    if (!expected || data.hash === expected.hash) return;
    this.tainted.add(work);
    this.findings.add(touch, fault ?? this.explain(data, expected));
  }

  /** A second look at a cell that the pass is working on. */
  verify(touch: Touch, view: View, expected: Data | undefined): void {
    const data = decode(this.memory.shared(touch.cell), view);
    if (!expected || data.hash === expected.hash) return;
    const reason = `${this.nameOf(data.writer)} wrote to it while it was an attachment`;
    this.findings.add(touch, data.loss ?? { cause: "overwritten", reason });
  }

  /** What a stage of a pass writes, given what it has read. */
  stroke(touch: Touch, stage: number): Stroke {
    const stroke = this.intakeOf(touch.work).strokeOf(touch, stage);
    return { ...stroke, tainted: this.tainted.has(touch.work), surfaces: this.painter.paint(touch, stroke) };
  }

  write(touch: Touch, stage: number, port: Port): void {
    const stroke = this.stroke(touch, stage);
    this.store(touch.cell, stroke.writer, port, (old) => overwritten(old, stroke));
  }

  store(cell: Cell, writer: number, port: Port, update: (old: Data) => Data, clears = false): void {
    const { cache, behindL2, view } = port;
    this.writersOf.set(cell, (this.writersOf.get(cell) ?? new Set<number>()).add(writer));
    const change: Change = (old) => (view ? encode(old, view, update, clears) : { ...old, data: update(old.data) });
    if (cache) this.memory.write(cell, cache, writer, change);
    else this.memory.writeThrough(cell, behindL2, change);
  }

  private explain(data: Data, expected: Data): Loss {
    if (data.loss) return data.loss;
    const source = this.nameOf(data.writer);
    if (data.writer > expected.writer) return { cause: "overwritten", reason: `${source} had already overwritten it` };
    if (data.writer === expected.writer && data.tainted) {
      return { cause: "inherited", reason: `${source} made it from wrong data` };
    }
    return {
      cause: "write-order",
      reason: `an earlier write did not land before that of ${this.nameOf(expected.writer)}`,
    };
  }

  private nameOf(writer: number): string {
    const pass = this.works.get(writer)?.pass;
    return !pass ? "the engine" : pass.index < 0 ? subjectOf(pass) : quote(pass.name);
  }

  private intakeOf(work: Work): Intake {
    const intake = this.intakes.get(work) ?? new Intake();
    this.intakes.set(work, intake);
    return intake;
  }
}
