import type { ByteParts } from '../../foundation/byte-parts.js';
import { MediaError } from '../../foundation/errors.js';
import { AvcNalType, avcNalTypeOf } from '../nal-units.js';
import { readExpGolomb, readRbsp, withShortLengths } from './nal-syntax.js';

/** Baseline, Main and Extended: their parameter sets and records state no chroma format or depth. */
const PLAIN_PROFILES = [66, 77, 88];
const CHROMA_444 = 3;

export const isAvcParameterSet = (unit: Uint8Array): boolean =>
  avcNalTypeOf(unit) === AvcNalType.SPS || avcNalTypeOf(unit) === AvcNalType.PPS;

/** The payload of avcC (ISO 14496-15, 5.3.3.1), for samples with lengths of four bytes. */
export function buildAvcRecord(units: ByteParts): Uint8Array {
  const sequenceSets = units.filter((unit) => avcNalTypeOf(unit) === AvcNalType.SPS);
  const pictureSets = units.filter((unit) => avcNalTypeOf(unit) === AvcNalType.PPS);
  const [sps] = sequenceSets;
  if (!sps || pictureSets.length === 0) throw new MediaError('malformed', 'the H.264 stream has no parameter sets');
  const bits = readRbsp(sps, 'the H.264 sequence parameter set');
  bits.skip(8);
  const [profile, constraints, level] = [bits.bits(8), bits.bits(8), bits.bits(8)];
  const parts = [
    Uint8Array.of(1, profile, constraints, level, 0xff, 0xe0 | sequenceSets.length),
    ...withShortLengths(sequenceSets),
    Uint8Array.of(pictureSets.length),
    ...withShortLengths(pictureSets),
  ];
  if (PLAIN_PROFILES.includes(profile)) return Buffer.concat(parts);
  // The set's own ID.
  readExpGolomb(bits);
  const chromaFormat = readExpGolomb(bits);
  if (chromaFormat === CHROMA_444) bits.skip(1);
  const [lumaExtraBits, chromaExtraBits] = [readExpGolomb(bits), readExpGolomb(bits)];
  return Buffer.concat([...parts, Uint8Array.of(0xfc | chromaFormat, 0xf8 | lumaExtraBits, 0xf8 | chromaExtraBits, 0)]);
}
