import { expect } from "vitest";
import type { Graph, Pass, Resource, Use } from "../../src/graph/types.ts";
import { compile } from "../../src/passes/compile.ts";
import type { CompileOptions } from "../../src/passes/options.ts";
import type { Plan } from "../../src/plan/types.ts";
import { problemsOf } from "../support/properties.ts";

export const image = (extra: object = {}) =>
  ({ type: "image", format: "R8G8B8A8_UNORM", size: [256, 256], ...extra }) as Resource;
export const depth = (extra: object = {}) => image({ format: "D32_SFLOAT", ...extra });
export const buffer = (extra: object = {}) => ({ type: "buffer", size: 4096, ...extra }) as Resource;
export const kept = { lifetime: "persistent" };

type Short = string | [string, Partial<Use>];

/** A use is written "resource as". */
function passOf(kind: Pass["kind"]) {
  return (name: string, uses: Short[], extra: Partial<Pass> = {}): Pass => ({
    name,
    kind,
    ...extra,
    uses: uses.map((short) => {
      const [text, options] = typeof short === "string" ? [short] : short;
      const [resource, as] = text.split(" ");
      return { resource, as, ...options } as Use;
    }),
  });
}

export const [draw, dispatch, transfer, host] = (["graphics", "compute", "transfer", "host"] as const).map(passOf);

/** Compiles, and insists that the checker agrees. */
export function planOf(graph: Graph, options: CompileOptions = {}): Plan {
  const plan = compile(graph, options);
  expect(problemsOf(graph, plan)).toEqual([]);
  return plan;
}

export const commandsOf = (plan: Plan) => plan.submissions.flatMap(({ commands }) => commands);
export const passesOf = (plan: Plan) => commandsOf(plan).filter((command) => command.op === "pass");
export const orderOf = (plan: Plan) => passesOf(plan).map(({ name }) => name);
export const usesOf = (plan: Plan, name: string) => passesOf(plan).find((pass) => pass.name === name)?.uses ?? [];
export const dependenciesOf = (plan: Plan) => commandsOf(plan).filter((command) => "memory" in command);
export const queueOf = (plan: Plan, name: string) =>
  plan.submissions.find(({ commands }) => commands.some((command) => command.op === "pass" && command.name === name))
    ?.queue;

/** Each of a resource's image barriers, as "OLD>NEW". */
export function movesOf(plan: Plan, name: string): string[] {
  const barriers = dependenciesOf(plan).flatMap(({ images }) => images);
  return barriers
    .filter(({ resource }) => resource === name)
    .map(({ oldLayout, newLayout }) => `${oldLayout}>${newLayout}`.replaceAll("_OPTIMAL", ""));
}
