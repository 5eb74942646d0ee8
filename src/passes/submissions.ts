// Cuts each queue's work into submissions at its waits and signals, and numbers the timeline values.
import type { Commands } from "./commands.ts";
import { Link, type Links } from "./links.ts";
import { column, emptyRows, type Groups, NONE, Table } from "./packed.ts";
import { HOST, QUEUE_COUNT } from "./queues.ts";
import type { Schedule } from "./schedule.ts";
import { stepTick, ticksInFrame, withinFrame } from "./ticks.ts";
import type { Present } from "./timelines.ts";

/** What an item is, and what its `subject` then names. */
export enum Item {
  /** A link. */
  WAIT = 0,
  /** A command. */
  BARRIER = 1,
  SET_EVENT = 2,
  WAIT_EVENT = 3,
  /** A step. */
  STEP = 4,
  /** A timeline value. */
  SIGNAL = 5,
  /** An index into the presents. */
  PRESENT = 6,
}

export class Items extends Table {
  readonly kind = this.column();
  readonly subject = this.column();
  readonly next = this.column();

  add(kind: number, subject: number): number {
    const row = this.count++;
    if (row === this.capacity) this.grow();
    this.kind[row] = kind;
    this.subject[row] = subject;
    this.next[row] = NONE;
    return row;
  }
}

export interface Batch {
  readonly queue: number;
  readonly firstItem: number;
  lastItem: number;
  hasWork: boolean;
  /** Its timeline value, or 0. */
  value: number;
}

export interface Submissions {
  readonly items: Items;
  /** In the order to submit. */
  readonly batches: readonly Batch[];
  /** By link: the value that a wait is for. */
  readonly waitValue: Int32Array;
}

/** By tick, a bit for each queue that signals after it. */
export function signalledAt(links: Links, period: number): Int32Array {
  const queues = column(period);
  for (let link = 0; link < links.count; link++) {
    if (links.kind[link] === Link.WAIT) queues[withinFrame(links.signalTick[link], period)] |= 1 << links.source[link];
  }
  return queues;
}

export function cutSubmissions(
  schedule: Schedule,
  links: Links,
  order: Groups,
  commands: Commands,
  setBefore: Int32Array | undefined,
  presents: readonly Present[],
): Submissions {
  const period = ticksInFrame(schedule.stepCount);
  const signals = signalledAt(links, period);
  const cutter = new Cutter(schedule.stepCount + commands.count + 8);
  const values = column(links.kind.includes(Link.WAIT) ? period * HOST : 0);
  const eventOfStep = setBefore && emptyRows(schedule.stepCount);
  setBefore?.forEach((step, command) => {
    if (eventOfStep && step !== NONE) eventOfStep[step] = command;
  });

  let command = 0;
  for (let tick = 0, step = 0; tick < period; tick++) {
    for (let position = order.first[2 * tick]; position < order.first[2 * tick + 1]; position++) {
      const link = order.rows[position];
      if (links.kind[link] !== Link.DELETED) cutter.wait(links.queue[link], link);
    }
    for (; command < commands.count && commands.tick[command] === tick; command++) {
      cutter.work(
        commands.queue[command],
        setBefore && setBefore[command] !== NONE ? Item.WAIT_EVENT : Item.BARRIER,
        command,
      );
    }
    if (step < schedule.stepCount && tick === stepTick(step)) {
      if (eventOfStep && eventOfStep[step] !== NONE)
        cutter.work(schedule.queue[step], Item.SET_EVENT, eventOfStep[step]);
      cutter.work(schedule.queue[step], Item.STEP, step++);
    }
    for (let queue = 0; signals[tick] >> queue !== 0; queue++) {
      if (signals[tick] & (1 << queue)) values[tick * HOST + queue] = cutter.signal(queue);
    }
  }
  for (const [index, { queue }] of presents.entries()) cutter.append(cutter.latest(queue), Item.PRESENT, index);
  cutter.closeAll();

  const waitValue = column(values.length > 0 ? links.count : 0);
  for (let link = 0; link < waitValue.length; link++) {
    if (links.kind[link] !== Link.WAIT) continue;
    waitValue[link] = values[withinFrame(links.signalTick[link], period) * HOST + links.source[link]];
  }
  return { items: cutter.items, batches: cutter.closed, waitValue };
}

/** Submissions are made in the order that they close, which puts every signal before its waits. */
class Cutter {
  readonly items: Items;
  readonly closed: Batch[] = [];
  private readonly open = new Array<Batch | undefined>(QUEUE_COUNT).fill(undefined);
  private readonly lastClosed = new Array<Batch | undefined>(QUEUE_COUNT).fill(undefined);
  private readonly lastValue = column(QUEUE_COUNT);

  constructor(capacity: number) {
    this.items = new Items(capacity);
  }

  wait(queue: number, link: number): void {
    if (this.open[queue]?.hasWork) this.close(queue);
    this.append(this.opened(queue), Item.WAIT, link);
  }

  work(queue: number, kind: number, subject: number): void {
    const batch = this.opened(queue);
    batch.hasWork = true;
    this.append(batch, kind, subject);
  }

  signal(queue: number): number {
    const batch = this.latest(queue);
    if (batch.value === 0) {
      batch.value = ++this.lastValue[queue];
      this.append(batch, Item.SIGNAL, batch.value);
    }
    this.close(queue);
    return batch.value;
  }

  /** The submission that ends the queue's work so far. */
  latest(queue: number): Batch {
    return this.open[queue] ?? this.lastClosed[queue] ?? this.opened(queue);
  }

  append(batch: Batch, kind: number, subject: number): void {
    const item = this.items.add(kind, subject);
    if (batch.lastItem !== NONE) this.items.next[batch.lastItem] = item;
    batch.lastItem = item;
  }

  closeAll(): void {
    for (let queue = 0; queue < QUEUE_COUNT; queue++) this.close(queue);
  }

  private opened(queue: number): Batch {
    const current = this.open[queue];
    if (current) return current;
    // The host blocks, so the device gets all that comes before a host pass, and nothing that comes after.
    if (queue === HOST) this.closeAll();
    else this.close(HOST);
    const batch = { queue, firstItem: this.items.count, lastItem: NONE, hasWork: false, value: 0 };
    this.open[queue] = batch;
    return batch;
  }

  private close(queue: number): void {
    const batch = this.open[queue];
    if (!batch) return;
    this.closed.push(batch);
    this.lastClosed[queue] = batch;
    this.open[queue] = undefined;
  }
}
