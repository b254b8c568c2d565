import { BitReader } from '../../foundation/bit-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { crc16, crc8, FLAC_FRAME_CRC_BYTES } from './flac-crc.js';

export const FLAC_STREAM_INFO_BYTES = 34;
export const FLAC_MAX_FRAME_HEADER_BYTES = 16;
/** Types of subframe. A predictor's type is FIXED plus its order, or LPC plus its order less one. */
export const FlacSubframe = { CONSTANT: 0, VERBATIM: 1, FIXED: 8, LAST_FIXED: 12, LPC: 32 } as const;
/** Channel assignments that code a pair together. Lower ones are the count of independent channels less one. */
export const FlacStereo = { LEFT_SIDE: 8, SIDE_RIGHT: 9, MID_SIDE: 10 } as const;

/** By their codes in a frame header. 0 defers to STREAMINFO. */
const SAMPLE_RATES = [0, 88_200, 176_400, 192_000, 8_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 96_000];
const SAMPLE_BITS = [0, 8, 12, undefined, 16, 20, 24, 32];
const RateCode = { KILOHERTZ: 12, HERTZ: 13, DECAHERTZ: 14 } as const;
const BlockCode = { SHORTEST: 1, ONE_BYTE: 6, TWO_BYTES: 7 } as const;
/** Which channel holds a difference, by channel assignment from 8 on: left and side, side and right, mid and side. */
const SIDE_CHANNELS = [1, 0, 1];
const BlockFrames = { MIN: 16, MAX: 65_535 } as const;

export interface FlacSampleLayout {
  readonly sampleRate: number;
  readonly channelCount: number;
  readonly bitsPerSample: number;
}

export interface FlacStreamInfo extends FlacSampleLayout {
  readonly minBlockFrames: number;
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
  /** See FlacStereo. */
  readonly assignment: number;
  /** The channel that is a difference, and so one bit deeper. */
  readonly sideChannel: number | undefined;
}

/** Reads the body of a STREAMINFO block (RFC 9639, 8.2). */
export function parseFlacStreamInfo(data: Uint8Array): FlacStreamInfo {
  const bits = new BitReader(data, 'its FLAC stream information');
  const minBlockFrames = bits.bits(16);
  const maxBlockFrames = bits.bits(16);
  bits.skip(24 + 24);
  const sampleRate = bits.bits(20);
  if (sampleRate === 0) throw new MediaError('malformed', 'its FLAC stream information has no sample rate');
  const channelCount = bits.bits(3) + 1;
  const bitsPerSample = bits.bits(5) + 1;
  return {
    minBlockFrames,
    maxBlockFrames,
    sampleRate,
    channelCount,
    bitsPerSample,
    totalFrames: bits.bits(36) || undefined,
  };
}

/** What STREAMINFO says of the frames as a whole. What is absent is stated as unknown, or as any size of block. */
export interface FlacTotals {
  readonly minBlockFrames?: number;
  readonly maxBlockFrames?: number;
  readonly minFrameBytes?: number;
  readonly maxFrameBytes?: number;
  readonly totalFrames?: number;
  readonly md5?: Uint8Array;
}

export function buildFlacStreamInfo(layout: FlacSampleLayout, totals: FlacTotals = {}): Uint8Array {
  const { sampleRate, channelCount, bitsPerSample } = layout;
  const { minBlockFrames = BlockFrames.MIN, maxBlockFrames = BlockFrames.MAX, totalFrames = 0 } = totals;
  const data = Buffer.alloc(FLAC_STREAM_INFO_BYTES);
  data.writeUInt16BE(Math.max(BlockFrames.MIN, Math.min(BlockFrames.MAX, minBlockFrames)), 0);
  data.writeUInt16BE(Math.max(BlockFrames.MIN, Math.min(BlockFrames.MAX, maxBlockFrames)), 2);
  data.writeUIntBE(totals.minFrameBytes ?? 0, 4, 3);
  data.writeUIntBE(totals.maxFrameBytes ?? 0, 7, 3);
  data.writeUInt32BE(sampleRate * 2 ** 12 + ((channelCount - 1) << 9) + ((bitsPerSample - 1) << 4), 10);
  if (totalFrames < 2 ** 36) data.writeUIntBE((data[13]! & 0xf0) * 2 ** 32 + totalFrames, 13, 5);
  data.set(totals.md5 ?? [], 18);
  return data;
}

/** Puts a frame header at the start of `target`, and gives its size. */
export function writeFlacFrameHeader(
  target: Uint8Array,
  header: Omit<FlacFrameHeader, 'sizeBytes' | 'sideChannel' | 'channelCount'>,
): number {
  const { blockFrames, sampleRate, number } = header;
  const isPowerOfTwo = blockFrames >= 2 ** 8 && blockFrames <= 2 ** 15 && (blockFrames & (blockFrames - 1)) === 0;
  const blockCode = isPowerOfTwo ? 31 - Math.clz32(blockFrames) : BlockCode.TWO_BYTES;
  const rateCode = rateCodeOf(sampleRate);
  let size = 0;
  const u8 = (value: number): number => (target[size++] = value);
  const u16 = (value: number): number => u8(value >> 8) + u8(value);
  u16(0xfff8 + Number(header.isVariable));
  u8((blockCode << 4) | rateCode);
  u8((header.assignment << 4) | (Math.max(0, SAMPLE_BITS.indexOf(header.bitsPerSample)) << 1));
  let following = number < 0x80 ? 0 : 1;
  while (following > 0 && number >= 2 ** (5 * following + 6)) following++;
  u8((following > 0 ? 0xff80 >> following : 0) | (number / 64 ** following));
  while (following-- > 0) u8(0x80 | ((number / 64 ** following) & 0x3f));
  if (!isPowerOfTwo) u16(blockFrames - 1);
  if (rateCode === RateCode.HERTZ) u16(sampleRate);
  else if (rateCode === RateCode.DECAHERTZ) u16(sampleRate / 10);
  u8(crc8(target, 0, size));
  return size;
}

