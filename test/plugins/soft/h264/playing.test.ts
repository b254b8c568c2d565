import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../../../../src/foundation/package-path.js';
import { isNonReferencePicture } from '../../../../src/media/nal-units.js';
import { saved } from '../../../container/writers/takes.js';
import { acodec } from '../../../support/acodec.js';
import { frameHashes } from '../../../support/decode.js';
import { ffmpeg, ffprobe, fixture, scratchPath } from '../../../support/fixtures.js';
import { play } from '../play.js';
import { accessUnitsOf, annexB, x264 } from './streams.js';

const [SOFT, FFMPEG] = ['OMX.acodec.h264.decoder', 'OMX.ffmpeg.h264.decoder'];
const NO_FFMPEG = { PATH: '' };
const PLAY = ['play', '--untimed', '--vo', 'null', '--ao', 'null'];

/** Streams without B pictures one after the other in one track, each with its parameter sets in band. */
function joined(...parts) {
  const raw = saved('joined.h264', Buffer.concat(parts.map((path) => readFileSync(path))));
  return fixture('joined.mp4', `-i ${raw} -c copy`);
}
const part = (settings, options) => x264('part.h264', `bframes=0:${settings}`, { frames: 6, ...options });

test('the demo plays with no ffmpeg on the machine', async () => {
  const [demo, stats, md5] = [packagePath('scripts', 'demo.mp4'), scratchPath('stats.json'), scratchPath('frames')];
  expect(await acodec([...PLAY, '--vo', `md5:${md5}`, '--stats', stats, demo], NO_FFMPEG)).toMatchObject({
    code: 0,
    stderr: '',
  });
  expect(JSON.parse(readFileSync(stats, 'utf8')).components.sort()).toEqual(['OMX.acodec.aac.decoder', SOFT]);
  expect(readFileSync(md5, 'utf8').match(/\w{32}$/gm)).toEqual(frameHashes(demo));
});

test.each(['clip.mp4', 'clip.mkv', 'clip.ts'])(
  '%s has the pictures and times that ffmpeg, which ranks first, gives',
  async (name) => {
    const path = x264(name, 'open-gop=1:keyint=8:b-adapt=0');
    for (const start of ['0', '0.5']) {
      const [usual, soft] = await Promise.all([
        play(path, '--start', start),
        play(path, '--start', start, '--prefer', 'soft'),
      ]);
      expect([usual.components, soft.components, soft.stderr]).toEqual([[FFMPEG], [SOFT], '']);
      expect(soft.frames).toEqual(usual.frames);
      expect(soft.hashes).toEqual(frameHashes(path).slice(start === '0' ? 0 : 13));
    }
  },
);

test.each(['clip.h264', 'clip.avi'])('%s, which has only decoding times, is timed as by ffmpeg', async (name) => {
  const path = x264(name, 'b-adapt=0');
  const [usual, soft] = await Promise.all([play(path), play(path, '--prefer', 'soft')]);
  expect([soft.components, soft.frames]).toEqual([[SOFT], usual.frames]);
});

test('a new size in the stream changes the port settings', async () => {
  const path = joined(part('crf=20'), part('crf=20', { size: '64x48' }), part('crf=20', { size: '160x96' }));
  const { frames, hashes, stderr } = await play(path, '--soft-only');
  expect([stderr, [...new Set(frames.map(([, size]) => size))]]).toEqual(['', ['120x88', '64x48', '160x96']]);
  expect(hashes).toEqual(frameHashes(path));
});

test.each([
  ['interlaced', 'interlaced=1', ''],
  ['10-bit', 'crf=20', '-pix_fmt yuv420p10le'],
  ['4:2:2', 'crf=20', '-pix_fmt yuv422p'],
  ['lossless', 'qp=0', ''],
])('%s video goes to ffmpeg, or else is named with the remedy', async (feature, settings, flags) => {
  const path = x264('clip.mp4', settings, { frames: 3, flags });
  const [withFfmpeg, without] = await Promise.all([play(path, '--prefer', 'soft'), acodec([...PLAY, path], NO_FFMPEG)]);
  expect(withFfmpeg).toMatchObject({ components: [FFMPEG], stderr: '', hashes: frameHashes(path) });
  const line = new RegExp(`^acodec: .*does not decode ${feature} H.264; ffmpeg was not found; install it .*\\n$`);
  expect([without.code, without.stderr]).toEqual([1, expect.stringMatching(line)]);
});

