import {
  bigEndian,
  latin1Bytes,
  MAX_U32,
  totalBytes,
  u32,
  u64,
  zeros,
  type ByteParts,
} from '../../foundation/byte-parts.js';
import { BOX_HEADER_BYTES, type Box } from './boxes.js';

type Content = Uint8Array | ByteParts;

const boxHeader = (type: string, sizeBytes: number): ByteParts => [u32(sizeBytes), latin1Bytes(type)];

export function box(type: string, ...contents: readonly Content[]): ByteParts {
  const parts = contents.flat();
  return [...boxHeader(type, BOX_HEADER_BYTES + totalBytes(parts)), ...parts];
}

export function fullBox(type: string, version: number, flags: number, ...contents: readonly Content[]): ByteParts {
  return box(type, Uint8Array.of(version), bigEndian(flags, 3), ...contents);
}

export const freeBox = (sizeBytes: number): ByteParts => box('free', zeros(sizeBytes - BOX_HEADER_BYTES));

export const copyBox = ({ type, payload }: Box): ByteParts => box(type, payload);

/** Always takes LARGE_BOX_HEADER_BYTES, which `sizeBytes` counts, but uses the 64-bit form only where it must. */
export function mdatHeader(sizeBytes: number): ByteParts {
  return sizeBytes > MAX_U32 ? [...boxHeader('mdat', 1), u64(sizeBytes)] : [...boxHeader('mdat', sizeBytes), zeros(8)];
}
