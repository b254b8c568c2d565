import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { movie, SOUND } from '../../support/clips.js';
import { fixture } from '../../support/fixtures.js';
import { box, extract, rewrite, withEdits, words } from './box-tools.js';

/** Video at 12,800 ticks a second, whose first frame is presented at tick 1024. */
const video = () => readFileSync(fixture('video.mp4', `-i ${movie()} -an -c copy`));
/** 48,600 frames: no whole number of packets or milliseconds. */
const sound = (flags = '') => readFileSync(fixture('sound.mp4', `${SOUND} -af atrim=end_sample=48600 ${flags}`));
const windows = (samples) => [...new Set(samples.map(({ segment }) => segment))].map((s) => [s.startUs, s.endUs]);
const shown = (samples) =>
  samples.filter(({ timeUs, segment }) => timeUs >= segment.startUs && timeUs < segment.endUs).length;

test('each edit is a segment that starts at a sync sample, and an empty one is a gap', async () => {
  const { tracks, extractor } = await extract(withEdits(video(), [500, -1], [1000, 1024 + 30_720], [400, 1024]));
  expect(windows(tracks[0])).toEqual([
    [500_000, 1_500_000],
    [1_500_000, 1_900_000],
  ]);
  expect(tracks[0][0]).toMatchObject({ isSync: true, timeUs: 100_000 });
  expect(shown(tracks[0])).toBe(35);
  expect([extractor.startUs, extractor.durationUs]).toEqual([500_000, 1_400_000]);
  expect(await extractor.seekTo(1_700_000, 'previousSync')).toBe(1_500_000);
  expect(await extractor.seekTo(1_200_000, 'nextSync')).toBe(1_500_000);
});

test('edits that join up are one segment', async () => {
  const { tracks } = await extract(withEdits(video(), [1000, 1024], [3000, 1024 + 12_800]));
  expect(windows(tracks[0])).toEqual([[0, 4_000_000]]);
});

test('a last frame is cut by an exact end, but not by a rounded one', async () => {
  expect(shown((await extract(withEdits(video(), [3960, 1024]))).tracks[0])).toBe(99);
  expect(shown((await extract(withEdits(video(), [3960, 1020]))).tracks[0])).toBe(100);
});

test.each(['aac', 'libopus'])('%s is trimmed to the frame, though the edit is in milliseconds', async (codec) => {
  const [samples] = (await extract(sound(`-c:a ${codec}`))).tracks;
  expect(samples[0].timeUs).toBeLessThan(0);
  expect(windows(samples)).toEqual([[0, 1_012_500]]);
});

test("Opus with no edit list is trimmed by its header's pre-skip", async () => {
  const { tracks, formats } = await extract(sound('-c:a libopus -use_editlist 0'));
  expect(tracks[0][0]).toMatchObject({ timeUs: -6_500, segment: { startUs: 0 } });
  expect(Buffer.from(formats[0].codecConfig).toString('latin1', 0, 10)).toBe('OpusHead\x01\x02');
});

test.each([
  [48_000, 1_000_000],
  [24_000, Infinity],
])('iTunSMPB with a length of %d frames ends at %d', async (frames, endUs) => {
  const text = ` 00000000 00000600 00000258 ${frames.toString(16).padStart(16, '0')}`;
  const item = box('----', box('name', words(0), 'iTunSMPB'), box('data', words(1, 0), text));
  const tagged = rewrite(sound('-use_editlist 0'), {
    udta: () => box('udta', box('meta', words(0), box('ilst', item))),
  });
  expect((await extract(tagged)).tracks[0][0]).toMatchObject({ timeUs: -32_000, segment: { startUs: 0, endUs } });
});

test('a new sample description starts a segment with its own format', async () => {
  const changed = rewrite(video(), {
    stsd: (old) => {
      const second = Buffer.from(old.subarray(8));
      second.writeUInt16BE(320, 32);
      return box('stsd', words(0, 2), old.subarray(8), second);
    },
    stsc: () => box('stsc', words(0, 2, 1, 50, 1, 2, 50, 2)),
    stco: (old) => box('stco', words(0, 2), old.subarray(8, 12), old.subarray(8, 12)),
  });
  const widths = (await extract(changed)).tracks[0].map(({ segment }) => segment.format.width);
  expect(widths).toEqual([...Array(50).fill(160), ...Array(50).fill(320)]);
});
