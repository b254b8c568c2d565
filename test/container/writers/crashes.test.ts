import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MediaError } from '../../../src/foundation/errors.js';
import { Mime } from '../../../src/media/mime.js';
import { md5, summarise } from '../../support/extractor-checks.js';
import { ffprobe } from '../../support/fixtures.js';
import {
  createWriter,
  decode,
  encode,
  extract,
  interleave,
  MemoryDisk,
  overwritten,
  record,
  repairBytes,
  saved,
  TAKE_US,
  topLevelBoxes,
} from './takes.js';

const SECTOR_BYTES = 512;
const seeded = (min, max, numRuns) => fc.sample(fc.noBias(fc.integer({ min, max })), { seed: 1, numRuns });

describe.each([
  { extension: '.mp4', mimes: [Mime.H264, Mime.AAC] },
  { extension: '.webm', mimes: [Mime.VP9, Mime.OPUS] },
  { extension: '.wav', mimes: [Mime.PCM] },
  { extension: '.flac', mimes: [Mime.FLAC] },
])('$extension', ({ extension, mimes }) => {
  const tracks = mimes.map((mime) => encode(mime));
  const kinds = tracks.map(({ format }) => format.kind);
  const jobsFor = (bytes) => {
    const path = saved(`take${extension}`, bytes);
    return kinds.map((kind) => ({ path, kind }));
  };

  /** For each track its packets with their times; for WAV, which has no packets, its bytes. */
  async function contents(bytes) {
    const { tracks } = await extract(bytes);
    if (extension === '.wav') return [Buffer.concat(tracks[0].map(({ data }) => data)).toString('latin1')];
    return tracks.map((samples) => JSON.stringify(summarise(samples)).slice(0, -1));
  }

  async function expectStartOf(whole, bytes) {
    const found = await contents(bytes);
    expect(found.map((track, index) => whole[index].startsWith(track))).toEqual(whole.map(() => true));
    return found;
  }

  test('the file never lacks more than the last half second', async () => {
    const disk = new MemoryDisk();
    const writer = await createWriter(disk, extension, tracks);
    let [checked, endsUs] = [disk.bytes, tracks.map(() => 0)];
    for (const [index, sample] of interleave(tracks)) {
      await writer.writeSample(index, sample);
      if (disk.bytes !== checked) {
        const { extractor, tracks: read, warnings } = await extract((checked = disk.bytes));
        expect(warnings).toEqual([]);
        const firstMissing = (samples, track) => tracks[track].samples[samples.length]?.decodeTimeUs ?? TAKE_US;
        endsUs = extension === '.wav' ? [extractor.durationUs] : read.map(firstMissing);
      }
      expect(sample.decodeTimeUs + sample.durationUs - endsUs[index]).toBeLessThanOrEqual(500_000);
    }
  });

  test('a kill between or inside any two writes loses nothing that was written before', async () => {
    const disk = new MemoryDisk();
    const writer = await createWriter(disk, extension, tracks);
    let firstChange;
    for (const [index, sample] of interleave(tracks)) {
      await writer.writeSample(index, sample);
      if (sample.timeUs > 600_000) firstChange ??= disk.changes.length;
    }
    const firstFinishing = disk.changes.length;
    await writer.finish(TAKE_US);
    const whole = await contents(disk.bytes);
    let kept = whole.map(() => 0);
    const whileFinishing = [];
    for (const [index, { before, position, data }] of disk.changes.entries()) {
      if (index < firstChange || !data) continue;
      const isInOneSector = (position % SECTOR_BYTES) + data.length <= SECTOR_BYTES;
      const counts =
        isInOneSector && data.length > 4 ? [0] : [0, ...seeded(1, data.length - 1, 3).sort((a, b) => a - b)];
      for (const count of counts) {
        const bytes = overwritten(before, position, data.subarray(0, count));
        const lengths = (await expectStartOf(whole, bytes)).map(({ length }) => length);
        expect(lengths.every((length, track) => length >= kept[track])).toBe(true);
        kept = lengths;
        if (index >= firstFinishing) whileFinishing.push(...jobsFor(bytes));
      }
    }
    // ffmpeg remarks on a Matroska element or a FLAC frame that is cut short.
    for (const output of decode(whileFinishing, { damaged: ['.webm', '.flac'].includes(extension) }))
      expect(output.length).toBeGreaterThan(25);
    expect(kept).toEqual(whole.map(({ length }) => length));
  });

  test('a file cut anywhere plays, and is repaired with all its whole packets', async () => {
    const take = await record(extension, tracks, TAKE_US);
    const whole = await contents(take.bytes);
    const cuts = (bytes, count) =>
      seeded(bytes.length >> 1, bytes.length - 200, count).map((end) => bytes.subarray(0, end));
    for (const [index, cut] of cuts(take.interrupted, 12).entries()) {
      const repaired = await repairBytes(cut, extension);
      expect(await expectStartOf(whole, repaired.bytes)).toEqual(await contents(cut));
      expect((await extract(repaired.bytes)).warnings).toEqual([]);
      expect(await repairBytes(repaired.bytes, extension)).toBeUndefined();
      if (index > 0) continue;
      const before = decode(jobsFor(cut), { damaged: true });
      const after = decode([...jobsFor(repaired.bytes), ...jobsFor(take.bytes)]);
      const original = after.splice(kinds.length);
      const sound = after.pop();
      expect(sound.length).toBeGreaterThan(48_000);
      expect(before.at(-1).length).toBeGreaterThanOrEqual(sound.length);
      expect(md5(sound)).toBe(md5(original.at(-1).subarray(0, sound.length)));
      if (kinds.includes('video')) expect(before[0]).toEqual(expect.arrayContaining(after[0]));
    }
    // A finished file that lost its end, as in a copy that was broken off.
    for (const cut of cuts(take.bytes, 5)) await expectStartOf(whole, (await repairBytes(cut, extension)).bytes);
  });

  test('on a full disk it keeps what was written whole', async () => {
    const take = await record(extension, tracks, TAKE_US);
    const whole = await contents(take.bytes);
    const capacities = [take.interrupted.length + 1, ...seeded(take.bytes.length >> 1, take.bytes.length - 1, 6)];
    const results = [];
    for (const capacityBytes of capacities) {
      const disk = new MemoryDisk(capacityBytes);
      const writer = await createWriter(disk, extension, tracks);
      try {
        for (const [index, sample] of interleave(tracks)) await writer.writeSample(index, sample);
      } catch (error) {
        expect(error).toMatchObject({ kind: 'io', message: 'the disk is full' });
      }
      const result = await writer.finish(TAKE_US);
      expect(result).toMatchObject({ sizeBytes: disk.bytes.length, failure: { message: 'the disk is full' } });
      expect(disk.isClosed).toBe(true);
      await expectStartOf(whole, disk.bytes);
      const { warnings, extractor } = await extract(disk.bytes);
      expect(warnings).toEqual([]);
      expect(Math.abs(extractor.durationUs - result.durationUs)).toBeLessThanOrEqual(1);
      expect((await repairBytes(disk.bytes, extension)) === undefined).toBe(result.isIndexed);
      results.push({ ...result, bytes: disk.bytes });
    }
    const [tightest] = results;
    const needsNoRoom = ['.wav', '.flac'].includes(extension);
    expect(tightest).toMatchObject({ sizeBytes: take.interrupted.length, isIndexed: needsNoRoom });
    expect(results.some(({ isIndexed }) => isIndexed)).toBe(true);
    for (const output of decode(results.flatMap(({ bytes }) => jobsFor(bytes))))
      expect(output.length).toBeGreaterThan(5);
  });

  test('repair of a damaged file fails only with an error that blames the file', async () => {
    const { interrupted } = await record(extension, tracks);
    const position = fc.oneof(fc.nat(interrupted.length - 5), fc.nat(4500), fc.nat(100));
    const patch = fc.oneof(
      fc.uint8Array({ minLength: 1, maxLength: 4 }),
      fc.constant(Uint8Array.of(255, 255, 255, 255)),
    );
    const property = fc.asyncProperty(
      fc.array(fc.tuple(position, patch), { minLength: 1, maxLength: 6 }),
      async (edits) => {
        const damaged = edits.reduce((bytes, [offset, data]) => overwritten(bytes, offset, data), interrupted);
        const result = await repairBytes(damaged.subarray(0, -1), extension).catch((error) => error);
        if (result instanceof Error) expect(result).toBeInstanceOf(MediaError);
        else if (result) expect(result.bytes.length).toBeLessThan(2 * damaged.length);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

test('an interrupted MP4 is fragmented, and has its delays right', async () => {
  const tracks = [encode(Mime.H264), encode(Mime.AAC)];
  const { interrupted } = await record('.mp4', tracks);
  expect(topLevelBoxes(interrupted).join(' ')).toMatch(/^ftyp free moov( moof mdat){3,}$/);
  const { packets } = ffprobe(saved('take.mp4', interrupted), '-show_entries packet=stream_index,pts_time');
  for (const [index, { samples }] of tracks.entries()) {
    const times = packets.filter((packet) => packet.stream_index === index).map((packet) => packet.pts_time);
    expect(times.length).toBeGreaterThan(25);
    expect(times).toEqual(samples.slice(0, times.length).map(({ timeUs }) => (timeUs / 1e6).toFixed(6)));
  }
  const [, sound] = (await extract(interrupted)).tracks;
  expect(sound[0]).toMatchObject({ timeUs: -21_333, segment: { startUs: 0 } });
});

describe('syncing', () => {
  const track = encode(Mime.H264);
  const allIntra = { ...track, samples: track.samples.map((sample) => ({ ...sample, isSync: true })) };

  test('a slow sync holds up no sample, and none is started beside it', async () => {
    const syncs = [];
    const disk = Object.assign(new MemoryDisk(), { datasync: () => new Promise((resolve) => syncs.push(resolve)) });
    const writer = await createWriter(disk, '.mp4', [allIntra]);
    for (const sample of allIntra.samples) await writer.writeSample(0, sample);
    expect(topLevelBoxes(disk.bytes).filter((type) => type === 'moof').length).toBeGreaterThan(10);
    expect(syncs).toHaveLength(1);
  });

  test.each(['.mp4', '.mkv'])('the index of %s is on the disk before the header points to it', async (extension) => {
    const disk = new MemoryDisk();
    const writer = await createWriter(disk, extension, [track]);
    for (const sample of track.samples) await writer.writeSample(0, sample);
    await writer.finish();
    expect(disk.changes.slice(-3).map((change) => change.position ?? change)).toEqual(['sync', 0, 'sync']);
  });

  test.each([
    ['EIO', 'the device reported an input/output error'],
    ['EINVAL', undefined],
  ])('%s from a sync', async (code, message) => {
    const disk = Object.assign(new MemoryDisk(), {
      datasync: () => Promise.reject(Object.assign(new Error(), { code })),
    });
    const writer = await createWriter(disk, '.mp4', [allIntra]);
    let thrown;
    for (const sample of allIntra.samples) await writer.writeSample(0, sample).catch((error) => (thrown = error));
    expect([thrown?.message, (await writer.finish()).failure?.message]).toEqual([message, message]);
    expect((await extract(disk.bytes)).tracks[0].length).toBeGreaterThan(5);
  });
});
