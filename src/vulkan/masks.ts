/** Gives each name one bit, in order. These bits are ours; Vulkan's values are in enums.generated.ts. */
export function bitsOf<Name extends string>(names: readonly Name[]): Readonly<Record<Name, number>> {
  return Object.fromEntries(names.map((name, index) => [name, 1 << index])) as Record<Name, number>;
}

export function lowestBit(mask: number): number {
  return mask & -mask;
}

export function bitIndex(bit: number): number {
  return 31 - Math.clz32(bit);
}

export function splitBits(mask: number): number[] {
  const bits: number[] = [];
  for (let rest = mask; rest !== 0; rest &= rest - 1) bits.push(lowestBit(rest));
  return bits;
}

/** The union of `table[i]` over every bit i of the mask. */
export function unionOver(mask: number, table: ArrayLike<number>): number {
  let union = 0;
  for (let rest = mask; rest !== 0; rest &= rest - 1) union |= table[bitIndex(rest & -rest)];
  return union;
}

/** The names of a mask's bits, in the table's order. */
export function namesIn<Name extends string>(mask: number, table: Readonly<Record<Name, number>>): Name[] {
  return (Object.keys(table) as Name[]).filter((name) => (mask & table[name]) !== 0);
}

export function maskOf<Name extends string>(names: readonly Name[], table: Readonly<Record<Name, number>>): number {
  return names.reduce((mask, name) => mask | table[name], 0);
}
