import { MediaError } from '../../../src/foundation/errors.js';
import { Gsm } from '../../../src/media/codec-config/wav-blocks.js';
import type { PcmFormat } from '../../../src/media/decoded-format.js';
import type { AudioFormat } from '../../../src/media/media-format.js';
import { pcmFormatOf, type AudioCodec, type AudioCodecFactory, type Packet } from '../audio-codec.js';
import { CodecModule } from '../codec-module.js';
import type { PcmOutput } from '../pcm-output.js';
import { damaged } from '../refusals.js';

/** The exports of `assembly/gsm/`. */
interface GsmCalls {
  /** Reads as many frames as make `sampleCount`, and puts them out. */
  gsmDecode(sampleCount: number): void;
  gsmFlush(): void;
}

/** GSM 06.10 as in WAV: a block is two frames, packed from the least significant bit up. */
class GsmCodec implements AudioCodec {
  private readonly module = new CodecModule<GsmCalls>();
  private readonly format: PcmFormat;

  constructor(track: AudioFormat) {
    this.format = pcmFormatOf(track);
  }

  decode(packet: Packet, output: PcmOutput): void {
    const frameCount = Math.floor(packet.sizeBytes / Gsm.BLOCK_BYTES) * Gsm.BLOCK_FRAMES;
    if (frameCount === 0) throw damaged('a block of sound is cut short');
    this.module.readPacket(packet, true);
    this.module.calls.gsmDecode(frameCount);
    output.lend(this.format, this.module.samples(frameCount));
  }

  flush(): void {
    this.module.calls.gsmFlush();
  }
}

export const gsmCodec: AudioCodecFactory = (format) => {
  const { channelCount, blockAlignBytes } = format;
  if (channelCount !== 1 || (blockAlignBytes ?? 0) % Gsm.BLOCK_BYTES !== 0) {
    throw new MediaError('unsupported', `it decodes only mono GSM in blocks of ${Gsm.BLOCK_BYTES} bytes`);
  }
  return new GsmCodec(format);
};
