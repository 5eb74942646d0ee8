// A larger run: PASSGRAPH_REPLAY_SCALE=10 PASSGRAPH_REPLAY_SEED=7 npm run test:vulkan
export const SEED = Number(process.env.PASSGRAPH_REPLAY_SEED ?? 1);

export function scaled(count: number): number {
  return Math.ceil(count * Number(process.env.PASSGRAPH_REPLAY_SCALE ?? 1));
}
