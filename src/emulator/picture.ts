import type { ResolvedResource } from "../graph/model.ts";
import type { Picture } from "./report.ts";
import type { Surface } from "./surface.ts";

function toSrgb(linear: number): number {
  return linear <= 0.0031308 ? linear * 12.92 : 1.055 * linear ** (1 / 2.4) - 0.055;
}

/** As a screen would show it: opaque, one channel as grey, and sRGB formats encoded as they are stored. */
export function pictureOf({ name, format }: ResolvedResource, { width, height, data }: Surface): Picture {
  const grey = format?.channels.length === 1 || format?.channels === "DS";
  const encodes = format?.numeric === "SRGB";
  const rgba = new Uint8ClampedArray(data.length);
  for (let at = 0; at < data.length; at++) {
    const value = data[grey ? at & ~3 : at];
    rgba[at] = at % 4 === 3 ? 255 : 255 * (encodes ? toSrgb(value) : value);
  }
  return { resource: name, width, height, rgba: new Uint8Array(rgba.buffer) };
}
