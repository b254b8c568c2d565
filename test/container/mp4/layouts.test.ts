import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { TRUNCATION_WARNING } from '../../../src/container/media-extractor.js';
import { mp4Format } from '../../../src/container/mp4/mp4-format.js';
import { movie, SOUND } from '../../support/clips.js';
import * as checks from '../../support/extractor-checks.js';
import { fixture } from '../../support/fixtures.js';
import { box, boxesIn, extract, openPipe, rewrite, words } from './box-tools.js';

const FRAGMENTED = '-movflags frag_keyframe+empty_moov';
/** 10 MB in 20 seconds: more than is walked without a search, or than a pipe can go back by. */
function large(flags) {
  const noise = '-f lavfi -i color=s=160x90:r=25,noise=alls=99:allf=t';
  const source = fixture('noise.mp4', `${noise} ${SOUND} -t 2 -c:v libx264 -preset ultrafast -g 25 -qp 5`);
  return readFileSync(fixture('large.mp4', `-stream_loop 9 -i ${source} -c copy ${flags}`));
}
const remuxed = (flags) => fixture('remuxed.mp4', `-i ${movie()} -c copy ${flags}`);

describe.each([
  `${FRAGMENTED}+separate_moof`,
  `${FRAGMENTED}+omit_tfhd_offset`,
  `${FRAGMENTED}+dash+global_sidx`,
  '-movflags frag_every_frame+delay_moov',
  '-movflags empty_moov -frag_duration 300000',
])('fragments with %s', (flags) => {
  const bytes = () => readFileSync(remuxed(flags));
  test("give ffprobe's packets", async () => {
    const hashes = (packets) => packets.map(({ md5, isSync }) => [md5, isSync]);
    const { summary, extractor } = await extract(bytes());
    expect(summary.map(hashes)).toEqual([0, 1].map((index) => hashes(checks.ffprobePackets(remuxed(flags), index))));
    expect(Math.abs(extractor.durationUs - 4e6)).toBeLessThan(120_000);
  });
  test('read alike from any source', () => checks.expectSameFromAnySource(mp4Format, bytes()));
  test('seek', () => checks.expectSeeksToMatchFullRead(mp4Format, bytes()));
});

test.each([
  ['mfra', '-movflags empty_moov -frag_duration 300000'],
  ['sidx', `${FRAGMENTED}+dash+global_sidx+skip_trailer`],
  ['no index', '-movflags empty_moov+skip_trailer -frag_duration 300000'],
])('a large fragmented file with %s opens and seeks without being read through', async (_, flags) => {
  const bytes = large(flags);
  const { extractor, source } = await checks.openBytes(mp4Format, bytes);
  expect(Math.round(extractor.durationUs / 1e6)).toBe(20);
  expect(source.bytesRead).toBeLessThan(bytes.length / 4);
  await extractor.seekTo(17.5e6, 'previousSync');
  expect(source.bytesRead).toBeLessThan(bytes.length * 0.7);
  await checks.expectSeeksToMatchFullRead(mp4Format, bytes);
});

test('fragments that do not state their times seek too', () =>
  checks.expectSeeksToMatchFullRead(mp4Format, large('-f ismv')));

test('a wrong mfra does not mislead a seek', async () => {
  const bytes = large(FRAGMENTED);
  const tfra = bytes.lastIndexOf('tfra', bytes.lastIndexOf('tfra') - 1);
  for (let entry = 0; entry < 10; entry++) bytes.writeUInt32BE(bytes.length - 999_999, tfra + 32 + 19 * entry);
  await checks.expectSeeksToMatchFullRead(mp4Format, bytes);
});

test.each(['', FRAGMENTED])('each seek mode lands on its own sync sample (%s)', async (flags) => {
  const { extractor, tracks } = await extract(remuxed(flags));
  const syncs = tracks[0].filter(({ isSync }) => isSync).map(({ timeUs }) => timeUs);
  expect(await extractor.seekTo(syncs[1] + 1, 'nextSync')).toBe(syncs[2]);
  expect((await checks.readTracks(extractor))[0][0].timeUs).toBe(syncs[2]);
  expect(await extractor.seekTo(syncs[2] - 1, 'previousSync')).toBe(syncs[1]);
  expect(await extractor.seekTo(syncs[2] - 1, 'closestSync')).toBe(syncs[2]);
  expect(await extractor.seekTo(syncs.at(-1) + 1, 'nextSync')).toBe(syncs.at(-1));
});

