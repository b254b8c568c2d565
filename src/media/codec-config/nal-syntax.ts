import { BitReader } from '../../foundation/bit-reader.js';
import { u16, type ByteParts } from '../../foundation/byte-parts.js';

const START_CODE = Uint8Array.of(0, 0, 1);
const EMULATION_PREVENTION = 3;

/** The NAL units of an Annex B byte stream, without the zeros between them. */
export function splitNalUnits(data: Uint8Array): Uint8Array[] {
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.length);
  const units: Uint8Array[] = [];
  for (let code = bytes.indexOf(START_CODE); code >= 0;) {
    const start = code + START_CODE.length;
    code = bytes.indexOf(START_CODE, start);
    let end = code < 0 ? bytes.length : code;
    while (end > start && bytes[end - 1] === 0) end--;
    if (end > start) units.push(bytes.subarray(start, end));
  }
  return units;
}

/** Reads the payload of a NAL unit, header included. */
export function readRbsp(unit: Uint8Array, what: string): BitReader {
  const isEscape = (index: number): boolean =>
    unit[index] === EMULATION_PREVENTION && unit[index - 1] === 0 && unit[index - 2] === 0;
  return new BitReader(
    unit.filter((_, index) => !isEscape(index)),
    what,
  );
}

/** ue(v) of H.264 and HEVC, which is also uvlc() of AV1. */
export function readExpGolomb(bits: BitReader): number {
  let leadingZeros = 0;
  while (!bits.flag()) leadingZeros++;
  return 2 ** leadingZeros - 1 + bits.bits(leadingZeros);
}

/** As avcC and hvcC list their units. */
export const withShortLengths = (units: ByteParts): ByteParts => units.flatMap((unit) => [u16(unit.length), unit]);
