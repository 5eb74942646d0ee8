const MIB = 1 << 20;

/** The most that a file may hold: far above real use, and low enough to refuse a runaway file quickly. */
export const FILE_LIMITS = {
  bytes: 256 * MIB,
  /** YAML is read far more slowly than JSON. */
  yamlBytes: 4 * MIB,
  nesting: 32,
  /** Members of lists and objects, in all. */
  values: 16_000_000,
  /** Values that a YAML file's aliases stand for, in all. */
  aliasedValues: 1_000_000,
} as const;

export const TOO_DEEP = `lists and objects can be nested at most ${FILE_LIMITS.nesting} levels deep.`;
