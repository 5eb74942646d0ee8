// What happens before what, as vector clocks. A barrier costs the same however many resources are live.
import { USAGES } from "../../graph/usages.ts";
import { WRITE_ACCESSES } from "../../vulkan/accesses.ts";
import { bitIndex, splitBits } from "../../vulkan/masks.ts";
import { DEVICE_STAGES, Stage } from "../../vulkan/stages.ts";
import type { Entry, Lane } from "./program.ts";
import { EVERYTHING, type Scope, Stageless } from "./scopes.ts";

/**
 * Two times for each stage of each lane: its work before the first has finished, and its writes before the second
 * are available. A clock is never changed once it is made, so it can be shared.
 */
export type Clock = readonly number[];

/** Something that happens on a lane. To wait for any one of its stages is to wait for it. */
export interface Point {
  readonly lane: Lane;
  readonly time: number;
  readonly stages: number;
}

/** One execution of a barrier entry. As a point, it is its transition and its availability operation. */
export interface Barrier extends Point {
  readonly entry: Entry;
  /** All that happens before it. */
  readonly clock: Clock;
  readonly started: number;
  /** NOT_YET between an event's set and its wait. */
  time: number;
}

/** The writes that are available at `clock` are visible to these accesses. */
interface Visibility {
  readonly access: number;
  clock: Clock;
}

/** No stage makes two kinds of write, so one time a stage is enough for availability. */
const WRITE_OF_STAGE = new Int32Array(32);
for (const { stages, access } of Object.values(USAGES)) {
  for (const stage of splitBits(stages)) WRITE_OF_STAGE[bitIndex(stage)] |= access & WRITE_ACCESSES;
}
const writeOf = (index: number): number => WRITE_OF_STAGE[index] || USAGES["storage-write"].access;

/** Later than any command, and still a small integer. */
const NOT_YET = 2 ** 30 - 1;

const ALWAYS_COUNTED = Stageless.OPERATION | Stageless.TRANSITION;

interface Track {
  /** The stages that are counted, and where each one's two times lie in a clock. */
  readonly stages: number;
  readonly slots: number[];
  /** By stage: what the next work there follows, and what it can see. */
  readonly before: Clock[];
  readonly visible: Visibility[][];
  /** A signal follows the earlier signals of its queue [synchronization-signal-operation-order]. */
  signalled: Clock;
  hostSeen: Clock;
}

export class Clocks {
  /** Counts commands over all lanes. */
  now = 0;
  /** What the host has waited for. */
  host: Clock;
  private readonly zero: Clock;
  private readonly tracks: Track[] = [];

  constructor(lanes: readonly Lane[]) {
    const zero: number[] = [];
    for (const lane of lanes) {
      const stages = lane.queue ? (lane.stages & DEVICE_STAGES) | ALWAYS_COUNTED : Stageless.OPERATION;
      const track: Track = { stages, slots: [], before: [], visible: [], signalled: zero, hostSeen: zero };
      for (const index of splitBits(stages).map(bitIndex)) {
        track.slots[index] = zero.length;
        track.before[index] = zero;
        track.visible[index] = [];
        zero.push(0);
        if (1 << index < Stage.HOST) zero.push(0);
      }
      this.tracks[lane.index] = track;
    }
    this.zero = zero;
    this.host = zero;
  }

  precedes({ lane, time, stages }: Point, clock: Clock): boolean {
    const track = this.tracks[lane.index];
    for (let rest = stages & track.stages; rest !== 0; rest &= rest - 1) {
      if (clock[track.slots[bitIndex(rest & -rest)]] > time) return true;
    }
    return false;
  }

  /** Whether a memory barrier or a signal has made a write in one stage available. */
  flushed({ lane, time, stages }: Point, clock: Clock): boolean {
    return clock[this.tracks[lane.index].slots[bitIndex(stages)] + 1] > time;
  }

  /** What the next work in one stage follows. */
  before(lane: Lane, stage: number): Clock {
    return lane.queue ? this.tracks[lane.index].before[bitIndex(stage)] : this.host;
  }

