import { asBuffer, ByteReader } from '../../foundation/byte-reader.js';
import { MediaError } from '../../foundation/errors.js';

/** Opus is timed and decoded at this rate, whatever the rate of its input was. */
export const OPUS_SAMPLE_RATE = 48_000;
/** 2.5 ms. Every packet lasts a multiple of it. */
export const OPUS_SHORTEST_FRAME = 120;
/** How much has to be decoded before the sound is right, as containers state it (RFC 7845, 4.6). */
export const OPUS_PRE_ROLL_US = 80_000;

const SILK_FRAMES = [480, 960, 1920, 2880];
const FirstConfig = { HYBRID: 12, CELT: 16 } as const;
const LAST_COMPATIBLE_VERSION = 15;
const PRE_SKIP_OFFSET = 10;
const MAX_PRE_SKIP_FRAMES = 65_535;

export interface OpusHead {
  readonly channelCount: number;
  readonly preSkipFrames: number;
}

/** Reads the identification header (RFC 7845, 5.1). The channel mapping, of whatever family, is left to the decoder. */
export function parseOpusHead(data: Uint8Array): OpusHead {
  const reader = new ByteReader(data, 'its Opus header', true);
  if (reader.latin1(8) !== 'OpusHead') throw new MediaError('malformed', 'its Opus header is damaged');
  const version = reader.u8();
  if (version > LAST_COMPATIBLE_VERSION) throw new MediaError('unsupported', `its Opus header has version ${version}`);
  const channelCount = reader.u8();
  if (channelCount === 0) throw new MediaError('malformed', 'its Opus header has no channels');
  return { channelCount, preSkipFrames: reader.u16() };
}

/** Of a header that is known to be whole. */
export function opusPreSkipOf(opusHead: Uint8Array): number {
  return asBuffer(opusHead).readUInt16LE(PRE_SKIP_OFFSET);
}

/** A copy of a header that asks for another cut. */
export function withOpusPreSkip(opusHead: Uint8Array, frames: number): Uint8Array {
  parseOpusHead(opusHead);
  const copy = Buffer.from(opusHead);
  copy.writeUInt16LE(Math.min(frames, MAX_PRE_SKIP_FRAMES), PRE_SKIP_OFFSET);
  return copy;
}

/** How many audio frames a packet decodes to (RFC 6716, 3.1). The first stream of a multistream packet speaks for all. */
export function opusPacketFrames(packet: Uint8Array): number {
  const toc = packet[0];
  if (toc === undefined) return 0;
  const config = toc >> 3;
  const countCode = toc & 3;
  const count = countCode === 3 ? (packet[1] ?? 0) & 0x3f : Math.min(countCode + 1, 2);
  if (config >= FirstConfig.CELT) return count * (OPUS_SHORTEST_FRAME << (config & 3));
  return count * SILK_FRAMES[config & (config >= FirstConfig.HYBRID ? 1 : 3)]!;
}
