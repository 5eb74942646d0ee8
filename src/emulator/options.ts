import { isFields } from "../graph/fields.ts";
import type { ResolvedGraph } from "../graph/model.ts";
import type { AspectWord } from "../graph/words.ts";
import { InputError, type Path, quote } from "../input/input-error.ts";
import { suggest } from "../input/suggest.ts";
import type { Surface } from "./surface.ts";

export interface RunOptions {
  /** Picks the interleaving, the cache evictions, and the flags that `flags` leaves out. Default: 0. */
  readonly seed?: number;
  /** How many frames carry data. Default: 3, or enough to come round the longest history. */
  readonly frames?: number;
  /** `when` flags. A list gives one value for each frame, and repeats. */
  readonly flags?: Readonly<Record<string, boolean | readonly boolean[]>>;
  /** By pass name. A pass with no kernel writes a hash of all that it read. */
  readonly kernels?: Kernels;
  /** Put the last frame's images in the report. */
  readonly images?: boolean;
  /** Images are halved until their longest side is at most this many texels. Default: 512. */
  readonly resolution?: number;
}

export type Kernels = Readonly<Record<string, Kernel>>;

/** Does a pass's work. It may run more than once in a frame, so it must depend only on what it is given. */
export type Kernel = (pass: KernelPass) => void;

export interface KernelPass {
  /** Counts from 0. */
  readonly frame: number;
  /** What the emulated GPU really saw there, right or wrong. */
  read(resource: string, which?: Selector): Surface;
  /** Holds the old contents, or zeros where the use discards them. */
  write(resource: string, which?: Selector): Surface;
}

/** Picks among a pass's uses of one resource. Default: the first mip, layer and aspect of the first use. */
export interface Selector {
  readonly mip?: number;
  readonly layer?: number;
  readonly aspect?: AspectWord;
  readonly frame?: number;
}

export interface Settings {
  readonly seed: number;
  readonly frames: number;
  /** Parallel to the graph's flags. Undefined where the seed decides. */
  readonly flags: readonly (readonly boolean[] | undefined)[];
  readonly kernels: ReadonlyMap<string, Kernel>;
  readonly images: boolean;
  readonly resolution: number;
}

const FIELDS = ["seed", "frames", "flags", "kernels", "images", "resolution"];
const MOST_FRAMES = 1000;

export function readOptions(options: RunOptions, graph: ResolvedGraph): Settings {
  const given = new Map(entriesOf(options, [], "an option", FIELDS));
  const history = graph.resources.reduce((longest, resource) => Math.max(longest, resource.history), 0);
  const whole = (key: string, fallback: number, least: number, most: number): number => {
    const value = given.get(key) ?? fallback;
    const fits = typeof value === "number" && Number.isInteger(value) && value >= least && value <= most;
    return fits ? value : refuse([key], `a whole number from ${least} to ${most}`, value);
  };
  const images = given.get("images") ?? false;
  const flags = new Map(entriesOf(given.get("flags"), ["flags"], "a flag of this graph", graph.flags));
  const kernels = entriesOf(given.get("kernels"), ["kernels"], "a pass", [...graph.passesByName.keys()]);
  for (const [name, kernel] of kernels) {
    if (typeof kernel !== "function") refuse(["kernels", name], "a function", kernel);
  }
  return {
    seed: whole("seed", 0, 0, 2 ** 32 - 1),
    frames: whole("frames", Math.max(3, history + 2), 1, MOST_FRAMES),
    flags: graph.flags.map((name) => readFlag(name, flags.get(name))),
    kernels: new Map(kernels as [string, Kernel][]),
    images: typeof images === "boolean" ? images : refuse(["images"], "true or false", images),
    resolution: whole("resolution", 512, 1, 4096),
  };
}

function refuse(path: Path, expected: string, value: unknown): never {
  throw new InputError("options", path, `expected ${expected}, found ${quote(value)}.`);
}

function entriesOf(value: unknown, path: Path, noun: string, known: readonly string[]): [string, unknown][] {
  if (value === undefined) return [];
  if (!isFields(value)) refuse(path, "an object", value);
  const names = new Set(known);
  const entries = Object.entries(value).filter(([, field]) => field !== undefined);
  for (const [key] of entries) {
    if (names.has(key)) continue;
    throw new InputError("options", [...path, key], `${quote(key)} is not ${noun}.${suggest(key, known)}`);
  }
  return entries;
}

function readFlag(name: string, value: unknown): readonly boolean[] | undefined {
  if (value === undefined) return undefined;
  const values: unknown[] = Array.isArray(value) ? [...value] : [value];
  if (values.length > 0 && values.every((one) => typeof one === "boolean")) return values;
  return refuse(["flags", name], "true, false or a list of them", value);
}
