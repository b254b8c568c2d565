import { toInt16, type AudioEncoderFactory } from '../audio-encoder.js';

const SAMPLE_BYTES = 2;

/** 16-bit linear PCM. */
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
      view.setInt16(index * SAMPLE_BYTES, toInt16(input[index]!), true);
    }
    return [{ data: new Uint8Array(view.buffer), frameCount: input.length / channelCount }];
  },
});
