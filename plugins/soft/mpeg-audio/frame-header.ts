import { parseMpegAudioHeader, type MpegAudioHeader } from '../../../src/media/codec-config/mpeg-audio.js';
import type { PcmFormat } from '../../../src/media/decoded-format.js';
import type { Packet } from '../audio-codec.js';

const HEADER_BYTES = 4;
const JOINT_STEREO_MODE = 1;

export interface FrameHeader extends MpegAudioHeader {
  readonly format: PcmFormat;
  /** -1 but in joint stereo. */
  readonly modeExtension: number;
}

/** A stream has few different headers, and there are under 16,000 in all. */
const known = new Map<number, FrameHeader>();

export function frameHeaderAt({ data, sizeBytes }: Packet, offset: number): FrameHeader | undefined {
  if (offset + HEADER_BYTES > sizeBytes || data[offset] !== 0xff) return undefined;
  const modes = data[offset + 3]! >> 4;
  // Without the bits that decoding ignores: the private one, copyright, original and emphasis.
  const key = (data[offset + 1]! << 11) | ((data[offset + 2]! >> 1) << 4) | modes;
  if (!known.has(key)) {
    const fields = parseMpegAudioHeader(data, offset);
    if (!fields) return undefined;
    const format: PcmFormat = { kind: 'pcm', sampleRate: fields.sampleRate, channelCount: fields.channelCount };
    known.set(key, { ...fields, format, modeExtension: modes >> 2 === JOINT_STEREO_MODE ? modes & 3 : -1 });
  }
  return known.get(key);
}
