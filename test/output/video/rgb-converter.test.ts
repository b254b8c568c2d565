import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RgbConverter } from '../../../src/output/video/convert/rgb-converter.js';
import { ffmpeg } from '../../support/fixtures.js';
import { meanError } from '../../support/screen.js';
import { frameOf, grayFrame, makeFrame, padded } from './frames.js';

const convert = ({ format, data }, width, height) => new RgbConverter(format, { width, height }).convert(data).pixels;
const scale = (width, height, more = '') => `scale=${width}:${height}:flags=area+accurate_rnd+full_chroma_int${more}`;

test.each([
  'yuv420p',
  'yuvj420p',
  'yuv422p',
  'yuv440p',
  'yuv411p',
  'yuva420p',
  'yuv420p10le',
  'yuv444p16le',
  'gbrp',
  'gbrp12le',
  'gray',
])('%s with padding converts as in ffmpeg', (pixelFormat) => {
  const frame = makeFrame({ pixelFormat });
  expect(meanError(convert(padded(frame), 71, 40), frame.through(scale(71, 40)))).toBeLessThan(1);
});

test.each([
  [321, 181, 70, 40],
  [66, 38, 150, 84],
  [64, 36, 64, 36],
  [961, 541, 641, 361],
])('%dx%d scales to %dx%d', (width, height, toWidth, toHeight) => {
  const frame = makeFrame({ width, height, pixelFormat: width % 2 ? 'yuv420p' : 'yuv444p' });
  expect(meanError(convert(padded(frame), toWidth, toHeight), frame.through(scale(toWidth, toHeight)))).toBeLessThan(1);
});

test('a frame in shared memory converts as any other', () => {
  const frame = makeFrame();
  const data = new Uint8Array(new SharedArrayBuffer(frame.data.length + 3), 3);
  data.set(frame.data);
  expect(convert({ ...frame, data }, 71, 40)).toEqual(convert(frame, 71, 40));
});

test('shrinking averages every pixel, so fine detail and interlaced fields do not shimmer', () => {
  const checks = Uint8Array.from({ length: 402 * 200 }, (_, at) => ((at + Math.floor(at / 402)) % 2) * 254);
  const pixels = convert(frameOf(checks, { width: 402, height: 200, pixelFormat: 'gray' }), 67, 50);
  expect(new Set(pixels)).toEqual(new Set([127]));
});

test('a flat picture stays flat between any two sizes', () => {
  const side = fc.integer({ min: 1, max: 70 });
  const property = fc.property(side, side, side, side, fc.nat(255), (width, height, toWidth, toHeight, level) =>
    convert(padded(grayFrame(level, width, height)), toWidth, toHeight).every((value) => value === level),
  );
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test.each([
  [{ color: { matrix: 'bt709' } }, 'bt709', 'tv'],
  [{ color: { matrix: 'bt709', range: 'full' } }, 'bt709', 'pc'],
  [{ color: { matrix: 'bt2020' } }, 'bt2020', 'tv'],
  [{ color: { matrix: 'smpte240m' } }, 'smpte240m', 'tv'],
  [{ color: { matrix: 'fcc' } }, 'fcc', 'tv'],
  [{ sourceSize: { width: 1280, height: 536 } }, 'bt709', 'tv'],
  [{ sourceSize: { width: 720, height: 576 } }, 'bt601', 'tv'],
])('%j is read as %s, %s', (facts, matrix, range) => {
  const frame = makeFrame({ pixelFormat: 'yuv444p', ...facts });
  const expected = frame.through(scale(320, 180, `:in_color_matrix=${matrix}:in_range=${range}`));
  expect(meanError(convert(frame, 320, 180), expected)).toBeLessThan(0.1);
});

const TURNS = { 0: 'null', 90: 'transpose=clock', 180: 'hflip,vflip', 270: 'transpose=cclock' };

test.each(
  [0, 90, 180, 270].flatMap((degrees) => [
    [degrees, false],
    [degrees, true],
  ]),
)('a turn of %d, mirrored: %s', (rotationDegrees, mirrored) => {
  const frame = makeFrame({ pixelFormat: 'gbrp', orientation: { rotationDegrees, mirrored } });
  const [width, height] = rotationDegrees % 180 ? [180, 320] : [320, 180];
  const expected = frame.through(`${mirrored ? 'hflip' : 'null'},${TURNS[rotationDegrees]}`);
  expect(meanError(convert(frame, width, height), expected)).toBe(0);
});

test.runIf(ffmpeg('-filters').includes(' zscale ')).each([
  ['pq', 'smpte2084', 'bt2020', 'bt2020'],
  ['sdr', 'bt709', 'bt2020', 'bt2020'],
  ['sdr', 'bt709', 'p3', 'smpte432'],
])('midtones that zscale has put into %s (%s) in %s come back', (transfer, curve, primaries, zscalePrimaries) => {
  const dim = 'lutrgb=r=30+val*0.55:g=30+val*0.55:b=30+val*0.55';
  const filter = `${dim},zscale=tin=bt709:pin=bt709:t=${curve}:p=${zscalePrimaries}:m=bt2020nc:r=tv:npl=203`;
  const frame = makeFrame({ pixelFormat: 'yuv444p10le', filter, color: { transfer, primaries, matrix: 'bt2020' } });
  expect(meanError(convert(frame, 320, 180), makeFrame({ pixelFormat: 'gbrp' }).through(dim))).toBeLessThan(1);
});

const grayLevel = (transfer, signal) => {
  const data = new Uint8Array(Uint16Array.of(64 + Math.round(signal * 876), 512, 512).buffer);
  return convert(frameOf(data, { width: 1, height: 1, pixelFormat: 'yuv444p10le', color: { transfer } }), 1, 1)[1];
};

// BT.2408, table 1: the signals of a grey card (26 cd/m2) and of reference white (203 cd/m2).
test.each([
  ['pq', 0.38, 0.58],
  ['hlg', 0.38, 0.75],
])('%s keeps grey, leaves room above white, and never darkens as the signal rises', (transfer, grey, white) => {
  expect(Math.abs(grayLevel(transfer, grey) - 255 * (26 / 203) ** (1 / 2.4))).toBeLessThan(2);
  expect(grayLevel(transfer, white)).toBeGreaterThan(225);
  expect(grayLevel(transfer, white)).toBeLessThan(240);
  const ramp = Array.from({ length: 41 }, (_, step) => grayLevel(transfer, step / 40));
  expect(ramp).toEqual(ramp.toSorted((a, b) => a - b));
  expect([ramp[0], ramp[40]]).toEqual([0, 255]);
});
