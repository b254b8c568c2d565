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
    decode(packet, output) {
      const frameCount = Math.floor(packet.length / sampleBytes / pcm.channelCount);
      convert(packet, output.reserve(pcm, frameCount), frameCount * pcm.channelCount);
    },
  };
}
