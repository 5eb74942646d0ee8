import { advise, applyAdvice, type Advice as PatchedAdvice } from "../check/advice.ts";
import { PROFILES } from "../device/profiles.ts";
import type { Plan } from "../plan/types.ts";
import type { Planned } from "./planned.ts";

export type Advice = Omit<PatchedAdvice, "patches">;

/** How a legal plan could be cheaper, and the plan that takes the advice. That names the device that it holds for. */
export function review({ graph, plan, device }: Planned): { advice: Advice[]; fixed: Plan } {
  const steps = advise(graph, plan, device);
  const { profile: _, ...mended } = applyAdvice(plan, steps);
  return {
    advice: steps.map(({ patches: _, ...advice }) => advice),
    fixed: { ...mended, device: device.name, ...(!PROFILES.includes(device) && { profile: device }) },
  };
}
