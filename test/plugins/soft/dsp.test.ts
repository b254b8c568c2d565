import { describe, expect, test } from 'vitest';
import { HuffmanDecoder } from '../../../plugins/soft/dsp/huffman.js';
import { Imdct, overlap } from '../../../plugins/soft/dsp/imdct.js';
import { PacketBits } from '../../../plugins/soft/dsp/packet-bits.js';

function bitsOf(text) {
  const bits = new PacketBits();
  bits.load(Uint8Array.from(text.match(/.{1,8}/g), (byte) => parseInt(byte.padEnd(8, '0'), 2)));
  return bits;
}

test('PacketBits reads across bytes, and gives zeros past the end of a shorter packet', () => {
  const bits = bitsOf('1'.repeat(64));
  bits.load(Uint8Array.of(0xa5, 0xff, 0x00, 0x81));
  expect([bits.read(0), bits.read(7), bits.read(25), bits.isOverrun]).toEqual([0, 0x52, 0x1ff0081, false]);
  expect([bits.read(25), bits.read(25), bits.read(25), bits.isOverrun]).toEqual([0, 0, 0, true]);
});

describe('HuffmanDecoder', () => {
  test('decodes codes of every length up to 32', () => {
    const words = Array.from({ length: 32 }, (_, ones) => '1'.repeat(ones) + '0');
    const decoder = new HuffmanDecoder(
      words.map((word) => parseInt(word, 2)),
      words.map((word) => word.length),
    );
    const bits = bitsOf(words.join('') + '1'.repeat(32));
    expect(words.map(() => decoder.decode(bits))).toEqual([...words.keys()]);
    expect(decoder.decode(bits)).toBe(-1);
  });

  test('refuses a code that begins another', () => {
    expect(() => new HuffmanDecoder([1, 2], [1, 2])).toThrow('ambiguous');
    expect(() => new HuffmanDecoder([1, 2 ** 19], [1, 20])).toThrow('ambiguous');
  });
});

test.each([64, 128, 256, 2048, 8192])('an IMDCT of %i, overlapped, follows its definition', (size) => {
  const half = size / 2;
  const spectra = [1, 2].map((seed) => Float32Array.from({ length: half }, (_, line) => Math.sin(seed + line ** 2)));
  const defined = (spectrum, n) =>
    spectrum.reduce((sum, x, k) => sum + x * Math.cos(((2 * Math.PI) / size) * (n + 0.5 + size / 4) * (k + 0.5)), 0);
  const slope = Float32Array.from({ length: half }, (_, n) => Math.sin((Math.PI * (n + 0.5)) / size));
  const blocks = new Float32Array(size);
  const imdct = new Imdct(size, 0.5);
  spectra.forEach((spectrum, index) => imdct.transform(spectrum, 0, blocks, index * half));
  const output = new Float32Array(half);
  overlap(blocks, half / 2, blocks, half, slope, output, 0, 1);
  for (let n = 0; n < half; n += size / 64 + 1) {
    const expected = defined(spectra[0], half + n) * slope[half - 1 - n] + defined(spectra[1], n) * slope[n];
    expect(output[n]).toBeCloseTo(expected / 2, 4);
  }
});
