import { crc16, FLAC_FRAME_CRC_BYTES } from '../../../src/media/codec-config/flac-crc.js';
import type { FlacFrameHeader } from '../../../src/media/codec-config/flac.js';
import { damaged, type Packet } from '../audio-codec.js';
import { CodecModule, type Address } from '../codec-module.js';

/** The exports of `assembly/flac/`. */
interface FlacCalls {
  /** Leaves the bit reader at the frame's CRC, and each channel's integers at `flacChannel`. */
  flacReadSubframes(channelCount: number, assignment: number, frameCount: number, sampleBits: number): void;
  flacChannel(channel: number): Address;
  /** Turns them into floats, and puts those out. */
  flacEmit(channelCount: number, frameCount: number, sampleBits: number): void;
}

/** Decodes FLAC frames to integers, which stay in its module. */
export class FlacFrameDecoder {
  readonly module = new CodecModule<FlacCalls>();

  /** Throws a `malformed` MediaError if the frame's coding or its CRC is wrong. */
  decode(frame: Packet, header: FlacFrameHeader, bitsPerSample: number): void {
    const { calls } = this.module;
    this.module.readPacket(frame);
    calls.skipBits(8 * header.sizeBytes);
    calls.flacReadSubframes(header.channelCount, header.assignment, header.blockFrames, bitsPerSample);
    const end = frame.sizeBytes - calls.remainingBits() / 8 + FLAC_FRAME_CRC_BYTES;
    if (end > frame.sizeBytes || crc16(frame.data, 0, end) !== 0) throw damaged('a FLAC frame fails its CRC');
  }
}
