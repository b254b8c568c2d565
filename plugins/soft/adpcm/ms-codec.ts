import { MediaError } from '../../../src/foundation/errors.js';
import { Ms } from '../../../src/media/codec-config/wav-blocks.js';
import type { AudioFormat } from '../../../src/media/media-format.js';
import type { AudioCodecFactory } from '../audio-codec.js';
import { damaged } from '../refusals.js';
import { BlockCodec, clampInt16, INT16_TO_FLOAT, int16At } from './block-codec.js';

/** Weights and step factors are in 256ths. */
const UNIT = 256;
/** Pairs: for the last sample, and for the one before. Every file has these, and its format may add more. */
const STANDARD_WEIGHTS = [256, 0, 512, -256, 0, 0, 192, 64, 240, 0, 460, -208, 392, -232];
const STEP_FACTORS = [230, 230, 230, 230, 307, 409, 512, 614, 768, 614, 512, 409, 307, 230, 230, 230];
/** The highest keeps the next step within 32 bits. */
const Step = { MIN: 16, MAX: Math.floor(2 ** 31 / 768) } as const;
/** The frames in a block, and the count of pairs. */
const CONFIG_HEADER_BYTES = 4;

/** Microsoft ADPCM: each field of the header comes once for each channel, and then codes take turns, high half first. */
class MsAdpcmCodec extends BlockCodec {
  private readonly weights = [...STANDARD_WEIGHTS];

  constructor(track: AudioFormat) {
    super(track);
    if (track.channelCount > 2) throw new MediaError('unsupported', 'MS ADPCM is defined only for one or two channels');
    const added = track.codecConfig?.subarray(CONFIG_HEADER_BYTES + 2 * STANDARD_WEIGHTS.length) ?? new Uint8Array(0);
    for (let at = 0; at + 4 <= added.length; at += 4) this.weights.push(int16At(added, at), int16At(added, at + 2));
  }

  protected decodeBlock(packet: Uint8Array, from: number, frameCount: number, samples: Float32Array, to: number): void {
    const { channelCount } = this.format;
    const codesAt = from + channelCount * Ms.HEADER_BYTES;
    const framesAt = to + channelCount * Ms.HEADER_FRAMES;
    const codeCount = (frameCount - Ms.HEADER_FRAMES) * channelCount;
    for (let channel = 0; channel < channelCount; channel++) {
      const pair = 2 * packet[from + channel]!;
      if (pair >= this.weights.length) throw damaged('an ADPCM block has an invalid predictor');
      const lastWeight = this.weights[pair]!;
      const earlierWeight = this.weights[pair + 1]!;
      const fieldsAt = from + channelCount + 2 * channel;
      let step = int16At(packet, fieldsAt);
      let last = int16At(packet, fieldsAt + 2 * channelCount);
      let earlier = int16At(packet, fieldsAt + 4 * channelCount);
      samples[to + channel] = earlier * INT16_TO_FLOAT;
      samples[to + channelCount + channel] = last * INT16_TO_FLOAT;
      for (let index = channel; index < codeCount; index += channelCount) {
        const code = (packet[codesAt + (index >> 1)]! >> (index & 1 ? 0 : 4)) & 15;
        const predicted = ((last * lastWeight + earlier * earlierWeight) / UNIT) | 0;
        earlier = last;
        last = clampInt16(predicted + ((code << 28) >> 28) * step) | 0;
        step = Math.max(Step.MIN, Math.min(Step.MAX, ((step * STEP_FACTORS[code]!) / UNIT) | 0));
        samples[framesAt + index] = last * INT16_TO_FLOAT;
      }
    }
  }
}

export const msAdpcmCodec: AudioCodecFactory = (format) => new MsAdpcmCodec(format);
