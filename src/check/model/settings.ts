import type { ResolvedPass } from "../../graph/model.ts";
import { quote } from "../../input/input-error.ts";

/**
 * A set of settings of the `when` flags, one bit for each. Every fact about a subresource carries the settings in
 * which it holds, so that one run through a frame judges all of them.
 */
export type Settings = bigint;

const MOST_EXHAUSTED_FLAGS = 8;
const SAMPLE_SIZE = 1024;
const MOST_NAMED_FLAGS = 4;

export class FlagSettings {
  readonly all: Settings;
  private readonly on: Settings[];

  constructor(
    private readonly flags: readonly string[],
    seed: number,
  ) {
    const exhaustive = flags.length <= MOST_EXHAUSTED_FLAGS;
    this.all = (1n << BigInt(exhaustive ? 1 << flags.length : SAMPLE_SIZE)) - 1n;
    // All ones divided by 0b11, 0b101, 0b10001 and so on gives the columns of a truth table.
    this.on = exhaustive
      ? flags.map((_, flag) => this.all ^ (this.all / ((1n << BigInt(1 << flag)) + 1n)))
      : sample(flags.length, seed);
  }

  /** The settings in which a pass runs. */
  of({ flag }: ResolvedPass): Settings {
    return flag < 0 ? this.all : this.on[flag];
  }

  /** Flags change freely between frames, so what could hold in one frame can hold with any setting of the next. */
  carriedOver(when: Settings): Settings {
    return when === 0n ? 0n : this.all;
  }

  /** The end of a sentence: ` when "bloom" is off`, or nothing if no flag is to blame. */
  describe(when: Settings): string {
    const terms: string[] = [];
    for (let flag = 0; flag < this.on.length && terms.length < MOST_NAMED_FLAGS; flag++) {
      const whileOn = when & this.on[flag];
      if (whileOn === 0n || whileOn === when) terms.push(`${quote(this.flags[flag])} is ${whileOn ? "on" : "off"}`);
    }
    return terms.length > 0 ? ` when ${terms.join(" and ")}` : "";
  }
}

/**
 * A hazard is easiest to reach with the flags of its two passes on and all else off. So the sample holds none, all,
 * each flag alone and each pair, as far as they fit in three quarters of it. The rest is random, sparse and dense.
 */
function sample(count: number, seed: number): Settings[] {
  const on = new Array<Settings>(count).fill(0b10n);
  let next = 2;
  const add = (flag: number, other: number): void => {
    const setting = 1n << BigInt(next++);
    on[flag] |= setting;
    on[other] |= setting;
  };
  const chosen = (SAMPLE_SIZE * 3) / 4;
  for (let gap = 0; gap < count; gap++) {
    for (let flag = 0; flag + gap < count && next < chosen; flag++) add(flag, flag + gap);
  }
  let state = seed >>> 0;
  const random = (): number => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    const again = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return again ^ (again >>> 15);
  };
  const densities = [random, () => random() & random() & random(), () => random() | random() | random()];
  return on.map((settings) => {
    let bits = 0n;
    for (let word = 0; word * 32 < SAMPLE_SIZE - next; word++)
      bits = (bits << 32n) | BigInt(densities[word % 3]() >>> 0);
    return BigInt.asUintN(SAMPLE_SIZE, settings | (bits << BigInt(next)));
  });
}
