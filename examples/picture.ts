// A deferred frame that really renders: each pass has a kernel, which the emulator runs on what the pass would see.
// passgraph run examples/picture.ts --dump out
import { defineGraph, type Kernel, type Kernels, type Surface, type Texel, use } from "passgraph";

export default defineGraph("picture", (g) => {
  const [size, small] = [[1920, 1080] as const, [240, 135] as const];
  const shadow = g.image("shadow", { format: "D32_SFLOAT", size: [2048, 2048] });
  const albedo = g.image("albedo", { format: "R8G8B8A8_SRGB", size });
  const normal = g.image("normal", { format: "R16G16B16A16_SFLOAT", size });
  const depth = g.image("depth", { format: "D32_SFLOAT", size });
  const lit = g.image("lit", { format: "R16G16B16A16_SFLOAT", size });
  const glow = g.image("glow", { format: "R16G16B16A16_SFLOAT", size: small });
  const bloom = g.image("bloom", { format: "R16G16B16A16_SFLOAT", size: small });
  const screen = g.image("screen", { format: "B8G8R8A8_SRGB", size, lifetime: "swapchain" });

  g.graphics("shadow map", [use.depthStencilAttachment(shadow, "clear")]);
  g.graphics("g-buffer", [
    use.colorAttachment(albedo, "clear"),
    use.colorAttachment(normal, "clear"),
    use.depthStencilAttachment(depth, "clear"),
  ]);
  g.compute("lighting", [
    use.sampled(albedo),
    use.sampled(normal),
    use.sampled(depth),
    use.sampled(shadow),
    use.storageWrite(lit, { discard: true }),
  ]);
  g.compute("bloom across", [use.sampled(lit), use.storageWrite(glow, { discard: true })]);
  g.compute("bloom down", [use.sampled(glow), use.storageWrite(bloom, { discard: true })]);
  g.graphics("tone map", [
    use.sampled(lit, "fragment"),
    use.sampled(bloom, "fragment"),
    use.colorAttachment(screen, "dont-care"),
  ]);
});

type Vector = readonly [number, number, number, ...number[]];

const add = (a: Vector, b: Vector, t = 1): Vector => [a[0] + b[0] * t, a[1] + b[1] * t, a[2] + b[2] * t];
const scale = (a: Vector, t: number): Vector => [a[0] * t, a[1] * t, a[2] * t];
const tint = (a: Vector, b: Vector): Vector => [a[0] * b[0], a[1] * b[1], a[2] * b[2]];
const mix = (a: Vector, b: Vector, t: number): Vector => add(scale(a, 1 - t), b, t);
const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const unit = (a: Vector): Vector => scale(a, 1 / Math.sqrt(dot(a, a) || 1));
const texel = (a: Vector, alpha = 1): Texel => [a[0], a[1], a[2], alpha];

const EYE: Vector = [0, 1.7, -7];
const SUN = unit([-0.8, 0.42, 0.55]);
const SUN_COLOUR: Vector = [5, 3.3, 1.9];
const SUN_RIGHT = unit([SUN[2], 0, -SUN[0]]);
const SUN_UP = unit(add([0, 1, 0], SUN, -SUN[1]));
/** Depth is distance over FAR, and the shadow map covers this far each way from the origin. */
const [FAR, SHADOW_REACH] = [200, 5];

const BALLS: readonly { centre: Vector; radius: number; colour: Vector; glow: number }[] = [
  { centre: [0.2, 1.25, 1], radius: 1.25, colour: [0.75, 0.08, 0.05], glow: 0 },
  { centre: [-2.3, 0.8, 0.2], radius: 0.8, colour: [0.03, 0.35, 0.45], glow: 0 },
  { centre: [2.5, 0.7, -0.3], radius: 0.7, colour: [0.9, 0.55, 0.08], glow: 0 },
  { centre: [-0.9, 0.3, -1.7], radius: 0.3, colour: [0.1, 0.6, 1], glow: 1 },
  { centre: [1.3, 0.2, -2], radius: 0.2, colour: [1, 0.35, 0.08], glow: 1 },
];
const LAMPS = BALLS.filter(({ glow }) => glow > 0);

const rayThrough = (u: number, v: number): Vector => unit([(u - 0.5) * 1.1, (0.5 - v) * 0.62 - 0.08, 1]);

function nearestBall(from: Vector, ray: Vector): { distance: number; ball?: (typeof BALLS)[number] } {
  let nearest: ReturnType<typeof nearestBall> = { distance: FAR };
  for (const ball of BALLS) {
    const offset = add(ball.centre, from, -1);
    const along = dot(offset, ray);
    const distance = along - Math.sqrt(ball.radius ** 2 - dot(offset, offset) + along ** 2);
    if (distance > 0 && distance < nearest.distance) nearest = { distance, ball };
  }
  return nearest;
}

function sky(ray: Vector): Vector {
  const gradient = mix([1.3, 0.62, 0.32], [0.05, 0.13, 0.42], Math.min(1, Math.max(0, ray[1]) ** 0.5 * 1.9));
  return add(gradient, SUN_COLOUR, Math.max(0, dot(ray, SUN)) ** 12 * 0.5);
}

