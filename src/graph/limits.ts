/** The most that a graph may hold: far above real use, and low enough to refuse a runaway file quickly. */
export const GRAPH_LIMITS = {
  passes: 1_000_000,
  resources: 1_000_000,
  uses: 8_000_000,
  extent: 1 << 20,
  layers: 1 << 16,
  history: 16,
  /** In one pass. */
  attachments: 64,
  /** Pairs of one pass's uses that name the same layers or bytes. */
  overlaps: 1_000_000,
  /** Pieces that ranges cut resources into, summed over all uses. */
  touches: 32_000_000,
} as const;
