import { MediaError } from '../../../src/foundation/errors.js';
import { Gsm } from '../../../src/media/codec-config/wav-blocks.js';
import type { AudioCodecFactory, Packet } from '../audio-codec.js';
import { BlockCodec } from '../block-codec.js';
import { CodecModule } from '../codec-module.js';
import type { PcmOutput } from '../pcm-output.js';
import { GSM_FRAME_SAMPLES, GsmDecoder } from './gsm-decoder.js';

/** GSM 06.10 as in WAV: a block is two frames, packed from the least significant bit up. */
class GsmCodec extends BlockCodec {
  private readonly module = new CodecModule();
  private decoder = new GsmDecoder();

  override decode(packet: Packet, output: PcmOutput): void {
    this.module.readPacket(packet, true);
    super.decode(packet, output);
  }

  flush(): void {
    this.decoder = new GsmDecoder();
  }

  protected decodeBlock(
    _packet: Uint8Array,
    _from: number,
    frameCount: number,
    samples: Float32Array,
    to: number,
  ): void {
    for (let done = 0; done < frameCount; done += GSM_FRAME_SAMPLES)
      this.decoder.decode(this.module.calls, samples, to + done);
  }
}

export const gsmCodec: AudioCodecFactory = (format) => {
  const { channelCount, blockAlignBytes } = format;
  if (channelCount !== 1 || (blockAlignBytes ?? 0) % Gsm.BLOCK_BYTES !== 0) {
    throw new MediaError('unsupported', `it decodes only mono GSM in blocks of ${Gsm.BLOCK_BYTES} bytes`);
  }
  return new GsmCodec({ ...format, blockAlignBytes: Gsm.BLOCK_BYTES });
};
