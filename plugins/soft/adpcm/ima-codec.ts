import { MediaError } from '../../../src/foundation/errors.js';
import { Ima } from '../../../src/media/codec-config/wav-blocks.js';
import type { AudioFormat } from '../../../src/media/media-format.js';
import type { AudioCodecFactory } from '../audio-codec.js';
import { damaged } from '../refusals.js';
import { BlockCodec, clampInt16, INT16_TO_FLOAT, int16At } from './block-codec.js';

const USUAL_BITS = 4;
const STEPS = Int32Array.from([
  7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66, 73, 80, 88, 97, 107, 118,
  130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449, 494, 544, 598, 658, 724, 796, 876, 963, 1060,
  1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272, 2499, 2749, 3024, 3327, 3660, 4026, 4428, 4871, 5358, 5894, 6484,
  7132, 7845, 8630, 9493, 10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794, 32767,
]);
/** By the size of a code: how far each magnitude moves in STEPS. */
const STEP_MOVES: Readonly<Record<number, readonly number[]>> = {
  2: [-1, 2],
  3: [-1, -1, 1, 2],
  4: [-1, -1, -1, -1, 2, 4, 6, 8],
  5: [-1, -1, -1, -1, -1, -1, -1, -1, 1, 2, 4, 6, 8, 10, 13, 16],
};

/** IMA ADPCM as in WAV: each channel has a header, and then the channels take turns in words of codes. */
class ImaCodec extends BlockCodec {
  constructor(
    track: AudioFormat,
    private readonly codeBits: number,
    private readonly stepMoves: readonly number[],
  ) {
    super({ ...track, codedBits: codeBits });
  }

  protected decodeBlock(packet: Uint8Array, from: number, frameCount: number, samples: Float32Array, to: number): void {
    const { codeBits, stepMoves } = this;
    const { channelCount } = this.format;
    const signBit = codeBits - 1;
    for (let channel = 0; channel < channelCount; channel++) {
      const header = from + channel * Ima.HEADER_BYTES;
      let sample = int16At(packet, header);
      let stepIndex = packet[header + 2]!;
      if (stepIndex >= STEPS.length) throw damaged('an ADPCM block has an invalid step');
      samples[to + channel] = sample * INT16_TO_FLOAT;
      for (let frame = 1, byte = 0, held = 0, heldBits = 0; frame < frameCount; frame++) {
        if (heldBits < codeBits) {
          const word = 1 + Math.floor(byte / Ima.WORD_BYTES);
          held |= packet[header + word * channelCount * Ima.WORD_BYTES + (byte++ % Ima.WORD_BYTES)]! << heldBits;
          heldBits += 8;
        }
        const magnitude = held & ((1 << signBit) - 1);
        const change = ((2 * magnitude + 1) * STEPS[stepIndex]!) >> signBit;
        sample = clampInt16((held >> signBit) & 1 ? sample - change : sample + change);
        stepIndex = Math.max(0, Math.min(STEPS.length - 1, stepIndex + stepMoves[magnitude]!));
        samples[to + frame * channelCount + channel] = sample * INT16_TO_FLOAT;
        held >>= codeBits;
        heldBits -= codeBits;
      }
    }
  }
}

export const imaCodec: AudioCodecFactory = (format) => {
  const codeBits = format.codedBits || USUAL_BITS;
  const stepMoves = STEP_MOVES[codeBits];
  if (!stepMoves) throw new MediaError('unsupported', `IMA ADPCM has no codes of ${codeBits} bits`);
  return new ImaCodec(format, codeBits, stepMoves);
};
