// What garbage looks like. Only pictures depend on this: reads are judged by their hashes.
import { hashOf } from "./random.ts";
import type { Cause } from "./report.ts";
import { Surface, type Texel } from "./surface.ts";

const BLOCK = 8;

type Damage = (source: Surface, x: number, y: number, salt: number) => Texel;

function colourOf(hash: number): Texel {
  return [(hash & 255) / 255, ((hash >>> 8) & 255) / 255, ((hash >>> 16) & 255) / 255, 1];
}

const blockHash = (x: number, y: number, salt: number): number =>
  hashOf(Math.floor(x / BLOCK), Math.floor(y / BLOCK), salt);

/** A block that compressed holds packed bits in its first rows. The others were stored as they are. */
const packed: Damage = (source, x, y, salt) =>
  y % BLOCK < (blockHash(x, y, salt) % 8) - 3 ? colourOf(hashOf(x, y, salt)) : source.get(x, y);

/** The blocks are whole, but another arrangement finds them in other places. */
const rearranged: Damage = (source, x, y) => {
  const swapped = (x ^ y) & (BLOCK * 2);
  return source.get(x ^ swapped, y ^ swapped);
};

/** Bad metadata spoils the blocks that it is wrong about. */
const speckled: Damage = (source, x, y, salt) => {
  const hash = blockHash(x, y, salt);
  return hash % 4 === 0 ? colourOf(hash >>> 2) : source.get(x, y);
};

/** Other causes leave nothing of the picture. */
const DAMAGES: Partial<Record<Cause, Damage>> = {
  compressed: packed,
  "wrong-layout": rearranged,
  "stale-metadata": speckled,
};

export function damaged(
  surfaces: ReadonlyMap<string, Surface>,
  cause: Cause,
  salt: number,
): Map<string, Surface> | undefined {
  const damage = DAMAGES[cause];
  if (!damage) return undefined;
  return new Map(
    Array.from(surfaces, ([key, source]) => {
      const surface = new Surface(source.width, source.height);
      surface.fill((_u, _v, x, y) => damage(source, x, y, salt));
      return [key, surface];
    }),
  );
}

/** The texels that a hash stands for. */
export function noise(width: number, height: number, hash: number): Surface {
  const surface = new Surface(width, height);
  surface.fill((_u, _v, x, y) => colourOf(blockHash(x, y, hash)));
  return surface;
}
