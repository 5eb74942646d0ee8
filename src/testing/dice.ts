import type { Random } from "fast-check";
import { GRAPH_FEATURES, type GraphFeature, PREREQUISITES } from "./features.ts";

/** One outcome of `Dice.weighted`: how likely it is, and the features that it needs. */
export type Choice<Value> = readonly [weight: number, value: Value, needs?: GraphFeature, alsoNeeds?: GraphFeature];

/**
 * The random choices of one graph. Each graph gets only some of the allowed features,
 * so that those it has meet each other often.
 */
export class Dice {
  private readonly features = new Set<GraphFeature>();

  constructor(
    private readonly random: Random,
    without: readonly GraphFeature[],
  ) {
    const share = this.pick([25, 50, 75, 100]);
    for (const feature of GRAPH_FEATURES) {
      const group = [feature, ...(PREREQUISITES[feature] ?? [])];
      if (!this.chance(share) || group.some((member) => without.includes(member))) continue;
      for (const member of group) this.features.add(member);
    }
  }

  has(feature: GraphFeature | undefined): boolean {
    return feature === undefined || this.features.has(feature);
  }

  between(least: number, most: number): number {
    return this.random.nextInt(least, most);
  }

  chance(percent: number, needs?: GraphFeature): boolean {
    return this.has(needs) && this.between(0, 99) < percent;
  }

  pick<Value>(values: readonly Value[]): Value {
    return values[this.between(0, values.length - 1)];
  }

  offered<Value>(choices: readonly Choice<Value>[]): Choice<Value>[] {
    return choices.filter((choice) => this.has(choice[2]) && this.has(choice[3]));
  }

  /** At least one of the choices must be on offer. */
  weighted<Value>(choices: readonly Choice<Value>[]): Value {
    const offered = this.offered(choices);
    let rest = this.between(
      1,
      offered.reduce((sum, [weight]) => sum + weight, 0),
    );
    let index = 0;
    while (rest > offered[index][0]) rest -= offered[index++][0];
    return offered[index][1];
  }
}

/** Plain data that is still being put together. */
export type Draft<Data> = { -readonly [Key in keyof Data]: Data[Key] };
