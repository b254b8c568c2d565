import type { BitReader } from '../../foundation/bit-reader.js';
import { u16, type ByteParts } from '../../foundation/byte-parts.js';
import { MediaError } from '../../foundation/errors.js';
import { readExpGolomb, readRbsp, withShortLengths } from './nal-syntax.js';

const NalType = { VPS: 32, SPS: 33, PPS: 34, PREFIX_SEI: 39 } as const;
const PROFILE_BITS = 88;
const LEVEL_BITS = 8;
const MAX_SUB_LAYERS = 8;
const CHROMA_444 = 3;
const ARRAY_IS_COMPLETE = 0x80;
const FOUR_BYTE_LENGTHS = 3;

const typeOf = (unit: Uint8Array): number => (unit[0]! >> 1) & 0x3f;

export const isHevcParameterSet = (unit: Uint8Array): boolean =>
  typeOf(unit) >= NalType.VPS && typeOf(unit) <= NalType.PPS;

/** The payload of hvcC (ISO 14496-15, 8.3.3.1), for samples with lengths of four bytes. */
export function buildHevcRecord(units: ByteParts): Uint8Array {
  const ofType = (type: number): ByteParts => units.filter((unit) => typeOf(unit) === type);
  const [sps] = ofType(NalType.SPS);
  if (!sps || ofType(NalType.VPS).length === 0 || ofType(NalType.PPS).length === 0) {
    throw new MediaError('malformed', 'the HEVC stream has no parameter sets');
  }
  const bits = readRbsp(sps, 'the HEVC sequence parameter set');
  // The NAL header and the ID of the video parameter set.
  bits.skip(16 + 4);
  const layerCount = bits.bits(3) + 1;
  const isNested = bits.bits(1);
  const profileTierLevel = Uint8Array.from({ length: (PROFILE_BITS + LEVEL_BITS) / 8 }, () => bits.bits(8));
  skipSubLayers(bits, layerCount - 1);
  // The set's own ID.
  readExpGolomb(bits);
  const chromaFormat = readExpGolomb(bits);
  if (chromaFormat === CHROMA_444) bits.skip(1);
  // The size, and the four sides of the conformance window.
  for (let field = 0; field < 2; field++) readExpGolomb(bits);
  if (bits.flag()) for (let field = 0; field < 4; field++) readExpGolomb(bits);
  const [lumaExtraBits, chromaExtraBits] = [readExpGolomb(bits), readExpGolomb(bits)];
  const types = Object.values(NalType).filter((type) => ofType(type).length > 0);
  return Buffer.concat([
    Uint8Array.of(1, ...profileTierLevel),
    // Spatial segmentation, parallelism and the frame rate are 0, for "not stated".
    Uint8Array.of(0xf0, 0, 0xfc, 0xfc | chromaFormat, 0xf8 | lumaExtraBits, 0xf8 | chromaExtraBits, 0, 0),
    Uint8Array.of((layerCount << 3) | (isNested << 2) | FOUR_BYTE_LENGTHS, types.length),
    ...types.flatMap((type) => [
      Uint8Array.of(type === NalType.PREFIX_SEI ? type : ARRAY_IS_COMPLETE | type),
      u16(ofType(type).length),
      ...withShortLengths(ofType(type)),
    ]),
  ]);
}

function skipSubLayers(bits: BitReader, count: number): void {
  if (count === 0) return;
  let statedBits = 0;
  for (let layer = 0; layer < count; layer++) statedBits += bits.bits(1) * PROFILE_BITS + bits.bits(1) * LEVEL_BITS;
  bits.skip(2 * (MAX_SUB_LAYERS - count) + statedBits);
}
