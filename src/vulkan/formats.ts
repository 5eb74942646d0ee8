import { FORMAT_ROWS, type FormatName } from "./formats.generated.ts";
import { Aspect } from "./ranges.ts";

export type { FormatName };

interface Plane {
  readonly widthDivisor: number;
  readonly heightDivisor: number;
  /** The format of a view of this plane. */
  readonly compatible: FormatName;
}

export interface Format {
  readonly name: FormatName;
  /** The VkFormat. */
  readonly value: number;
  readonly blockBytes: number;
  readonly blockWidth: number;
  readonly blockHeight: number;
  /** A multi-planar format has its planes here, and not COLOR. */
  readonly aspects: number;
  /** One letter a component, such as "BGRA" or "DS". */
  readonly channels: string;
  /** The first component's numeric format, such as "SRGB" or "UINT". */
  readonly numeric: string;
  readonly compressed: boolean;
  /** Set for the Y'CbCr formats. */
  readonly chroma: "420" | "422" | "444" | undefined;
  readonly planes: readonly Plane[];
}

export const FORMAT_NAMES = Object.keys(FORMAT_ROWS) as readonly FormatName[];

const described = new Map<unknown, Format>();

/** Looks a format up by its exact name. */
export function findFormat(name: unknown): Format | undefined {
  const known = described.get(name);
  if (known || typeof name !== "string" || !Object.hasOwn(FORMAT_ROWS, name)) return known;
  const format = describe(name as FormatName);
  described.set(name, format);
  return format;
}

function describe(name: FormatName): Format {
  const [value, blockBytes, blockWidth, blockHeight, channels, numeric, encoding, planes = []] = FORMAT_ROWS[name];
  const depthStencil = (channels.includes("D") ? Aspect.DEPTH : 0) | (channels.includes("S") ? Aspect.STENCIL : 0);
  const planeAspects = Aspect.PLANE_0 * ((1 << planes.length) - 1);
  return {
    name,
    value,
    blockBytes,
    blockWidth,
    blockHeight,
    aspects: depthStencil || planeAspects || Aspect.COLOR,
    channels,
    numeric,
    compressed: encoding === "compressed",
    chroma: encoding === "compressed" ? undefined : encoding,
    planes: planes.map(([widthDivisor, heightDivisor, compatible]) => ({
      widthDivisor,
      heightDivisor,
      compatible: compatible as FormatName,
    })),
  };
}
