import { zlibSync } from "fflate";
import type { Picture } from "./report.ts";

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
const EIGHT_BIT_RGBA = [8, 6, 0, 0, 0];
/** Each byte is stored as its difference from the texel to its left. */
const SUB_FILTER = 1;

const CRC_TABLE = Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

export function encodePng({ width, height, rgba }: Picture): Uint8Array {
  const stride = width * 4;
  const rows = new Uint8Array((stride + 1) * height);
  for (let y = 0; y < height; y++) {
    const row = rgba.subarray(y * stride, (y + 1) * stride);
    rows[y * (stride + 1)] = SUB_FILTER;
    rows.set(
      row.map((byte, at) => byte - (at < 4 ? 0 : row[at - 4])),
      y * (stride + 1) + 1,
    );
  }
  return joined([
    SIGNATURE,
    chunk("IHDR", joined([bigEndian(width), bigEndian(height), EIGHT_BIT_RGBA])),
    chunk("IDAT", zlibSync(rows)),
    chunk("IEND", []),
  ]);
}

function chunk(type: string, body: ArrayLike<number>): Uint8Array {
  const typed = joined([Array.from(type, (char) => char.charCodeAt(0)), body]);
  const crc = ~typed.reduce((sum, byte) => CRC_TABLE[(sum ^ byte) & 255] ^ (sum >>> 8), -1);
  return joined([bigEndian(body.length), typed, bigEndian(crc)]);
}

function bigEndian(value: number): number[] {
  return [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);
}

function joined(parts: readonly ArrayLike<number>[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}
