/** Bytes in pieces that follow one another, so that nesting large data in a structure copies none of it. */
export type ByteParts = readonly Uint8Array[];

export const MAX_U32 = 0xffff_ffff;

export const totalBytes = (parts: ByteParts): number => parts.reduce((sum, part) => sum + part.length, 0);

/** A whole number in `sizeBytes` bytes, most significant first. A negative one is in two's complement. */
export function bigEndian(value: number, sizeBytes: number): Uint8Array {
  const bytes = new Uint8Array(sizeBytes);
  for (let index = sizeBytes - 1, rest = value; index >= 0; index--, rest = Math.floor(rest / 256)) bytes[index] = rest;
  return bytes;
}

export const littleEndian = (value: number, sizeBytes: number): Uint8Array => bigEndian(value, sizeBytes).reverse();

export const u16 = (value: number): Uint8Array => bigEndian(value, 2);
export const u32 = (value: number): Uint8Array => bigEndian(value, 4);
export const u64 = (value: number): Uint8Array => bigEndian(value, 8);
export const zeros = (count: number): Uint8Array => new Uint8Array(count);
export const latin1Bytes = (text: string): Uint8Array => Buffer.from(text, 'latin1');
