import { framesInBlock } from '../../../src/media/codec-config/wav-blocks.js';
import type { PcmFormat } from '../../../src/media/decoded-format.js';
import type { AudioFormat } from '../../../src/media/media-format.js';
import { pcmFormatOf, type AudioCodec, type Packet } from '../audio-codec.js';
import type { PcmOutput } from '../pcm-output.js';
import { damaged } from '../refusals.js';

export const INT16_TO_FLOAT = 2 ** -15;

export const clampInt16 = (value: number): number => Math.max(-32_768, Math.min(32_767, value));

/** Little-endian. */
export const int16At = (data: Uint8Array, at: number): number => ((data[at + 1]! << 24) >> 16) | data[at]!;

/** A codec whose packets are runs of blocks of one size, as in WAV. The last block of a packet may be short. */
export abstract class BlockCodec implements AudioCodec {
  protected readonly format: PcmFormat;
  private packetFrames = 0;

  /** Where the track states no size of block, each packet is one. */
  constructor(private readonly track: AudioFormat) {
    this.format = pcmFormatOf(track);
  }

  decode({ data, sizeBytes }: Packet, output: PcmOutput): void {
    const blockBytes = this.track.blockAlignBytes || sizeBytes;
    const blockFrames = framesInBlock(this.track, blockBytes);
    const wholeFrames = Math.floor(sizeBytes / blockBytes) * blockFrames;
    const total = (this.packetFrames = wholeFrames + framesInBlock(this.track, sizeBytes % blockBytes));
    if (total === 0) throw damaged('a block of sound is cut short');
    const samples = output.reserve(this.format, total);
    for (let frame = 0, from = 0; frame < total; frame += blockFrames, from += blockBytes) {
      this.decodeBlock(data, from, Math.min(blockFrames, total - frame), samples, frame * this.format.channelCount);
    }
  }

  conceal(output: PcmOutput): void {
    output.reserve(this.format, this.packetFrames).fill(0);
  }

  /** Decodes the block at `from` into interleaved frames at `to`. */
  protected abstract decodeBlock(
    packet: Uint8Array,
    from: number,
    frameCount: number,
    samples: Float32Array,
    to: number,
  ): void;
}
