import type { AudioCodecFactory } from '../audio-codec.js';
import { sampleCodec } from '../sample-codec.js';

/** ITU-T G.711: a byte is a sign, a segment of three bits and a step of four. Levels are on a 16-bit scale. */
function companded(invertedBits: number, level: (segment: number, step: number) => number): AudioCodecFactory {
  const table = Float32Array.from({ length: 256 }, (_, byte) => {
    const code = byte ^ invertedBits;
    const magnitude = level((code >> 4) & 7, code & 15);
    return (byte & 0x80 ? magnitude : 0 - magnitude) / 2 ** 15;
  });
  return (format) =>
    sampleCodec(format, 1, (input, output, count) => {
      for (let index = 0; index < count; index++) output[index] = table[input[index]!]!;
    });
}

export const aLawCodec = companded(0x55, (segment, step) =>
  segment === 0 ? (2 * step + 1) * 8 : (2 * step + 33) << (segment + 2),
);
export const muLawCodec = companded(0xff, (segment, step) => (((2 * step + 33) << segment) - 33) * 4);
