import { readFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { describe, expect, test } from 'vitest';
import { Box } from '../../../src/container/mp4/boxes.js';
import { openExtractor } from '../../../src/container/open-extractor.js';
import { FileSource } from '../../../src/datasource/file-source.js';
import { findStoredForm } from '../../../src/media/codec-config/stored-form.js';
import { Mime } from '../../../src/media/mime.js';
import { md5 } from '../../support/extractor-checks.js';
import { ffprobe, fixture, scratchPath } from '../../support/fixtures.js';
import {
  createWriter,
  decode,
  encode,
  extract,
  MemoryDisk,
  record,
  repairBytes,
  shifted,
  steady,
  TAKE_US,
  timeErrorUs,
} from './takes.js';

describe.each(['.mp4', '.mkv'])('%s', (extension) => {
  const toleranceUs = extension === '.mp4' ? 16 : 500;
  const [video, audio] = [encode(Mime.H264), encode(Mime.OPUS)];

  /** In the finished file, the interrupted one and its repair alike. */
  async function expectTimes(tracks) {
    const take = await record(extension, tracks);
    const filled = tracks.filter(({ samples }) => samples.length > 0);
    const repaired = await repairBytes(take.interrupted, extension);
    for (const bytes of [take.bytes, take.interrupted, repaired.bytes]) {
      const read = (await extract(bytes)).tracks;
      expect(read).toHaveLength(filled.length);
      for (const [index, { samples }] of filled.entries()) {
        const expected = bytes === take.bytes ? samples : samples.slice(0, Math.max(1, read[index].length));
        expect(timeErrorUs(read[index], expected)).toBeLessThanOrEqual(toleranceUs);
      }
    }
    return take;
  }

  test.each([
    ['picture', 0, 700_000],
    ['sound', 1, 706_500],
  ])('a %s that starts late', async (_, late, byUs) => {
    const tracks = [video, audio].map((track, index) => (index === late ? shifted(track, byUs) : track));
    const { path, durationUs } = await expectTimes(tracks);
    expect(durationUs).toBeGreaterThanOrEqual(TAKE_US + 700_000);
    expect(Number(ffprobe(path, '-show_streams').streams[late].start_time)).toBeCloseTo(0.7, 3);
  });

  test('a track that ends early, and one that stays empty', async () => {
    const short = { ...audio, samples: audio.samples.slice(0, 5) };
    const { path } = await expectTimes([{ ...encode(Mime.VP9), samples: [] }, video, short]);
    const [pictures, sound] = decode(['video', 'audio'].map((kind) => ({ path, kind })));
    expect([pictures.length, sound.length / 4]).toEqual([40, 5 * 960 - 312]);
  });

  test('a varying frame rate with B-frames and a long stall', async () => {
    const warp = (timeUs) => timeUs + Math.round(7_000 * Math.sin(timeUs)) + (timeUs >= 600_000 ? 50_000_000 : 0);
    const samples = video.samples.map((one) => ({
      ...one,
      timeUs: warp(one.timeUs),
      decodeTimeUs: warp(one.decodeTimeUs),
    }));
    const { path, durationUs } = await expectTimes([{ ...video, samples }]);
    expect(Math.abs(durationUs - warp(TAKE_US - 40_000) - 40_000)).toBeLessThanOrEqual(toleranceUs);
    const times = ffprobe(path, '-show_entries frame=pts_time,pkt_pts_time').frames.map((frame) => ({
      timeUs: 1e6 * (frame.pts_time ?? frame.pkt_pts_time),
    }));
    const shown = samples.toSorted((one, other) => one.timeUs - other.timeUs);
    expect(timeErrorUs(times, shown)).toBeLessThanOrEqual(toleranceUs);
  });

  test('sound that starts and ends inside packets, as a split file does', async () => {
    const part = shifted({ ...audio, samples: audio.samples.slice(0, 77) }, -30_000);
    const { bytes, durationUs } = await record(extension, [part], 1_500_000);
    const [sound] = (await extract(bytes)).tracks;
    expect(durationUs).toBe(1_500_000);
    expect(sound[0]).toMatchObject({ timeUs: -36_500, segment: { startUs: 0 } });
    expect(Buffer.from(sound[0].segment.format.codecConfig).readUInt16LE(10)).toBe(312 + 1440);
    const end = extension === '.mp4' ? { segment: { endUs: 1_500_000 } } : { paddingFrames: 168 };
    expect(sound.at(-1)).toMatchObject({ timeUs: 1_483_500, ...end });
  });

  test('pictures before the first key frame are left out', async () => {
    const { bytes } = await record(extension, [{ ...video, samples: video.samples.slice(3) }]);
    expect(timeErrorUs((await extract(bytes)).tracks[0], video.samples.slice(15))).toBe(0);
  });

  test('colour, pixel aspect and orientation', async () => {
    const color = { matrix: 'bt2020', range: 'full', transfer: 'hlg', primaries: 'bt2020' };
    let path;
    for (const mirrored of [true, false]) {
      for (const rotationDegrees of [90, 180, 270, 0]) {
        const display = { color, pixelAspect: 4 / 3, orientation: { rotationDegrees, mirrored } };
        const take = await record(extension, [{ ...video, format: { ...video.format, ...display } }]);
        const { format } = (await extract(take.bytes)).extractor.tracks[0];
        expect({ ...format, orientation: format.orientation ?? { rotationDegrees: 0, mirrored: false } }).toMatchObject(
          display,
        );
        ({ path } = take);
      }
    }
    expect(ffprobe(path, '-show_streams').streams[0]).toMatchObject({
      sample_aspect_ratio: '4:3',
      color_range: 'pc',
      color_space: 'bt2020nc',
      color_transfer: 'arib-std-b67',
      color_primaries: 'bt2020',
    });
  });

  test('a take with no samples, and calls that break the contract', async () => {
    expect(await record(extension, [{ ...video, samples: [] }])).toMatchObject({ durationUs: 0, isIndexed: true });
    const writer = await createWriter(new MemoryDisk(), extension, [audio]);
    await writer.writeSample(0, audio.samples[1]);
    await expect(writer.writeSample(0, audio.samples[0])).rejects.toThrow('goes back in time');
    await writer.finish();
    await expect(writer.writeSample(0, audio.samples[2])).rejects.toMatchObject({ kind: 'invalid-operation' });
  });
});

test('a codec that the extension cannot hold is refused, and the file closed', async () => {
  const disk = new MemoryDisk();
  await expect(createWriter(disk, '.webm', [encode(Mime.H264)])).rejects.toThrow('a .webm file cannot hold video/avc');
  expect(disk.isClosed).toBe(true);
});

describe('codec records', () => {
  const cases = [
    [Mime.H264, 'avcC', 'usual'],
    [Mime.H264, 'avcC', 'deep'],
    [Mime.HEVC, 'hvcC', 'usual'],
    [Mime.AV1, 'av1C', 'usual'],
    [Mime.AV1, 'av1C', 'deep'],
    [Mime.VP9, 'vpcC', 'deep'],
  ].map(([mime, type, variant], index) => ({ ...encode(mime, variant), type, variant, index }));

  test.each(cases)("$type of a $variant stream equals ffmpeg's", ({ path, format, samples, type, index }) => {
    const maps = cases.map(({ stream }) => `-map 0:${stream}`).join(' ');
    const copy = readFileSync(fixture('copy.mp4', `-i ${path} ${maps} -c copy -tag:2 hvc1`));
    const stsd = new Box('', copy).find('moov').all('trak')[index].find('mdia', 'minf', 'stbl', 'stsd');
    const record = stsd
      .children(8)[0]
      .children(78)
      .find((box) => box.type === type);
    const theirs = Buffer.from(record.payload.subarray(type === 'vpcC' ? 4 : 0));
    const ours = Buffer.from(findStoredForm(format, samples[0].data, 0).config);
    // ffmpeg works out VP9's level from its own guess of the frame rate.
    if (type === 'vpcC') theirs[1] = 10;
    expect(ours.toString('hex')).toBe(theirs.toString('hex'));
  });

  test.each([Mime.H264, Mime.MPEG4])('%s with its headers only in the stream', async (mime) => {
    const { format, samples } = encode(mime);
    const inBand = samples.map((one) =>
      one.isSync ? { ...one, data: Buffer.concat([format.codecConfig, one.data]) } : one,
    );
    const [usual, found] = await Promise.all(
      [
        { format, samples },
        { format: { ...format, codecConfig: undefined }, samples: inBand },
      ].map(async (track) => {
        return (await extract((await record('.mp4', [track])).bytes)).tracks[0];
      }),
    );
    expect(found[0].segment.format.codecConfig).toEqual(usual[0].segment.format.codecConfig);
    if (mime === Mime.H264) expect(found.map(({ data }) => md5(data))).toEqual(usual.map(({ data }) => md5(data)));
  });
});

test.each([
  ['u8', 1],
  ['s24le', 1],
  ['f32le', 6],
])('WAV of %s in %i channels is cut to the frame at both ends', async (encoding, channels) => {
  const track = encode(Mime.PCM, encoding);
  const { bytes, path } = await record('.wav', [shifted(track, -30_000)], 1_000_021);
  expect(ffprobe(path, '-show_streams').streams[0]).toMatchObject({
    codec_name: `pcm_${encoding}`,
    channels,
    duration_ts: 48_001,
  });
  expect([bytes.length % 2, bytes.readUInt32LE(4)]).toEqual([0, bytes.length - 8]);
  const frameBytes = (channels * parseInt(encoding.slice(1))) / 8;
  const join = (samples) => Buffer.concat(samples.map(({ data }) => data));
  const expected = join(track.samples).subarray(1440 * frameBytes, (1440 + 48_001) * frameBytes);
  expect(md5(join((await extract(bytes)).tracks[0]))).toBe(md5(expected));
});

describe('long takes', () => {
  test.each(['.3gp', '.mkv', '.wav'])('%s past 4 GiB and 2^32 ticks', async (extension) => {
    const filler = new Uint8Array(96_000_000);
    const isWav = extension === '.wav';
    const { format, samples: real } = encode(isWav ? Mime.PCM : Mime.H263);
    const samples = steady(47, isWav ? 1e9 : 1.1e9, (index) => (index % 46 === 0 ? real[0].data : filler));
    const path = scratchPath(`long${extension}`);
    const file = await open(path, 'wx+');
    // The filler becomes holes.
    const writev = async ([part], position) => {
      if (part.buffer === filler.buffer) await file.truncate(position + part.length);
      else await file.write(part, 0, part.length, position);
      return { bytesWritten: part.length };
    };
    const writer = await createWriter(
      { writev, truncate: (size) => file.truncate(size), datasync: async () => {}, close: () => file.close() },
      extension,
      [{ format }],
    );
    for (const sample of samples) await writer.writeSample(0, sample);
    const { sizeBytes, durationUs } = await writer.finish();
    expect(sizeBytes).toBeGreaterThan(2 ** 32);
    expect(durationUs).toBe(isWav ? 45e9 + Math.round((real[0].data.length * 1e6) / 48_000) : 47 * 1.1e9);

    const probed = ffprobe(
      path,
      `-probesize 32 -fpsprobesize 0 -nofind_stream_info -show_entries stream=duration:format=duration`,
    );
    expect(Number(probed.format.duration ?? probed.streams[0].duration)).toBeCloseTo(durationUs / 1e6, 3);
    const source = await FileSource.open(path);
    const extractor = await openExtractor(source, { warn: expect.unreachable });
    expect(extractor.durationUs).toBe(durationUs);
    extractor.selectTracks([0]);
    await extractor.seekTo(durationUs, 'previousSync');
    const tail = [];
    for (let item; (item = await extractor.read());) if (item.data) tail.push(item.data);
    expect(md5(Buffer.concat(tail).subarray(-real[0].data.length))).toBe(md5(real[0].data));
    await source.close();
  });

  test('at a steady rate the index takes four bytes a sample and a chunk', async () => {
    const { format } = encode(Mime.H263);
    const samples = steady(9_000, 1e6 / 30, (index) => new Uint8Array(1 + (index % 2)));
    const track = shifted({ format, samples: samples.map((one, index) => ({ ...one, isSync: index % 60 === 0 })) }, 50);
    const { bytes } = await record('.3gp', [track]);
    const stbl = new Box('', bytes).find('moov', 'trak', 'mdia', 'minf', 'stbl');
    const rows = (type) => stbl.find(type) && Buffer.from(stbl.find(type).payload).readUInt32BE(4);
    expect(['stts', 'ctts', 'stsc', 'stss', 'stco'].map(rows)).toEqual([1, undefined, 1, 150, 750]);
    expect(stbl.payload.length).toBeLessThan(4 * (9_000 + 150 + 750) + 256);
  });
});
