import type { AudioEncoderFactory } from '../soft-audio-encoder.js';

const SAMPLE_BYTES = 2;
const FULL_SCALE = 2 ** 15;

/** 16-bit linear PCM. Floats that came from 16-bit samples give those samples again. */
export const rawEncoder: AudioEncoderFactory = ({ mime, sampleRate, channelCount }) => ({
  format: {
    kind: 'audio',
    mime,
    sampleRate,
    channelCount,
    pcmEncoding: 's16le',
    blockAlignBytes: channelCount * SAMPLE_BYTES,
  },
  encode(input) {
    if (input.length === 0) return [];
    const view = new DataView(new ArrayBuffer(input.length * SAMPLE_BYTES));
    for (let index = 0; index < input.length; index++) {
      const sample = Math.max(-FULL_SCALE, Math.min(FULL_SCALE - 1, Math.round(input[index]! * FULL_SCALE)));
      view.setInt16(index * SAMPLE_BYTES, sample, true);
    }
    return [{ data: new Uint8Array(view.buffer), frameCount: input.length / channelCount }];
  },
});