describe('from a pipe', () => {
  test.each(['-movflags faststart', FRAGMENTED])('%s starts early and needs no disk', async (flags) => {
    const bytes = large(flags);
    const { source, extractor } = await openPipe(bytes);
    await extractor.read();
    expect(source.furthest).toBeLessThan(bytes.length / 4);
    expect((await checks.readTracks(extractor)).flat()).toHaveLength((await extract(bytes)).tracks.flat().length - 1);
    expect(source.seekable).toBe(false);
  });

  test.each(['', '-movflags faststart -chunk_duration 99000000 -max_interleave_delta 0'])(
    'a last index or distant tracks (%s) are kept, and come in order of time',
    async (flags) => {
      const { source, extractor } = await openPipe(large(flags));
      let latestUs = 0;
      for (let item; (item = await extractor.read());) {
        if (item.kind !== 'sample') continue;
        expect(item.timeUs).toBeGreaterThan(latestUs - 100_000);
        latestUs = Math.max(latestUs, item.timeUs);
      }
      expect(latestUs).toBeGreaterThan(19e6);
      expect(source.seekable).toBe(true);
    },
  );
});

test('co64 and stz2 give the same samples', async () => {
  const entries = (payload, from) => payload.subarray(from).toString('hex').match(/.{8}/g);
  const hex = (parts) => Buffer.from(parts.join(''), 'hex');
  const changed = rewrite(readFileSync(movie()), {
    stco: (old) => box('co64', old.subarray(0, 8), hex(entries(old, 8).map((word) => word.padStart(16, '0')))),
    stsz: (old) => box('stz2', words(0, 16), old.subarray(8, 12), hex(entries(old, 12).map((word) => word.slice(4)))),
  });
  expect((await extract(changed)).summary).toEqual((await extract(movie())).summary);
});

test('long tables can be walked back and forth', () =>
  checks.expectSeeksToMatchFullRead(
    mp4Format,
    readFileSync(fixture('long.mp4', `-stream_loop 9 -i ${movie()} -c copy`)),
  ));

test('a finished hybrid file plays from its last moov, and not the one inside its mdat', async () => {
  const inner = readFileSync(remuxed(FRAGMENTED));
  const [ftyp, , mdat, moov] = boxesIn(readFileSync(movie()));
  const data = Buffer.concat([mdat.payload, inner.subarray(boxesIn(inner)[1].start)]);
  const header = Buffer.concat([words(1), Buffer.from('mdat'), words(0, data.length + 16)]);
  const hybrid = Buffer.concat([box('ftyp', ftyp.payload), header, data, box('moov', moov.payload)]);
  expect((await extract(hybrid)).summary).toEqual((await extract(movie())).summary);
});

test('offsets that count from the moof without saying so are followed', async () => {
  const bytes = readFileSync(remuxed(`${FRAGMENTED}+default_base_moof`));
  const unmarked = rewrite(bytes, { tfhd: (old) => box('tfhd', '\0\0', old.subarray(2)) });
  expect((await extract(unmarked)).summary).toEqual((await extract(bytes)).summary);
});

describe('an incomplete file', () => {
  test.each([
    ['-movflags faststart', (bytes) => bytes.length >> 1],
    [FRAGMENTED, (bytes) => bytes.lastIndexOf('mdat') + 999],
    [FRAGMENTED, (bytes) => bytes.lastIndexOf('moof') + 40],
  ])('with %s gives its first samples and one warning', async (flags, cutAt) => {
    const bytes = readFileSync(remuxed(flags));
    const whole = await extract(bytes);
    const { summary, warnings } = await extract(bytes.subarray(0, cutAt(bytes)));
    expect(warnings).toEqual([TRUNCATION_WARNING]);
    expect(summary[0].length).toBeGreaterThan(30);
    expect(summary).toEqual(whole.summary.map((all, index) => all.slice(0, summary[index].length)));
  });

  test('with no moov says that the index is missing', () =>
    expect(extract(readFileSync(movie()).subarray(0, 20_000))).rejects.toThrow(/index.*missing.*interrupted/));

  test('with no fragments lists its tracks and warns', async () => {
    const bytes = readFileSync(remuxed(FRAGMENTED));
    const { formats, warnings } = await extract(bytes.subarray(0, bytes.indexOf('moof') - 4));
    expect(formats.map(({ kind }) => kind)).toEqual(['video', 'audio']);
    expect(warnings).toEqual([expect.stringContaining('holds no media')]);
  });

  test('with a damaged fragment goes on after it', async () => {
    const bytes = readFileSync(remuxed(FRAGMENTED));
    const [video] = (await extract(bytes)).summary;
    const { start } = boxesIn(bytes).filter(({ type }) => type === 'moof')[1];
    const { summary, warnings } = await extract(bytes.fill(0, start, start + 64));
    expect(summary[0]).toEqual([...video.slice(0, 25), ...video.slice(50)]);
    expect(warnings).toEqual([expect.stringContaining('damaged')]);
  });
});

test.each(['-f mov -c:a pcm_s24le', `${FRAGMENTED}+dash -frag_duration 200000`, '-f ismv'])(
  'mutations of %s give only typed errors',
  (flags) => checks.expectToSurviveMutation(mp4Format, readFileSync(remuxed(`-t 0.6 ${flags}`)), 300),
);
