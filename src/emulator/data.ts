// What a piece of a resource holds, apart from how the hardware encodes it.
import { damaged } from "./damage.ts";
import { hashOf } from "./random.ts";
import type { Cause } from "./report.ts";
import type { Surface } from "./surface.ts";

/** A kernel's texels, by mip and layer. One that is missing is zeros. */
export type Surfaces = ReadonlyMap<string, Surface>;

export interface Data {
  /** Stands for all of its texels. Two are the same data when this is the same. */
  readonly hash: number;
  /** The id of the work that last wrote it, or 0. */
  readonly writer: number;
  /** The frame in which it last changed. */
  readonly frame: number;
  /** It was computed from a wrong read. */
  readonly tainted?: boolean;
  /** What turned it into garbage. */
  readonly loss?: Loss;
  /** Missing where only the hash is known, which shows as noise. */
  readonly surfaces?: Surfaces;
  /** Lets the writer's stages land in any order, and its own reads see past them. */
  readonly draft?: { readonly under: Data; readonly sum: number; readonly replaces: boolean };
}

export interface Loss {
  readonly cause: Cause;
  /** Completes "it saw garbage, because …". */
  readonly reason: string;
}

/** What one stage of one use writes. */
export interface Stroke {
  readonly writer: number;
  readonly frame: number;
  readonly hash: number;
  /** Otherwise it keeps what it does not touch, so the result depends on what was there. */
  readonly replaces: boolean;
  readonly tainted?: boolean;
  readonly surfaces?: Surfaces;
}

export const NOTHING: Data = { hash: 0, writer: 0, frame: -1 };

export function overwritten(old: Data, stroke: Stroke): Data {
  const draft = old.writer === stroke.writer ? old.draft : undefined;
  const under = draft?.under ?? { ...old, draft: undefined };
  const sum = ((draft?.sum ?? 0) + stroke.hash) | 0;
  const replaces = stroke.replaces || draft?.replaces === true;
  const kept = replaces ? NOTHING : under;
  return {
    hash: hashOf(kept.hash, sum),
    writer: stroke.writer,
    frame: stroke.frame,
    tainted: stroke.tainted || kept.tainted || (draft && old.tainted),
    loss: kept.loss,
    surfaces: stroke.surfaces,
    draft: { under, sum, replaces },
  };
}

/** A pass reads what was there before it: the order of its own accesses is for its shaders to settle. */
export function before(writer: number, data: Data): Data {
  return data.writer === writer && data.draft ? data.draft.under : data;
}

export function lost(data: Data, loss: Loss, frame = data.frame): Data {
  const hash = hashOf(data.hash, 0xdead);
  return {
    hash,
    writer: data.writer,
    frame,
    loss,
    surfaces: data.surfaces && damaged(data.surfaces, loss.cause, hash),
  };
}
