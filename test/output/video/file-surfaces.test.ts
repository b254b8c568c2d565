import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { SURFACES } from '../../../src/output/output-registry.js';
import { ffmpeg, ffprobe, scratchPath } from '../../support/fixtures.js';
import { meanError } from '../../support/screen.js';
import { grayFrame, makeFrame, padded } from './frames.js';

async function record(name, frames) {
  const file = scratchPath(`out.${name}`);
  const surface = await SURFACES[name].create({ file });
  expect(surface.frameRequest(frames[0].format).size).toBeUndefined();
  await Promise.all([...frames.map((frame) => surface.queueFrame(frame)), surface.close()]);
  return file;
}

const stream = (path) => ffprobe(path, '-show_streams -count_frames').streams[0];

test('md5 hashes the visible samples, as ffmpeg does', async () => {
  const frame = makeFrame({ width: 33, height: 19, pixelFormat: 'yuv420p10le' });
  const hash = frame.through('null', 'yuv420p10le', 'framemd5').toString().trim().slice(-32);
  const file = await record('md5', [frame, { ...padded(frame), timeUs: 40_000 }]);
  expect(readFileSync(file, 'utf8')).toBe(`0 33x19 ${hash}\n40000 33x19 ${hash}\n`);
});

test.each(['yuv420p', 'yuv411p', 'yuv422p10le', 'yuva444p', 'gray', 'gray16le'])(
  'y4m holds %s exactly',
  async (pixelFormat) => {
    const frame = makeFrame({ width: 36, height: 19, pixelFormat });
    const file = await record('y4m', [frame, padded(frame)]);
    expect(stream(file)).toMatchObject({ width: 36, height: 19, pix_fmt: pixelFormat });
    expect(ffmpeg(['-i', file, '-f', 'rawvideo', '-']).equals(Buffer.concat([frame.data, frame.data]))).toBe(true);
  },
);

test.each([
  [
    { frameRate: 23.976, pixelAspect: 40 / 33 },
    { r_frame_rate: '24000/1001', sample_aspect_ratio: '40:33' },
  ],
  [
    { frameRate: 12.5, color: { range: 'full' } },
    { r_frame_rate: '25/2', color_range: 'pc' },
  ],
  [{ orientation: { rotationDegrees: 90 } }, { r_frame_rate: '30/1', color_range: 'tv', width: 320 }],
  [{ pixelFormat: 'yuv440p' }, { pix_fmt: 'yuv444p' }],
  [{ pixelFormat: 'yuva420p' }, { pix_fmt: 'yuv420p' }],
])('y4m of %j reads back as %j', async (facts, expected) => {
  const frame = makeFrame(facts);
  expect(stream(await record('y4m', [frame, { ...frame, timeUs: 33_000 }]))).toMatchObject({
    ...expected,
    nb_read_frames: '2',
  });
});

test.each([
  { width: 200, height: 150 },
  { pixelFormat: 'yuv444p10le' },
  { pixelFormat: 'yuvj420p' },
  { pixelFormat: 'gray' },
])('y4m converts a change to %j back to its first format', async (facts) => {
  const [first, later] = [makeFrame(), makeFrame(facts)];
  const both = ffmpeg(['-i', await record('y4m', [first, padded(later)]), '-f', 'rawvideo', '-']);
  expect(
    meanError(both.subarray(first.data.length), later.through('scale=320:180:flags=area', 'yuv420p')),
  ).toBeLessThan(0.6);
});

test.each(['md5', 'y4m'])('%s names a file that it cannot write', async (name) => {
  await expect(SURFACES[name].create({ file: `${scratchPath('none')}/out` })).rejects.toThrow(/cannot write .*none/);
});

test('null takes frames', async () => {
  expect(await SURFACES.null.create({}).queueFrame(grayFrame(0))).toBe('shown');
});
