import { BitReader } from '../../foundation/bit-reader.js';
import { u16, type ByteParts } from '../../foundation/byte-parts.js';
import { asBuffer } from '../../foundation/byte-reader.js';

const START_CODE = Uint8Array.of(0, 0, 1);
const ESCAPED_ZEROS = Uint8Array.of(0, 0, 3);
/** Of one sample: a slice for each macroblock of an 8K picture, twice over. Any more are ignored. */
export const MAX_NAL_UNITS = 2 ** 18;

/** The NAL units of an Annex B byte stream, without the zeros between them. Its first start code may be left out. */
export function splitNalUnits(data: Uint8Array, lacksFirstCode = false): Uint8Array[] {
  const bytes = asBuffer(data);
  const units: Uint8Array[] = [];
  for (let start = 0; start < bytes.length && units.length < MAX_NAL_UNITS;) {
    const code = bytes.indexOf(START_CODE, start);
    let end = code < 0 ? bytes.length : code;
    while (end > start && bytes[end - 1] === 0) end--;
    if (end > start && (start > 0 || lacksFirstCode)) units.push(bytes.subarray(start, end));
    start = code < 0 ? bytes.length : code + START_CODE.length;
  }
  return units;
}

/** The bytes of a NAL unit as its syntax has them. It is `unit` itself where there is nothing to remove. */
export function removeEmulationPrevention(unit: Uint8Array): Uint8Array {
  const bytes = asBuffer(unit);
  let escape = bytes.indexOf(ESCAPED_ZEROS);
  if (escape < 0) return unit;
  const plain = new Uint8Array(unit.length);
  let [from, length] = [0, 0];
  for (; escape >= 0; escape = bytes.indexOf(ESCAPED_ZEROS, from)) {
    length += bytes.copy(plain, length, from, escape + 2);
    from = escape + ESCAPED_ZEROS.length;
  }
  return plain.subarray(0, length + bytes.copy(plain, length, from));
}

/** Reads the payload of a NAL unit, header included. */
export function readRbsp(unit: Uint8Array, what: string): BitReader {
  return new BitReader(removeEmulationPrevention(unit), what);
}

/** ue(v) of H.264 and HEVC, which is also uvlc() of AV1. */
export function readExpGolomb(bits: BitReader): number {
  let leadingZeros = 0;
  while (!bits.flag()) leadingZeros++;
  return 2 ** leadingZeros - 1 + bits.bits(leadingZeros);
}

/** As avcC and hvcC list their units. */
export const withShortLengths = (units: ByteParts): ByteParts => units.flatMap((unit) => [u16(unit.length), unit]);
