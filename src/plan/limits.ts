/** The most that a plan may hold: far above real use, and low enough to refuse a runaway file quickly. */
export const PLAN_LIMITS = {
  /** Objects and lists in the whole document. */
  values: 50_000_000,
  nesting: 16,
  /** Submissions, commands, barrier entries, semaphore operations or defaults in one list. */
  list: 4_000_000,
  /** Names in one mask. */
  mask: 256,
  /** How many frames back a wait can reach. */
  framesBack: 32,
} as const;
