import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { mp4Format } from '../../../src/container/mp4/mp4-format.js';
import { movie } from '../../support/clips.js';
import * as checks from '../../support/extractor-checks.js';
import { ffprobe, fixture } from '../../support/fixtures.js';

const FAST_START = '-movflags faststart';
const FRAGMENTED = '-movflags frag_keyframe+delay_moov+default_base_moof';

/** Overwrites 32-bit words of the first box of a type, counted from the start of its payload. */
function patched(path, type, word, values) {
  const bytes = readFileSync(path);
  values.forEach((value, index) => bytes.writeInt32BE(value, bytes.indexOf(type) + 4 + 4 * (word + index)));
  return bytes;
}

describe.each(['', FAST_START, FRAGMENTED, '-movflags frag_keyframe', '-movflags negative_cts_offsets'])(
  'MP4 with "%s"',
  (flags) => {
    test("gives ffprobe's packets", async () => {
      const tracks = await checks.readTracks((await checks.openBytes(mp4Format, readFileSync(movie(flags)))).extractor);
      expect(tracks.map(checks.summarise)).toEqual([0, 1].map((index) => checks.ffprobePackets(movie(flags), index)));
    });
    test('reads alike from any source', () => checks.expectSameFromAnySource(mp4Format, readFileSync(movie(flags))));
    test('seeks', () => checks.expectSeeksToMatchFullRead(mp4Format, readFileSync(movie(flags))));
  },
);

test.each([FAST_START, FRAGMENTED])('a damaged MP4 (%s) fails only with typed errors', (flags) =>
  checks.expectToSurviveMutation(mp4Format, readFileSync(movie(flags, 1)), 400),
);

test('64-bit box sizes are read', async () => {
  // ffmpeg leaves an 8-byte box before mdat so that its header can grow.
  const bytes = readFileSync(movie());
  const start = bytes.indexOf('free') - 4;
  bytes.writeBigUInt64BE(BigInt(bytes.readUInt32BE(start + 8) + 8), start + 8);
  bytes.write('\0\0\0\x01mdat', start, 'latin1');
  const [video] = await checks.readTracks((await checks.openBytes(mp4Format, bytes)).extractor);
  expect(checks.summarise(video)).toEqual(checks.ffprobePackets(movie(), 0));
});

test.each([
  [[0, 1, -1, 0], 90, false],
  [[-1, 0, 0, -1], 180, false],
  [[0, -1, 1, 0], 270, false],
  [[-1, 0, 0, 1], 0, true],
  [[0, 1, 1, 0], 270, true],
])('the matrix %j turns by %d degrees', async (matrix, rotationDegrees, mirrored) => {
  const [a, b, c, d] = matrix.map((value) => value * 0x10000);
  const { extractor } = await checks.openBytes(mp4Format, patched(movie(FAST_START), 'tkhd', 10, [a, b, 0, c, d]));
  expect(extractor.tracks[0].format.orientation).toEqual({ rotationDegrees, mirrored });
});

test('pixel aspect and duration are those that ffprobe reports', async () => {
  const path = movie('-vf setsar=4/3');
  const { extractor } = await checks.openBytes(mp4Format, readFileSync(path));
  expect(extractor.tracks[0].format.pixelAspect).toBe(4 / 3);
  expect(extractor.durationUs / 1e6).toBeCloseTo(Number(ffprobe(path, '-show_format').format.duration), 1);
});

test('opening a long MP4 reads its index and little else', async () => {
  const bytes = readFileSync(fixture('long.mp4', ['-stream_loop', '99', '-i', movie(), '-c', 'copy']));
  expect((await checks.openBytes(mp4Format, bytes)).source.bytesRead).toBeLessThan(bytes.length / 10);
});

test('a forged sample count is refused at once', async () => {
  await expect(
    checks.openBytes(mp4Format, patched(movie(FAST_START), 'stsz', 1, [1, 2 ** 31 - 1])),
  ).rejects.toMatchObject({ kind: 'limit' });
});
