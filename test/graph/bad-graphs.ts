// Short ways to write a graph with one thing wrong in it.

import { resolveGraph } from "../../src/graph/resolve.ts";
import { InputError } from "../../src/input/input-error.ts";
import { graphOf, image } from "../support/shorthand.ts";

export const COLOR = image();
export const DEPTH = { ...COLOR, format: "D32_SFLOAT" };
export const DEPTH_STENCIL = { ...COLOR, format: "D32_SFLOAT_S8_UINT" };
export const COMPRESSED = { ...COLOR, format: "BC7_UNORM_BLOCK" };
export const PLANAR = { ...COLOR, format: "G8_B8R8_2PLANE_420_UNORM" };
export const BUFFER = { type: "buffer", size: 256 };

/** One resource, "a". */
export const declaring = (base: object, fields: object = {}) => graphOf({ a: { ...base, ...fields } });

/** One pass, "p", whose uses are of "a" unless they say otherwise. */
export const drawing = (resources: object, kind: string, ...uses: (string | object)[]) =>
  graphOf(resources, {
    name: "p",
    kind,
    uses: uses.map((use) => ({ resource: "a", ...(typeof use === "string" ? { as: use } : use) })),
  });

export const using = (a: object, kind: string, ...uses: (string | object)[]) => drawing({ a }, kind, ...uses);

export function errorOf(graph: unknown): InputError {
  try {
    resolveGraph(graph);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error("The graph was accepted.");
}
