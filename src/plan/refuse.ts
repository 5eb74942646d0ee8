import { InputError, type Path } from "../input/input-error.ts";
import { PLAN_LIMITS } from "./limits.ts";

export function fail(path: Path, reason: string, vuid?: string): never {
  throw new InputError("plan", path, reason, vuid);
}

/** Refuses a runaway document before the schema, which would look at all of it. */
export function refuseOversized(plan: unknown): void {
  let values = 0;
  const visit = (value: unknown, depth: number): void => {
    if (typeof value !== "object" || value === null) return;
    if (depth > PLAN_LIMITS.nesting) fail([], `a plan is nested at most ${PLAN_LIMITS.nesting} levels deep.`);
    if (++values > PLAN_LIMITS.values) fail([], `a plan can have at most ${PLAN_LIMITS.values} objects and lists.`);
    if (Array.isArray(value) && value.length > PLAN_LIMITS.list) {
      fail([], `a list in a plan holds at most ${PLAN_LIMITS.list} items.`);
    }
    for (const part of Array.isArray(value) ? value : Object.values(value)) visit(part, depth + 1);
  };
  visit(plan, 0);
}
