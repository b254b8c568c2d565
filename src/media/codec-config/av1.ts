import { BitReader } from '../../foundation/bit-reader.js';
import { ByteReader } from '../../foundation/byte-reader.js';
import { MediaError } from '../../foundation/errors.js';

const ObuType = { SEQUENCE_HEADER: 1, TEMPORAL_DELIMITER: 2 } as const;
const OBU_HAS_EXTENSION = 4;
const MARKER_AND_VERSION = 0x81;
const EIGHT_BIT_420 = 0x0c;
const HIGHEST_LEVEL_WITHOUT_TIER = 7;

interface Obu {
  readonly type: number;
  readonly whole: Uint8Array;
  readonly payload: Uint8Array;
}

/** The payload of av1C for an 8-bit 4:2:0 stream, from a temporal unit that holds its sequence header. */
export function buildAv1Config(temporalUnit: Uint8Array): Uint8Array {
  for (const { type, whole, payload } of readObus(temporalUnit)) {
    if (type !== ObuType.SEQUENCE_HEADER) continue;
    const { profile, level, tier } = readFirstOperatingPoint(new BitReader(payload, 'the AV1 sequence header'));
    return Uint8Array.of(MARKER_AND_VERSION, (profile << 5) | level, (tier << 7) | EIGHT_BIT_420, 0, ...whole);
  }
  throw new MediaError('malformed', 'the AV1 stream has no sequence header');
}

/** MP4 and Matroska store a temporal unit without the delimiter that starts it. */
export function withoutTemporalDelimiter(temporalUnit: Uint8Array): Uint8Array {
  const [first] = readObus(temporalUnit);
  return first?.type === ObuType.TEMPORAL_DELIMITER ? temporalUnit.subarray(first.whole.length) : temporalUnit;
}

/** In the low-overhead format, where each has a size. */
function* readObus(data: Uint8Array): Generator<Obu> {
  for (const reader = new ByteReader(data, 'an AV1 packet'); reader.remaining > 0;) {
    const start = reader.position;
    const header = reader.u8();
    if (header & OBU_HAS_EXTENSION) reader.skip(1);
    let sizeBytes = 0;
    for (let scale = 1, byte = 0x80; byte & 0x80; scale *= 128) sizeBytes += ((byte = reader.u8()) & 0x7f) * scale;
    const payload = reader.bytes(sizeBytes);
    yield { type: (header >> 3) & 15, whole: data.subarray(start, reader.position), payload };
  }
}

/** AV1 bitstream specification, 5.5. */
function readFirstOperatingPoint(bits: BitReader): { profile: number; level: number; tier: number } {
  const profile = bits.bits(3);
  bits.skip(1);
  const isReducedStillPicture = bits.flag();
  if (isReducedStillPicture) return { profile, level: bits.bits(5), tier: 0 };
  if (bits.flag()) skipTimingAndDecoderModel(bits);
  // The display delay flag, the count of operating points, and the layers of the first.
  bits.skip(1 + 5 + 12);
  const level = bits.bits(5);
  return { profile, level, tier: level > HIGHEST_LEVEL_WITHOUT_TIER ? bits.bits(1) : 0 };
}

function skipTimingAndDecoderModel(bits: BitReader): void {
  bits.skip(32 + 32);
  const hasEqualIntervals = bits.flag();
  if (hasEqualIntervals) {
    let leadingZeros = 0;
    while (!bits.flag()) leadingZeros++;
    bits.skip(leadingZeros);
  }
  if (bits.flag()) bits.skip(5 + 32 + 5 + 5);
}
