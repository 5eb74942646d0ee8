// Seeded damage to files: to their bytes, as a bad transfer does it, and to their data, as a careless edit does.
import fc from "fast-check";
import { GRAPH_LIMITS } from "../../src/graph/limits.ts";

/** A place in a document, as a fraction of the way through it, and an independent one to take something from. */
const spot = fc.noBias(fc.integer({ min: 0, max: 99_999 })).map((value) => value / 100_000);
const pick = <Item>(items: readonly Item[], fraction: number) => items[Math.floor(fraction * items.length)];

const ODD_TEXT = [
  '"',
  "{",
  "}",
  "[",
  "]",
  ",",
  ":",
  "\\",
  "\0",
  "\n",
  "\t",
  "/*",
  "//",
  "&a ",
  "*a",
  "- ",
  "#",
  "!!",
  "é",
];
const ODD_NUMBERS = [0, 1, 2, 3, -1, -2, 0.5, 17, 64, GRAPH_LIMITS.layers, 2 ** 31, 2 ** 32, 2 ** 53 - 1, 1e300];
const ODD_VALUES = [
  null,
  true,
  false,
  "",
  "__proto__",
  "constructor",
  "\u001b[2J",
  [],
  {},
  [[]],
  [null],
  ...ODD_NUMBERS,
];

const BYTE_FAULTS: ((bytes: Buffer, at: number, other: number) => Uint8Array[])[] = [
  (bytes, at) => [bytes.subarray(0, at)],
  (bytes, at, other) => [bytes.subarray(0, at), bytes.subarray(at + 1 + Math.floor(other * 20))],
  (bytes, at, other) => [bytes.subarray(0, at), Buffer.of(other * 256), bytes.subarray(at + 1)],
  (bytes, at, other) => [bytes.subarray(0, at), Buffer.from(pick(ODD_TEXT, other)), bytes.subarray(at)],
  (bytes, at, other) => [bytes.subarray(0, at), bytes.subarray(Math.floor(other * at))],
];

export function damagedBytes(text: string) {
  return fc.array(fc.tuple(spot, spot, spot), { minLength: 1, maxLength: 3 }).map((faults) =>
    faults.reduce((bytes, [kind, at, other]) => {
      return Buffer.concat(pick(BYTE_FAULTS, kind)(bytes, Math.floor(at * bytes.length), other));
    }, Buffer.from(text)),
  );
}

interface Slot {
  holder: Record<string, unknown>;
  key: string;
  /** The nearest key that is no list index: values with the same one can stand in for each other. */
  role: string;
}

function slotsOf(value: unknown, outer = ""): Slot[] {
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, member]) => {
    const role = Array.isArray(value) ? `${outer}[]` : key;
    return [{ holder: value as Slot["holder"], key, role }, ...slotsOf(member, role)];
  });
}

/** Most of these leave a document that is well formed and wrong, so that the damage gets past validation. */
const DATA_FAULTS: ((slot: Slot, donors: Slot[], other: number) => void)[] = [
  ({ holder, key }) => (Array.isArray(holder) ? holder.splice(Number(key), 1) : delete holder[key]),
  ({ holder, key }, _, other) => {
    holder[key] = structuredClone(pick(typeof holder[key] === "number" ? ODD_NUMBERS : ODD_VALUES, other));
  },
  ({ holder, key, role }, donors, other) => {
    const donor = pick(
      donors.filter((slot) => slot.role === role),
      other,
    );
    if (donor) holder[key] = structuredClone(donor.holder[donor.key]);
  },
  ({ holder, key }, donors, other) => {
    if (Array.isArray(holder))
      return void holder.splice(other * holder.length, 0, structuredClone(holder[Number(key)]));
    const donor = pick(
      donors.filter((slot) => key in slot.holder),
      other,
    );
    if (donor) holder[donor.key] = structuredClone(donor.holder[donor.key]);
  },
];

/** `donors` are documents whose values may be grafted on. */
export function damagedData(document: object, donors: readonly object[]) {
  const donorSlots = slotsOf([document, ...donors]);
  return fc.array(fc.tuple(spot, spot, spot), { minLength: 1, maxLength: 3 }).map((faults) => {
    const copy = JSON.parse(JSON.stringify(document));
    for (const [kind, at, other] of faults) {
      const slot = pick(slotsOf(copy), at);
      if (slot) pick(DATA_FAULTS, kind)(slot, donorSlots, other);
    }
    return JSON.stringify(copy, null, 1);
  });
}
