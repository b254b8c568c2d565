import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DrawBuffer } from '../../../src/output/terminal/draw-buffer.js';
import { SixelEncoder } from '../../../src/output/video/renderers/sixel/sixel-encoder.js';
import { lastSixel } from '../../support/graphics.js';

/** Whole percentages, which sixel holds exactly. */
const LEVELS = [0, 51, 102, 153, 204, 255];
const color = fc.tuple(...Array(3).fill(fc.constantFrom(...LEVELS)));
const runs = fc.array(fc.tuple(color, fc.oneof(fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max: 1500 }))), {
  minLength: 1,
  maxLength: 60,
  size: 'max',
});
/** Around the stretches that the encoder searches, and beyond its table of runs. */
const width = fc.oneof(fc.constantFrom(63, 64, 65, 127, 128, 1280), fc.integer({ min: 1, max: 200 }));

test('pictures of few colours decode exactly, one after another, at any width', () => {
  const property = fc.property(width, runs, (width, runs) => {
    const encoder = new SixelEncoder({ width, height: 6 }, { maxColors: 256, ditherStrength: 1 });
    const pattern = Buffer.from(runs.flatMap(([rgb, length]) => Array(length).fill(rgb).flat()));
    const first = Buffer.alloc(width * 6 * 3, pattern);
    for (const rgb of [first, Buffer.concat([first.subarray(9), first.subarray(0, 9)])]) {
      const buffer = new DrawBuffer();
      encoder.encode(rgb, buffer);
      expect(rgb.equals(Buffer.from(lastSixel(`\x1b[1;1H${buffer.bytes}`).rgb))).toBe(true);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});
