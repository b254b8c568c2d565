import { bigEndian, totalBytes, zeros, type ByteParts } from '../../foundation/byte-parts.js';
import { Id } from './element-ids.js';

/** An ID of one byte, and a size of eight. */
const VOID_HEADER_BYTES = 9;

/** The fewest bytes in which `limit(bytes)` is above a value. */
function bytesFor(value: number, limit: (sizeBytes: number) => number): number {
  let sizeBytes = 1;
  while (value >= limit(sizeBytes)) sizeBytes++;
  return sizeBytes;
}

export const unsigned = (value: number): Uint8Array =>
  bigEndian(
    value,
    bytesFor(value, (count) => 256 ** count),
  );

/** A variable-size integer. All ones would mean "unknown". */
export function vint(value: number, sizeBytes = bytesFor(value, (count) => 128 ** count - 1)): Uint8Array {
  const bytes = bigEndian(value, sizeBytes);
  bytes[0]! |= 0x100 >> sizeBytes;
  return bytes;
}

export function element(id: number, ...contents: readonly (Uint8Array | ByteParts)[]): ByteParts {
  const parts = contents.flat();
  return [unsigned(id), vint(totalBytes(parts)), ...parts];
}

export const uintElement = (id: number, value: number): ByteParts => element(id, unsigned(value));

export const intElement = (id: number, value: number): ByteParts => element(id, bigEndian(value, 8));

export const textElement = (id: number, text: string): ByteParts => element(id, Buffer.from(text));

export function floatElement(id: number, value: number): ByteParts {
  const bytes = Buffer.alloc(8);
  bytes.writeDoubleBE(value);
  return element(id, bytes);
}

/** Takes `sizeBytes` in all, which is nine at least. */
export function voidElement(sizeBytes: number): ByteParts {
  const bodyBytes = sizeBytes - VOID_HEADER_BYTES;
  return [unsigned(Id.VOID), vint(bodyBytes, 8), zeros(bodyBytes)];
}
