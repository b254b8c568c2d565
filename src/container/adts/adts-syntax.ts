import { BitReader } from '../../foundation/bit-reader.js';
import { latin1 } from '../../foundation/byte-reader.js';
import { unlessMalformed } from '../../foundation/errors.js';
import { AAC_CHANNEL_COUNTS, AAC_SAMPLE_RATES, readProgram } from '../../media/codec-config/aac.js';
import { Mime } from '../../media/mime.js';
import type { FrameSyntax, PacketHeader } from '../frames/frame-syntax.js';

const HEADER_BYTES = 7;
const BLOCK_FRAMES = 1024;
const PROGRAM_CONFIG_ELEMENT = 5;
const SIGNED_WITHIN_BYTES = 32;
/** Until the decoder tells. */
const ASSUMED_CHANNELS = 2;

interface Header extends PacketHeader {
  /** 0 where a program config element tells. */
  readonly channelConfiguration: number;
  readonly payloadOffset: number;
}

/** ISO 14496-3, 1.A.2.2. Samples keep their headers, so the format has no configuration. */
export const adtsSyntax: FrameSyntax<Header> = {
  name: 'ADTS',
  headerBytes: HEADER_BYTES,
  syncByte: 0xff,
  convincingPackets: 4,

  parse(data, offset) {
    const byte = (index: number): number => data[offset + index]!;
    // Twelve bits of sync, and layer 0.
    if (byte(0) !== 0xff || (byte(1) & 0xf6) !== 0xf0) return undefined;
    const sampleRate = AAC_SAMPLE_RATES[(byte(2) >> 2) & 15];
    const channelConfiguration = ((byte(2) & 1) << 2) | (byte(3) >> 6);
    const sizeBytes = ((byte(3) & 3) << 11) | (byte(4) << 3) | (byte(5) >> 5);
    const blocks = (byte(6) & 3) + 1;
    // With protection come the positions of all blocks but the first, and a CRC.
    const payloadOffset = HEADER_BYTES + (byte(1) & 1 ? 0 : 2 * blocks);
    if (!sampleRate || sizeBytes <= payloadOffset) return undefined;
    const formatKey = ((byte(2) >> 2) << 3) | channelConfiguration;
    return { sizeBytes, frames: blocks * BLOCK_FRAMES, sampleRate, formatKey, channelConfiguration, payloadOffset };
  },

  describe({ sampleRate, channelConfiguration, payloadOffset }, packet) {
    const stated = AAC_CHANNEL_COUNTS[channelConfiguration]!;
    const channelCount = stated || programChannelCount(packet.subarray(payloadOffset)) || ASSUMED_CHANNELS;
    return { kind: 'audio', mime: Mime.AAC, sampleRate, channelCount };
  },

  // FAAC signs its first block, which is all delay. The decoders drop that block too.
  delayFrames: (packet) => (latin1(packet, 0, SIGNED_WITHIN_BYTES).includes('libfaac ') ? BLOCK_FRAMES : 0),
};

/** 0 unless the block starts with a whole program config element. */
function programChannelCount(block: Uint8Array): number {
  const bits = new BitReader(block, 'its AAC frame');
  return unlessMalformed(() => (bits.bits(3) === PROGRAM_CONFIG_ELEMENT ? readProgram(bits).channelCount : 0)) ?? 0;
}