  /** Whether a memory barrier or a wait has made visible what was available at some clock that passes the test. */
  someVisibility(lane: Lane, stage: number, access: number, test: (clock: Clock) => boolean): boolean {
    return this.tracks[lane.index].visible[bitIndex(stage)].some((one) => one.access & access && test(one.clock));
  }

  /** The first half of a barrier. Start all of a command's entries before any finishes: they do not chain. */
  start(entry: Entry): Barrier {
    const { lane, src, dst, target } = entry;
    const half = target?.transfer?.half;
    const bare = target?.layouts || half ? Stageless.TRANSITION : 0;
    const follows = src.reach | bare | (half === "acquire" ? Stageless.OPERATION : 0);
    const clock = this.gather(lane, follows, src, target ? 0 : src.access, this.zero);
    const stages = dst.reach | bare | (half ? Stageless.OPERATION : 0);
    return { lane, time: NOT_YET, stages, entry, clock, started: this.now };
  }

  finish(barrier: Barrier): void {
    const { lane, dst, target } = barrier.entry;
    barrier.time = Math.min(barrier.time, this.now);
    this.spread(lane, barrier.clock, dst.reach, target ? 0 : dst.stages, dst.access);
  }

  /** What an event's reset follows. */
  reset(lane: Lane, scope: Scope): Clock {
    return this.gather(lane, scope.reach, scope, 0, this.zero);
  }

  /** The signals of one submission. */
  signal(lane: Lane, scopes: readonly Scope[]): Clock[] {
    const track = this.tracks[lane.index];
    const clocks = scopes.map((scope) => this.gather(lane, scope.reach, scope, scope.access, track.signalled));
    track.signalled = clocks.reduce<Clock>(join, track.signalled);
    return clocks;
  }

  wait(lane: Lane, { reach, stages, access }: Scope, signal: Clock): void {
    if (lane.queue) this.spread(lane, signal, reach, stages, access);
    else this.host = join(this.host, signal);
  }

  /** A submission follows all that the host has waited for, and sees what was available [synchronization-submission-host-writes]. */
  submit(lane: Lane): void {
    const track = this.tracks[lane.index];
    if (!lane.queue || track.hostSeen === this.host) return;
    track.hostSeen = this.host;
    track.signalled = join(track.signalled, this.host);
    this.spread(lane, this.host, EVERYTHING, DEVICE_STAGES, -1);
  }

  private gather(lane: Lane, follows: number, src: Scope, flushes: number, base: Clock): number[] {
    const { stages, slots, before } = this.tracks[lane.index];
    const clock = base.slice();
    let joined = this.zero;
    for (let rest = follows & stages; rest !== 0; rest &= rest - 1) {
      const earlier = before[bitIndex(rest & -rest)];
      if (earlier !== joined && earlier !== this.zero) raise(clock, earlier);
      joined = earlier;
    }
    for (let rest = src.reach & stages; rest !== 0; rest &= rest - 1) {
      const index = bitIndex(rest & -rest);
      clock[slots[index]] = this.now;
      if (src.stages & (1 << index) && flushes & writeOf(index)) clock[slots[index] + 1] = this.now;
    }
    return clock;
  }

  private spread(lane: Lane, clock: Clock, reach: number, shownTo: number, access: number): void {
    const { stages, before, visible } = this.tracks[lane.index];
    let from: Clock | undefined;
    let to = clock;
    for (let rest = reach & stages; rest !== 0; rest &= rest - 1) {
      const index = bitIndex(rest & -rest);
      if (before[index] !== from) {
        from = before[index];
        to = join(from, clock);
      }
      before[index] = to;
      if (access === 0 || !(shownTo & (1 << index))) continue;
      const known = visible[index].find((one) => one.access === access);
      if (known) known.clock = join(known.clock, clock);
      else visible[index].push({ access, clock });
    }
  }
}

function raise(clock: number[], other: Clock): void {
  for (let slot = 0; slot < clock.length; slot++) if (other[slot] > clock[slot]) clock[slot] = other[slot];
}

function join(older: Clock, newer: Clock): Clock {
  for (let slot = 0; slot < older.length; slot++) {
    if (older[slot] <= newer[slot]) continue;
    const both = newer.slice();
    raise(both, older);
    return both;
  }
  return newer;
}
