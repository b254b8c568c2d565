import { latin1Bytes, littleEndian, MAX_U32, totalBytes, zeros, type ByteParts } from '../../foundation/byte-parts.js';
import { MediaError } from '../../foundation/errors.js';
import { usualChannelMask } from '../../media/channel-mask.js';
import type { AudioFormat } from '../../media/media-format.js';
import { pcmSampleBytes } from '../../media/pcm-encoding.js';
import { EXTENSIBLE_BYTES, FormatTag } from './fmt-chunk.js';

const DS64_BYTES = 28;
const GUID_TAIL = Buffer.from('000000001000800000aa00389b71', 'hex');

const le16 = (value: number): Uint8Array => littleEndian(value, 2);
const le32 = (value: number): Uint8Array => littleEndian(value, 4);
const le64 = (value: number): Uint8Array => littleEndian(value, 8);

/** What a header says besides sizes. */
export interface WavDescription {
  /** The whole chunks between the one that RF64 needs and the sound: `fmt ` and any others. */
  readonly chunks: ByteParts;
  readonly blockAlignBytes: number;
  /** All but integer PCM states its length in frames as well. */
  readonly hasFact: boolean;
}

export function buildChunk(id: string, ...parts: ByteParts): ByteParts {
  const sizeBytes = totalBytes(parts);
  return [latin1Bytes(id), le32(sizeBytes), ...parts, zeros(sizeBytes % 2)];
}

export function describePcm({ pcmEncoding, channelCount, sampleRate, channelMask }: AudioFormat): WavDescription {
  if (!pcmEncoding || !/^u8$|le$/.test(pcmEncoding)) {
    throw new MediaError('unsupported', `WAV cannot hold PCM in the layout ${pcmEncoding ?? 'given'}`);
  }
  const isFloat = pcmEncoding.startsWith('f');
  const tag = isFloat ? FormatTag.FLOAT : FormatTag.PCM;
  const bits = 8 * pcmSampleBytes(pcmEncoding);
  const blockAlignBytes = (bits / 8) * channelCount;
  const usualMask = usualChannelMask(channelCount) ?? 0;
  const mask = channelMask ?? usualMask;
  const fields = [
    le16(channelCount),
    le32(sampleRate),
    le32(sampleRate * blockAlignBytes),
    le16(blockAlignBytes),
    le16(bits),
  ];
  const fmt =
    channelCount > 2 || mask !== usualMask || (bits > 16 && !isFloat)
      ? [le16(FormatTag.EXTENSIBLE), ...fields, le16(EXTENSIBLE_BYTES), le16(bits), le32(mask), le16(tag), GUID_TAIL]
      : [le16(tag), ...fields, zeros(isFloat ? 2 : 0)];
  return { chunks: buildChunk('fmt ', ...fmt), blockAlignBytes, hasFact: isFloat };
}

/** All that precedes the sound. Its length never changes: a JUNK chunk keeps the place of RF64's sizes (EBU Tech 3306). */
export function buildWavHeader(description: WavDescription, dataBytes: number, padBytes = 0): Uint8Array {
  const frames = Math.floor(dataBytes / description.blockAlignBytes);
  const build = (riffBytes: number): Uint8Array => {
    const isLarge = riffBytes >= MAX_U32;
    const short = (value: number): Uint8Array => le32(isLarge ? MAX_U32 : value);
    return Buffer.concat([
      ...[latin1Bytes(isLarge ? 'RF64' : 'RIFF'), short(riffBytes), latin1Bytes('WAVE')],
      ...(isLarge
        ? buildChunk('ds64', le64(riffBytes), le64(dataBytes), le64(frames), le32(0))
        : buildChunk('JUNK', zeros(DS64_BYTES))),
      ...description.chunks,
      ...(description.hasFact ? buildChunk('fact', short(frames)) : []),
      ...[latin1Bytes('data'), short(dataBytes)],
    ]);
  };
  // The RIFF size leaves out the ID and itself.
  return build(build(0).length - 8 + dataBytes + padBytes);
}
