// The plan that `compile` returns. Its larger fields are put into words when they are first read.
import { PROFILES } from "../device/profiles.ts";
import type { Warning } from "../input/input-error.ts";
import { countCommands } from "../plan/stats.ts";
import type { Plan } from "../plan/types.ts";
import type { PackedPlan } from "./packed-plan.ts";
import { spellResources } from "./spell/resources.ts";
import { spellSetup } from "./spell/setup.ts";
import { spellSubmissions } from "./spell/submissions.ts";

type Fields = Pick<Plan, "resources" | "setup" | "submissions" | "stats">;

const SPELLERS: { [Key in keyof Fields]: (packed: PackedPlan, plan: Plan) => Fields[Key] } = {
  resources: (packed) => spellResources(packed),
  setup: (packed) => spellSetup(packed),
  submissions: (packed) => spellSubmissions(packed),
  stats: ({ culledCount, memory }, plan) => ({
    ...countCommands(plan.submissions),
    culledPasses: culledCount,
    transientBytes: memory.transientBytes,
    unaliasedBytes: memory.unaliasedBytes,
  }),
};

/** A hidden field. It holds a function, so that freezing the plan throughout does not reach what is behind it. */
const STATE = Symbol("packed plan");
type LazyPlan = Plan & { [STATE]: () => { packed: PackedPlan; spelled: Record<string, unknown> } };

// All plans share these accessors. Ones made for each plan would live in the old generation and keep it alive there.
const ACCESSORS: PropertyDescriptorMap = Object.fromEntries(
  Object.entries(SPELLERS).map(([key, spell]) => [
    key,
    {
      enumerable: true,
      configurable: true,
      get(this: LazyPlan): unknown {
        const { packed, spelled } = this[STATE]();
        spelled[key] ??= spell(packed, this);
        return spelled[key];
      },
      set(this: LazyPlan, value: unknown): void {
        Object.defineProperty(this, key, { value, writable: true });
      },
    },
  ]),
);

/** Its fields behave as plain ones: they can be listed, copied and assigned. */
export function lazyPlan(packed: PackedPlan, warnings: Warning[]): Plan {
  const { device } = packed.settings;
  const state = { packed, spelled: {} };
  const plan = { version: 1, device: device.name } as Plan;
  if (!PROFILES.includes(device)) plan.profile = device;
  Object.defineProperty(plan, STATE, { value: () => state });
  Object.defineProperties(plan, ACCESSORS);
  if (warnings.length > 0) plan.warnings = warnings;
  return plan;
}