function rateCodeOf(sampleRate: number): number {
  if (SAMPLE_RATES.includes(sampleRate)) return SAMPLE_RATES.indexOf(sampleRate);
  if (sampleRate < 2 ** 16) return RateCode.HERTZ;
  return sampleRate % 10 === 0 && sampleRate / 10 < 2 ** 16 ? RateCode.DECAHERTZ : 0;
}

/** A copy of a whole frame under another number. */
export function renumberFlacFrame(frame: Uint8Array, header: FlacFrameHeader, number: number): Uint8Array {
  const copy = Buffer.alloc(FLAC_MAX_FRAME_HEADER_BYTES + frame.length);
  const headerBytes = writeFlacFrameHeader(copy, { ...header, number });
  const body = frame.subarray(header.sizeBytes, -FLAC_FRAME_CRC_BYTES);
  copy.set(body, headerBytes);
  const end = headerBytes + body.length;
  return copy.subarray(0, copy.writeUInt16BE(crc16(copy, 0, end), end));
}

/**
 * The frame header at `start` (RFC 9639, 9.1), or undefined if there is no whole one with a matching CRC. It is
 * written over `reused`, if that is given.
 */
export function parseFlacFrameHeader(
  data: Uint8Array,
  start = 0,
  reused?: FlacFrameHeader,
): FlacFrameHeader | undefined {
  if (data[start] !== 0xff || ((data[start + 1] ?? 0) & 0xfe) !== 0xf8) return undefined;
  let offset = start + 2;
  const sizeAndRate = byteAt(data, offset++);
  const channelsAndBits = byteAt(data, offset++);
  const blockCode = sizeAndRate >> 4;
  const rateCode = sizeAndRate & 15;
  const assignment = channelsAndBits >> 4;
  const sideChannel = assignment < FlacStereo.LEFT_SIDE ? undefined : SIDE_CHANNELS[assignment & 7];
  const bitsPerSample = SAMPLE_BITS[(channelsAndBits >> 1) & 7];
  if (blockCode === 0 || bitsPerSample === undefined || channelsAndBits & 1) return undefined;
  if (assignment >= FlacStereo.LEFT_SIDE && sideChannel === undefined) return undefined;

  // The number is coded like UTF-8, in up to seven bytes.
  const lead = byteAt(data, offset++);
  const leadingOnes = Math.clz32(~lead << 24);
  if (leadingOnes === 1 || leadingOnes > 7) return undefined;
  let number = lead & (0x7f >> leadingOnes);
  for (let index = 1; index < leadingOnes; index++) {
    const byte = byteAt(data, offset++);
    if (byte >> 6 !== 2) return undefined;
    number = number * 64 + (byte & 0x3f);
  }

  let blockFrames = blockCode < BlockCode.ONE_BYTE ? 144 << blockCode : 1 << blockCode;
  if (blockCode === BlockCode.SHORTEST) blockFrames = 192;
  else if (blockCode === BlockCode.ONE_BYTE) blockFrames = byteAt(data, offset++) + 1;
  else if (blockCode === BlockCode.TWO_BYTES) blockFrames = byteAt(data, offset++) * 256 + byteAt(data, offset++) + 1;
  let sampleRate = SAMPLE_RATES[rateCode];
  if (rateCode === RateCode.KILOHERTZ) sampleRate = byteAt(data, offset++) * 1000;
  else if (rateCode === RateCode.HERTZ) sampleRate = byteAt(data, offset++) * 256 + byteAt(data, offset++);
  else if (rateCode === RateCode.DECAHERTZ) sampleRate = (byteAt(data, offset++) * 256 + byteAt(data, offset++)) * 10;

  if (sampleRate === undefined || offset >= data.length || crc8(data, start, offset) !== data[offset]) return undefined;
  const header = (reused ?? {}) as { -readonly [Field in keyof FlacFrameHeader]: FlacFrameHeader[Field] };
  header.sizeBytes = offset + 1 - start;
  header.blockFrames = blockFrames;
  header.isVariable = (data[start + 1]! & 1) === 1;
  header.number = number;
  header.sampleRate = sampleRate;
  header.channelCount = sideChannel === undefined ? assignment + 1 : 2;
  header.bitsPerSample = bitsPerSample;
  header.assignment = assignment;
  header.sideChannel = sideChannel;
  return header;
}

const byteAt = (data: Uint8Array, offset: number): number => data[offset] ?? 0;
