// How data lies in memory, and what becomes of it when hardware takes it for something else.
import type { LayoutName } from "../vulkan/layouts.ts";
import { PACKING, type Recoding, Schemes } from "./compression.ts";
import { type Data, type Loss, lost } from "./data.ts";

/** A queue family, "external", "foreign", or a transfer that is under way. */
export type Holder = number | string;

export interface Encoding {
  /** Undefined for a buffer. Only strict hardware arranges texels by it. */
  readonly layout: LayoutName | undefined;
  /** Undefined until its first use takes it. */
  readonly holder: Holder | undefined;
  /** The schemes that the main plane is compressed with. */
  readonly packed: number;
  /** The schemes whose meta-surfaces do not describe the main plane. */
  readonly stale: number;
}

export interface Contents {
  readonly data: Data;
  readonly encoding: Encoding;
}

/** What an access takes the memory to be. */
export interface View {
  readonly layout: LayoutName | undefined;
  readonly schemes: number;
  /** Undefined for the host, which belongs to no family. */
  readonly holder: Holder | undefined;
  /** Another family needs a transfer to read it. */
  readonly exclusive: boolean;
  readonly strict: boolean;
}

/** Memory that was never written, or last written as something else. */
export function blank(isImage: boolean): Encoding {
  return { layout: isImage ? "UNDEFINED" : undefined, holder: undefined, packed: 0, stale: -1 };
}

export function inTransit(from: Holder, to: Holder): Holder {
  return typeof to === "string" ? to : `a transfer from ${from} to ${to}`;
}

function wrongLayout({ layout }: Encoding, view: View): Loss | undefined {
  if (!view.strict || layout === view.layout) return undefined;
  return { cause: "wrong-layout", reason: `texels arranged for ${layout} were accessed as ${view.layout}` };
}

function wrongHolder({ holder }: Encoding, view: View): Loss | undefined {
  if (!view.strict || holder === undefined || view.holder === undefined || holder === view.holder) return undefined;
  if (!view.exclusive && typeof holder === "number" && typeof view.holder === "number") return undefined;
  const name = (who: Holder): string => (typeof who === "number" ? `family ${who}` : who);
  return { cause: "not-owned", reason: `${name(view.holder)} accessed it while it belonged to ${name(holder)}` };
}

function staleMetadata({ stale }: Encoding, schemes: number): Loss | undefined {
  if ((stale & schemes) === 0) return undefined;
  const reason = stale === -1 ? "its meta-surfaces were never initialized" : "a meta-surface was out of date";
  return { cause: "stale-metadata", reason };
}

function unreadable({ packed }: Encoding, view: View): Loss | undefined {
  const schemes = packed & ~view.schemes;
  if (schemes === 0) return undefined;
  const state = schemes === Schemes.fastClear ? "fast-cleared" : "compressed";
  return { cause: "compressed", reason: `it was still ${state}, and a unit that cannot decode that accessed it` };
}

const spoiled = (data: Data, loss: Loss | undefined): Data => (loss ? lost(data, loss) : data);

export function decode({ data, encoding }: Contents, view: View): Data {
  const misread = wrongHolder(encoding, view) ?? unreadable(encoding, view) ?? wrongLayout(encoding, view);
  return spoiled(data, misread ?? staleMetadata(encoding, view.schemes));
}

/** A write through a view. A clear rewrites the meta-surfaces, and any other write trusts them. */
export function encode(old: Contents, view: View, update: (data: Data) => Data, clears = false): Contents {
  const { layout, holder, packed, stale } = old.encoding;
  const trusted = clears ? 0 : view.schemes;
  // Another family's buffer only loses its bytes. Its image also has an arrangement that this one does not know.
  const foreign = layout && wrongHolder(old.encoding, view);
  const misplaced = foreign ?? wrongLayout(old.encoding, view) ?? staleMetadata(old.encoding, trusted);
  const packs = clears ? PACKING : PACKING & ~Schemes.fastClear;
  return {
    data: spoiled(update(decode(old, view)), misplaced),
    encoding: {
      layout,
      holder: view.holder ?? holder,
      packed: (packed | packs) & view.schemes,
      stale: (clears ? stale & ~view.schemes : stale) | ((packed | Schemes.hiZ) & ~view.schemes),
    },
  };
}

/** A layout transition, an ownership transfer's half, or both, for one cell. */
export interface Move {
  /** What the barrier says that the contents are. An acquire expects what its release left. */
  readonly expects: View;
  readonly newLayout: LayoutName | undefined;
  readonly holder: Holder;
  readonly discards: boolean;
  readonly recoding: Recoding;
  readonly frame: number;
}

const FROM_UNDEFINED: Loss = { cause: "discarded", reason: "a transition from UNDEFINED threw it away" };

export function moved({ data, encoding }: Contents, move: Move): Contents {
  const { expects, recoding } = move;
  const { initializes, expands, resummarizes } = recoding;
  const loss = move.discards
    ? FROM_UNDEFINED
    : (wrongHolder(encoding, expects) ?? wrongLayout(encoding, expects) ?? staleMetadata(encoding, expands));
  const mended = initializes ? -1 : resummarizes ? Schemes.hiZ : 0;
  return {
    data: loss ? lost(data, loss, move.frame) : { ...data, frame: move.frame },
    encoding: {
      layout: move.newLayout,
      holder: move.holder,
      packed: initializes ? 0 : encoding.packed & ~expands,
      stale: encoding.stale & ~mended,
    },
  };
}
