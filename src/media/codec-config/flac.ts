import { BitReader } from '../../foundation/bit-reader.js';
import { MediaError } from '../../foundation/errors.js';

export const FLAC_STREAM_INFO_BYTES = 34;
export const FLAC_MAX_FRAME_HEADER_BYTES = 16;

/** By their codes in a frame header. 0 defers to STREAMINFO. */
const SAMPLE_RATES = [0, 88_200, 176_400, 192_000, 8_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 96_000];
const SAMPLE_BITS = [0, 8, 12, undefined, 16, 20, 24, 32];
const RateCode = { KILOHERTZ: 12, HERTZ: 13, DECAHERTZ: 14 } as const;
const BlockCode = { SHORTEST: 1, ONE_BYTE: 6, TWO_BYTES: 7 } as const;
/** Which channel holds a difference, by channel assignment from 8 on: left and side, side and right, mid and side. */
const SIDE_CHANNELS = [1, 0, 1];
const FIRST_STEREO_ASSIGNMENT = 8;
const BlockFrames = { MIN: 16, MAX: 65_535 } as const;

const CRC8_TABLE = Uint8Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x80 ? 0x07 : 0)) & 0xff;
  return crc;
});

export interface FlacSampleLayout {
  readonly sampleRate: number;
  readonly channelCount: number;
  readonly bitsPerSample: number;
}

export interface FlacStreamInfo extends FlacSampleLayout {
  readonly maxBlockFrames: number;
  /** Undefined where the encoder did not know. */
  readonly totalFrames: number | undefined;
}

/** A rate or a depth of 0 defers to STREAMINFO. */
export interface FlacFrameHeader extends FlacSampleLayout {
  readonly sizeBytes: number;
  readonly blockFrames: number;
  /** If so, `number` counts audio frames; if not, blocks. */
  readonly isVariable: boolean;
  readonly number: number;
  /** The channel that is a difference, and so one bit deeper. */
  readonly sideChannel: number | undefined;
}

/** Reads the body of a STREAMINFO block (RFC 9639, 8.2). */
export function parseFlacStreamInfo(data: Uint8Array): FlacStreamInfo {
  const bits = new BitReader(data, 'its FLAC stream information');
  bits.skip(16);
  const maxBlockFrames = bits.bits(16);
  bits.skip(24 + 24);
  const sampleRate = bits.bits(20);
  if (sampleRate === 0) throw new MediaError('malformed', 'its FLAC stream information has no sample rate');
  const channelCount = bits.bits(3) + 1;
  const bitsPerSample = bits.bits(5) + 1;
  return { maxBlockFrames, sampleRate, channelCount, bitsPerSample, totalFrames: bits.bits(36) || undefined };
}

/** A STREAMINFO that allows any block size, for frames that come without one. */
export function buildFlacStreamInfo({ sampleRate, channelCount, bitsPerSample }: FlacSampleLayout): Uint8Array {
  const data = Buffer.alloc(FLAC_STREAM_INFO_BYTES);
  data.writeUInt16BE(BlockFrames.MIN, 0);
  data.writeUInt16BE(BlockFrames.MAX, 2);
  data.writeUInt32BE(sampleRate * 2 ** 12 + ((channelCount - 1) << 9) + ((bitsPerSample - 1) << 4), 10);
  return data;
}

/** The frame header at `start` (RFC 9639, 9.1), or undefined if there is no whole one with a matching CRC. */
export function parseFlacFrameHeader(data: Uint8Array, start = 0): FlacFrameHeader | undefined {
  if (data[start] !== 0xff || ((data[start + 1] ?? 0) & 0xfe) !== 0xf8) return undefined;
  let offset = start + 2;
  const u8 = (): number => data[offset++] ?? 0;
  const u16 = (): number => u8() * 256 + u8();
  const sizeAndRate = u8();
  const channelsAndBits = u8();
  const blockCode = sizeAndRate >> 4;
  const rateCode = sizeAndRate & 15;
  const assignment = channelsAndBits >> 4;
  const sideChannel = assignment < FIRST_STEREO_ASSIGNMENT ? undefined : SIDE_CHANNELS[assignment & 7];
  const bitsPerSample = SAMPLE_BITS[(channelsAndBits >> 1) & 7];
  if (blockCode === 0 || bitsPerSample === undefined || channelsAndBits & 1) return undefined;
  if (assignment >= FIRST_STEREO_ASSIGNMENT && sideChannel === undefined) return undefined;

  // The number is coded like UTF-8, in up to seven bytes.
  const lead = u8();
  const leadingOnes = Math.clz32(~lead << 24);
  if (leadingOnes === 1 || leadingOnes > 7) return undefined;
  let number = lead & (0x7f >> leadingOnes);
  for (let index = 1; index < leadingOnes; index++) {
    const byte = u8();
    if (byte >> 6 !== 2) return undefined;
    number = number * 64 + (byte & 0x3f);
  }

  let blockFrames = blockCode < BlockCode.ONE_BYTE ? 144 << blockCode : 1 << blockCode;
  if (blockCode === BlockCode.SHORTEST) blockFrames = 192;
  else if (blockCode === BlockCode.ONE_BYTE) blockFrames = u8() + 1;
  else if (blockCode === BlockCode.TWO_BYTES) blockFrames = u16() + 1;
  let sampleRate = SAMPLE_RATES[rateCode];
  if (rateCode === RateCode.KILOHERTZ) sampleRate = u8() * 1000;
  else if (rateCode === RateCode.HERTZ) sampleRate = u16();
  else if (rateCode === RateCode.DECAHERTZ) sampleRate = u16() * 10;

  let crc = 0;
  for (let index = start; index < offset; index++) crc = CRC8_TABLE[crc ^ data[index]!]!;
  if (sampleRate === undefined || crc !== data[offset]) return undefined;
  return {
    sizeBytes: offset + 1 - start,
    blockFrames,
    isVariable: (data[start + 1]! & 1) === 1,
    number,
    sampleRate,
    channelCount: sideChannel === undefined ? assignment + 1 : 2,
    bitsPerSample,
    sideChannel,
  };
}