test('a size past the declared limit is named with the remedy', async () => {
  const { stderr } = await acodec([...PLAY, x264('wide.mp4', 'crf=40', { frames: 1, size: '8200x16' })], NO_FFMPEG);
  expect(stderr).toMatch(/takes size up to 8192x8192, not 8200x16; ffmpeg was not found; install it/);
});

test('progressive video that is only marked as interlaced is decoded', async () => {
  const path = x264('clip.mp4', 'fake-interlaced=1', { size: '120x72' });
  expect(await play(path, '--soft-only')).toMatchObject({ stderr: '', hashes: frameHashes(path) });
});

test('a stream that turns interlaced is handed over without losing or doubling a picture', async () => {
  const path = joined(part('crf=20'), part('interlaced=1'));
  const [both, alone] = await Promise.all([play(path, '--prefer', 'soft'), play(path, '--soft-only')]);
  expect(both).toMatchObject({ components: [SOFT, FFMPEG], stderr: '', hashes: frameHashes(path) });
  expect(alone.hashes).toEqual(frameHashes(path).slice(0, 6));
  expect(alone.stderr).toMatch(/^acodec: .*does not decode interlaced H.264; .*ruled out by --soft-only\n$/);
});

test('damage is counted and warned of once', async () => {
  const path = x264('clip.mp4', 'keyint=12:scenecut=0');
  const bytes = readFileSync(path);
  const { packets } = ffprobe(path, '-show_packets');
  for (const { pos, size } of [packets[0], packets[1], packets[2]]) bytes.fill(0, +pos + (size >> 1), +pos + +size);
  const { code, stderr, hashes, packetsConcealed } = await play(saved('damaged.mp4', bytes), '--soft-only');
  expect([code, stderr]).toEqual([0, expect.stringMatching(/^acodec: warning: .*h264 stream is damaged.*\n$/)]);
  expect(packetsConcealed).toBe(3);
  expect(hashes.slice(12)).toEqual(frameHashes(path).slice(12));
});

test('a track with nothing to decode fails in one line', async () => {
  const bytes = readFileSync(x264('clip.mp4', 'keyint=12:scenecut=0'));
  bytes.fill(0x41, bytes.indexOf('mdat') + 4, bytes.lastIndexOf('moov') - 4);
  const { code, stderr } = await acodec([...PLAY, saved('noise.mp4', bytes)], NO_FFMPEG);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/^acodec: .*nothing in the stream could be decoded.*\n$/)]);
});

test('y4m output has the samples and the range of the stream', async () => {
  const [path, output] = [x264('clip.mp4', 'fullrange=on', { frames: 3 }), scratchPath('out.y4m')];
  await acodec([...PLAY, '--vo', `y4m:${output}`, path], NO_FFMPEG);
  expect(ffprobe(output, '-show_streams').streams[0].color_range).toBe('pc');
  expect(ffmpeg(`-i ${output} -f rawvideo -`).equals(ffmpeg(`-i ${path} -f rawvideo -`))).toBe(true);
});

test('the pictures that a late player skips are those that no other needs', () => {
  const path = x264('clip.h264', 'bframes=3:b-adapt=0:b-pyramid=none');
  const canSkip = (sample) => isNonReferencePicture({ mime: 'video/avc' }, sample);
  const { frames } = ffprobe(path, '-show_frames');
  expect(accessUnitsOf(path).filter(canSkip)).toHaveLength(frames.filter(({ pict_type }) => pict_type === 'B').length);
  expect(canSkip(annexB([Buffer.of(0x68, 0x80), Buffer.of(0x01, 0x80)]))).toBe(false);
});
