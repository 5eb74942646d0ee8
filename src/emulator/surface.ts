export type Texel = readonly [red: number, green: number, blue: number, alpha: number];

/** A kernel's view of one mip and layer, as four floats a texel. A buffer is one row, of a texel for each 16 bytes. */
export class Surface {
  constructor(
    readonly width: number,
    readonly height: number,
    readonly data: Float32Array = new Float32Array(width * height * 4),
  ) {}

  /** Clamps to the edge. */
  get(x: number, y = 0): Texel {
    const { data } = this;
    const at = (clamp(y, this.height) * this.width + clamp(x, this.width)) * 4;
    return [data[at], data[at + 1], data[at + 2], data[at + 3]];
  }

  /** Does nothing outside the surface. */
  set(x: number, y: number, texel: Texel): void {
    if (x < 0 || y < 0 || x >= this.width || y >= this.height) return;
    const at = (Math.floor(y) * this.width + Math.floor(x)) * 4;
    for (let channel = 0; channel < 4; channel++) this.data[at + channel] = texel[channel];
  }

  /** Bilinear, with u and v from 0 to 1. */
  sample(u: number, v: number): Texel {
    const x = u * this.width - 0.5;
    const y = v * this.height - 0.5;
    const across = x - Math.floor(x);
    const upper = blend(this.get(x, y), this.get(x + 1, y), across);
    return blend(upper, blend(this.get(x, y + 1), this.get(x + 1, y + 1), across), y - Math.floor(y));
  }

  /** Runs a shader at the centre of each texel. Where it returns nothing, the texel stays as it is. */
  fill(shader: (u: number, v: number, x: number, y: number) => Texel | undefined): void {
    for (let y = 0; y < this.height; y++) {
      for (let x = 0; x < this.width; x++) {
        const texel = shader((x + 0.5) / this.width, (y + 0.5) / this.height, x, y);
        if (texel) this.set(x, y, texel);
      }
    }
  }
}

function clamp(position: number, size: number): number {
  return Math.max(0, Math.min(size - 1, Math.floor(position)));
}

function blend(a: Texel, b: Texel, t: number): Texel {
  return [a[0] + (b[0] - a[0]) * t, a[1] + (b[1] - a[1]) * t, a[2] + (b[2] - a[2]) * t, a[3] + (b[3] - a[3]) * t];
}
