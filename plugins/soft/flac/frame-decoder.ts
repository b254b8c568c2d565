import { crc16, FLAC_FRAME_CRC_BYTES } from '../../../src/media/codec-config/flac-crc.js';
import { FlacStereo, type FlacFrameHeader } from '../../../src/media/codec-config/flac.js';
import { damaged } from '../audio-codec.js';
import { PacketBits } from '../dsp/packet-bits.js';
import type { Samples } from './prediction.js';
import { SubframeDecoder } from './subframe-decoder.js';

/** Decodes FLAC frames to integers. */
export class FlacFrameDecoder {
  /** Each starts with the samples of the last frame. There may be more channels than that had. */
  readonly channels: Int32Array[] = [];
  private wideSide = new Float64Array(0);
  private readonly bits = new PacketBits();
  private readonly subframes = new SubframeDecoder(this.bits);

  /** Throws a `malformed` MediaError if the frame's coding or its CRC is wrong. */
  decode(frame: Uint8Array, header: FlacFrameHeader, bitsPerSample: number): void {
    const { bits, channels } = this;
    const { blockFrames, channelCount, sideChannel } = header;
    bits.load(frame);
    bits.skip(header.sizeBytes * 8);
    let side: Samples | undefined;
    for (let channel = 0; channel < channelCount; channel++) {
      if ((channels[channel]?.length ?? 0) < blockFrames) channels[channel] = new Int32Array(blockFrames);
      if (channel === sideChannel) {
        side = bitsPerSample < 32 ? channels[channel]! : this.wideSideFor(blockFrames);
        this.subframes.decode(side, blockFrames, bitsPerSample + 1);
      } else {
        this.subframes.decode(channels[channel]!, blockFrames, bitsPerSample);
      }
    }
    bits.alignToByte();
    bits.skip(FLAC_FRAME_CRC_BYTES * 8);
    if (bits.isOverrun || crc16(frame, 0, bits.positionBits >> 3) !== 0) throw damaged('a FLAC frame fails its CRC');
    if (side) restorePair(header.assignment, channels[0]!, channels[1]!, side, blockFrames);
  }

  private wideSideFor(blockFrames: number): Float64Array {
    if (this.wideSide.length < blockFrames) this.wideSide = new Float64Array(blockFrames);
    return this.wideSide;
  }
}

/** `side` may be the channel that it stands for. */
function restorePair(assignment: number, left: Int32Array, right: Int32Array, side: Samples, count: number): void {
  if (assignment === FlacStereo.LEFT_SIDE) {
    for (let index = 0; index < count; index++) right[index] = left[index]! - side[index]!;
  } else if (assignment === FlacStereo.SIDE_RIGHT) {
    for (let index = 0; index < count; index++) left[index] = right[index]! + side[index]!;
  } else {
    const isWide = side instanceof Float64Array;
    for (let index = 0; index < count; index++) {
      const difference = side[index]!;
      const lower = (left[index]! - (isWide ? Math.floor(difference / 2) : difference >> 1)) | 0;
      left[index] = lower + difference;
      right[index] = lower;
    }
  }
}
