import type { AudioFormat } from '../../src/media/media-format.js';
import { pcmFormatOf, type AudioCodec } from './audio-codec.js';

/** A codec that turns each stored sample into one float. `convert` fills the first `count` of `output`. */
export function sampleCodec(
  format: AudioFormat,
  sampleBytes: number,
  convert: (input: Uint8Array, output: Float32Array, count: number) => void,
): AudioCodec {
  const pcm = pcmFormatOf(format);
  return {
    isUnbatched: true,
    decode({ data, sizeBytes }, output) {
      const frameCount = Math.floor(sizeBytes / sampleBytes / pcm.channelCount);
      convert(data, output.reserve(pcm, frameCount), frameCount * pcm.channelCount);
    },
  };
}
