import { BitReader } from '../../foundation/bit-reader.js';
import type { ByteParts } from '../../foundation/byte-parts.js';
import { ByteReader } from '../../foundation/byte-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { readExpGolomb } from './nal-syntax.js';

const ObuType = { SEQUENCE_HEADER: 1, TEMPORAL_DELIMITER: 2, REDUNDANT_FRAME_HEADER: 7, PADDING: 15 } as const;
const UNSTORED_TYPES: readonly number[] = [ObuType.TEMPORAL_DELIMITER, ObuType.REDUNDANT_FRAME_HEADER, ObuType.PADDING];
const ObuFlag = { EXTENSION: 4, SIZE: 2 } as const;
const RECORD_MARKER = 0x81;
const RECORD_HEADER_BYTES = 4;
const LAST_LEVEL_WITHOUT_TIER = 7;
const Profile = { MAIN: 0, HIGH: 1, PROFESSIONAL: 2 } as const;
/** BT.709 primaries, the sRGB curve and the identity matrix, a byte each. */
const SRGB_DESCRIPTION = 0x01_0d_00;

interface Obu {
  readonly type: number;
  readonly whole: Uint8Array;
  readonly payload: Uint8Array;
}

/** A temporal unit as MP4 and Matroska store it. */
export function packAv1Sample(data: Uint8Array): ByteParts {
  return splitObus(data).flatMap(({ type, whole }) => (UNSTORED_TYPES.includes(type) ? [] : [whole]));
}

/** Leaves out only the delimiter that starts a temporal unit, so that the rest stays in one piece. */
export function withoutTemporalDelimiter(temporalUnit: Uint8Array): Uint8Array {
  const [first] = splitObus(temporalUnit);
  return first?.type === ObuType.TEMPORAL_DELIMITER ? temporalUnit.subarray(first.whole.length) : temporalUnit;
}

/** The payload of av1C. `codecConfig`, such a record or bare OBUs, counts only if the sample has no sequence header. */
export function buildAv1Record(firstSample: Uint8Array, codecConfig: Uint8Array = new Uint8Array(0)): Uint8Array {
  const configObus = codecConfig.subarray(codecConfig[0] === RECORD_MARKER ? RECORD_HEADER_BYTES : 0);
  const header = [firstSample, configObus].flatMap(splitObus).find(({ type }) => type === ObuType.SEQUENCE_HEADER);
  if (!header) throw new MediaError('malformed', 'the AV1 stream has no sequence header');
  const bits = new BitReader(header.payload, 'the AV1 sequence header');
  const profile = bits.bits(3);
  bits.skip(1);
  const isReduced = bits.flag();
  const { level, tier } = isReduced ? { level: bits.bits(5), tier: 0 } : readFirstOperatingPoint(bits);
  skipCodingTools(bits, isReduced);
  const fields = Uint8Array.of(RECORD_MARKER, (profile << 5) | level, (tier << 7) | readSampling(bits, profile), 0);
  return Buffer.concat([fields, header.whole]);
}

function splitObus(data: Uint8Array): Obu[] {
  const reader = new ByteReader(data, 'an AV1 frame');
  const obus: Obu[] = [];
  while (reader.remaining > 0) {
    const start = reader.position;
    const header = reader.u8();
    if (header & ObuFlag.EXTENSION) reader.skip(1);
    const payload = reader.bytes(header & ObuFlag.SIZE ? readLeb128(reader) : reader.remaining);
    obus.push({ type: (header >> 3) & 15, whole: data.subarray(start, reader.position), payload });
  }
  return obus;
}

function readLeb128(reader: ByteReader): number {
  for (let value = 0, weight = 1; ; weight *= 128) {
    const byte = reader.u8();
    value += (byte & 0x7f) * weight;
    if (byte < 0x80) return value;
  }
}

/** Reads from the timing information to the end of the last operating point (AV1, 5.5.1). */
function readFirstOperatingPoint(bits: BitReader): { level: number; tier: number } {
  let bufferDelayBits = 0;
  if (bits.flag()) {
    bits.skip(64);
    if (bits.flag()) readExpGolomb(bits);
    if (bits.flag()) {
      bufferDelayBits = bits.bits(5) + 1;
      bits.skip(32 + 5 + 5);
    }
  }
  const hasDisplayDelays = bits.flag();
  const points = Array.from({ length: bits.bits(5) + 1 }, () => {
    bits.skip(12);
    const level = bits.bits(5);
    const tier = level > LAST_LEVEL_WITHOUT_TIER ? bits.bits(1) : 0;
    if (bufferDelayBits > 0 && bits.flag()) bits.skip(2 * bufferDelayBits + 1);
    if (hasDisplayDelays && bits.flag()) bits.skip(4);
    return { level, tier };
  });
  return points[0]!;
}

/** From the frame size up to color_config(). */
function skipCodingTools(bits: BitReader, isReduced: boolean): void {
  bits.skip(bits.bits(4) + 1 + bits.bits(4) + 1);
  const hasFrameIds = !isReduced && bits.flag();
  bits.skip(hasFrameIds ? 7 + 3 : 3);
  if (!isReduced) {
    bits.skip(4);
    const hasOrderHints = bits.flag();
    if (hasOrderHints) bits.skip(2);
    const mayUseScreenTools = bits.flag() || bits.flag();
    if (mayUseScreenTools && !bits.flag()) bits.skip(1);
    if (hasOrderHints) bits.skip(3);
  }
  bits.skip(3);
}

/** Reads color_config(), and gives depth and subsampling as the low seven bits of the record's third byte. */
function readSampling(bits: BitReader, profile: number): number {
  const isDeep = bits.bits(1);
  const isTwelveBit = profile === Profile.PROFESSIONAL && isDeep ? bits.bits(1) : 0;
  const isMonochrome = profile === Profile.HIGH ? 0 : bits.bits(1);
  const isSrgb = bits.flag() && bits.bits(24) === SRGB_DESCRIPTION;
  const depth = (isDeep << 6) | (isTwelveBit << 5);
  if (isMonochrome) return depth | 0b1_11_00;
  if (isSrgb || profile === Profile.HIGH) return depth;
  // The range.
  bits.skip(1);
  const halvesWidth = isTwelveBit ? bits.bits(1) : 1;
  const halvesHeight = isTwelveBit && halvesWidth ? bits.bits(1) : Number(profile === Profile.MAIN);
  return depth | (halvesWidth << 3) | (halvesHeight << 2) | (halvesHeight ? bits.bits(2) : 0);
}