function sunlight(shadow: Surface, point: Vector): number {
  const [x, y] = [SUN_RIGHT, SUN_UP].map((axis) => (dot(point, axis) / SHADOW_REACH / 2 + 0.5) * shadow.width);
  const distance = (FAR / 2 - dot(point, SUN) - 0.15) / FAR;
  let open = 0;
  for (let tap = 0; tap < 9; tap++) open += Number(shadow.get(x + (tap % 3) - 1, y + tap / 3 - 1)[0] > distance);
  return open / 9;
}

function shade(shadow: Surface, point: Vector, ray: Vector, facing: Vector, colour: Texel): Vector {
  let light = scale([0.2, 0.25, 0.42], 0.75 + 0.35 * facing[1]);
  light = add(light, SUN_COLOUR, Math.max(0, dot(facing, SUN)) * sunlight(shadow, point) * 0.55);
  for (const lamp of LAMPS) {
    const toLamp = add(lamp.centre, point, -1);
    light = add(light, lamp.colour, (Math.max(0, dot(facing, unit(toLamp))) * lamp.radius * 6) / dot(toLamp, toLamp));
  }
  const mirrored = add(ray, facing, -2 * dot(ray, facing));
  const { ball } = nearestBall(add(point, facing, 0.01), mirrored);
  const reflection = ball ? scale(ball.colour, 0.5 + ball.glow * 8) : mirrored[1] < 0 ? light : sky(mirrored);
  const highlight = Math.max(0, dot(mirrored, SUN)) ** 200 * 4;
  const fresnel = 0.04 + 0.5 * (1 + Math.min(0, dot(ray, facing))) ** 5;
  return add(
    add(mix(tint(colour, light), reflection, fresnel), SUN_COLOUR, ball ? 0 : highlight),
    colour,
    colour[3] * 9,
  );
}

/** One direction of a Gaussian blur, of what is brighter than `threshold`. */
function blur(from: string, to: string, [right, down]: [number, number], threshold: number): Kernel {
  return ({ read, write }) => {
    const source = read(from);
    write(to).fill((u, v) => {
      let sum: Vector = [0, 0, 0];
      for (let tap = -8; tap <= 8; tap++) {
        const [red, green, blue] = source.sample(u + tap * right, v + tap * down);
        const bright = Math.max(0, 1 - threshold / Math.max(red, green, blue, 1e-6));
        sum = add(sum, [red, green, blue], (bright * Math.exp(-(tap * tap) / 24)) / 8.7);
      }
      return texel(sum);
    });
  };
}

export const kernels: Kernels = {
  "shadow map": ({ write }) =>
    write("shadow").fill((u, v) => {
      const across = add(scale(SUN_RIGHT, (u * 2 - 1) * SHADOW_REACH), SUN_UP, (v * 2 - 1) * SHADOW_REACH);
      return [nearestBall(add(across, SUN, FAR / 2), scale(SUN, -1)).distance / FAR, 0, 0, 1];
    }),

  "g-buffer": ({ write }) => {
    const [albedo, normal] = [write("albedo"), write("normal")];
    write("depth").fill((u, v, x, y) => {
      const ray = rayThrough(u, v);
      const hit = nearestBall(EYE, ray);
      const distance = Math.min(hit.distance, ray[1] < 0 ? -EYE[1] / ray[1] : FAR);
      const point = add(EYE, ray, distance);
      const ball = distance === hit.distance ? hit.ball : undefined;
      const square = (Math.floor(point[0]) + Math.floor(point[2])) & 1 ? 0.5 : 0.14;
      albedo.set(x, y, ball ? texel(ball.colour, ball.glow) : [square, square, square, 0]);
      normal.set(x, y, texel(ball ? unit(add(point, ball.centre, -1)) : [0, 1, 0]));
      return [distance / FAR, 0, 0, 1];
    });
  },

  lighting: ({ read, write }) => {
    const [albedo, normal, depth, shadow] = ["albedo", "normal", "depth", "shadow"].map((name) => read(name));
    write("lit").fill((u, v, x, y) => {
      const ray = rayThrough(u, v);
      const distance = depth.get(x, y)[0] * FAR;
      if (distance >= FAR) return texel(sky(ray));
      const surface = shade(shadow, add(EYE, ray, distance), ray, unit(normal.get(x, y)), albedo.get(x, y));
      return texel(mix(sky(ray), surface, Math.exp(-((distance / 38) ** 2))));
    });
  },

  "bloom across": blur("lit", "glow", [1 / 240, 0], 1.5),
  "bloom down": blur("glow", "bloom", [0, 1 / 135], 0),

  "tone map": ({ read, write }) => {
    const [lit, bloom] = [read("lit"), read("bloom")];
    write("screen").fill((u, v, x, y) => {
      const vignette = 1.25 - (u - 0.5) ** 2 - (v - 0.5) ** 2;
      const [red, green, blue] = add(lit.get(x, y), bloom.sample(u, v), 0.35).map((c) => 1 - Math.exp(-c * vignette));
      return [red, green, blue, 1];
    });
  },
};
