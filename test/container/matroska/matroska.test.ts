import { readFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { matroskaFormat } from '../../../src/container/matroska/matroska-format.js';
import { TRUNCATION_WARNING } from '../../../src/container/media-extractor.js';
import { Id } from '../../../src/media/ebml/element-ids.js';
import * as checks from '../../support/extractor-checks.js';
import { ffprobe, fixture } from '../../support/fixtures.js';
import { bursts, decodedSizes, expectExactTimes, ffmpegFrames, keptFrames, toFrames } from '../xiph/audio-checks.js';
import { block, cluster, element, float, matroska, track } from './build-matroska.js';

const KEY = 0x80;
const picture = (seconds) => `-f lavfi -i testsrc=s=64x48:r=25:d=${seconds} `;
const movie = (options, seconds = 3) =>
  fixture(
    'a.mkv',
    `${picture(seconds)} ${bursts(seconds, 48000)} -pix_fmt yuv420p -g 17 -cluster_time_limit 300 ${options}`,
  );
const H264 = '-c:v libx264 -c:a aac';
const texts = (samples) => samples.map(({ data }) => Buffer.from(data).toString());
const encoded = (...fields) => element(Id.CONTENT_ENCODINGS, element(Id.CONTENT_ENCODING, ...fields));
const RATE = element(Id.AUDIO, float(Id.SAMPLING_FREQUENCY, 48000));

const read = (bytes, options?) => checks.readWhole(matroskaFormat, bytes, options);

describe.each([H264, '-c:v libvpx -c:a libvorbis -live 1', '-c:v libvpx-vp9 -deadline realtime -c:a libopus -f webm'])(
  'Matroska with "%s"',
  (options) => {
    test("gives ffprobe's packets", async () => {
      const path = movie(options);
      const { extractor, tracks, warnings } = await read(readFileSync(path));
      expect(checks.summarise(tracks[0])).toEqual(checks.ffprobePackets(path, 0));
      expect(checks.hashes(tracks[1])).toEqual(checks.ffprobePackets(path, 1).map(({ md5 }) => md5));
      expectExactTimes(tracks[1], path);
      expect(Math.abs(extractor.durationUs - 3e6)).toBeLessThan(50_000);
      expect(warnings).toEqual([]);
    });
    test('reads alike from any source', () =>
      checks.expectSameFromAnySource(matroskaFormat, readFileSync(movie(options))));
    test('seeks', () => checks.expectSeeksToMatchFullRead(matroskaFormat, readFileSync(movie(options))));
  },
);

test.each([
  ['libopus -ar 48000', 'audio/opus'],
  ['libvorbis', 'audio/vorbis'],
  ['flac', 'audio/flac'],
  ['alac', 'audio/alac'],
  ['ac3', 'audio/ac3'],
  ['eac3', 'audio/eac3'],
  ['mp2', 'audio/mpeg-L2'],
  ['libmp3lame -ar 22050', 'audio/mpeg'],
  ['dca -strict -2', 'audio/vnd.dts'],
  ['pcm_s24be', 'audio/raw'],
  ['pcm_alaw', 'audio/g711-alaw'],
])('%s is timed to the sample, also after a seek, and as long as ffmpeg makes it', async (codec, mime) => {
  const path = fixture('a.mka', `${bursts(2)} -c:a ${codec} -cluster_time_limit 300`);
  const { samples, format } = await read(readFileSync(path));
  expect(format.mime).toBe(mime);
  expectExactTimes(samples, path);
  // Before version 6, ffmpeg leaves the padding of some codecs in.
  const padding = samples.find((sample) => sample.paddingFrames)?.paddingFrames ?? 0;
  expect([keptFrames(samples, path), keptFrames(samples, path) + padding]).toContain(ffmpegFrames(path));
  await checks.expectSeeksToMatchFullRead(matroskaFormat, readFileSync(path));
});

test('Opus is cut to the very length that was encoded', async () => {
  const path = fixture('a.webm', `${bursts(1.01, 48000)} -c:a libopus`);
  expect(keptFrames((await read(readFileSync(path))).samples, path)).toBe(48480);
});

test('Vorbis blocks that are timed by their ends are recognised', async () => {
  const path = fixture('a.mka', `${bursts(2)} -c:a libvorbis`);
  const { samples, format } = await read(readFileSync(path));
  const sizes = [0, ...decodedSizes(path)];
  let end = 0;
  const blocks = samples.map(({ data }, index) => block(Math.round((end += sizes[index]) / 44.1), KEY, data));
  const bytes = matroska(track(2, 'A_VORBIS', element(Id.CODEC_PRIVATE, format.codecConfig)), cluster(0, ...blocks));
  const remuxed = (await read(bytes)).samples;
  expect(toFrames(remuxed[1])).toBe(0);
  expectExactTimes(remuxed, path);
  await checks.expectSeeksToMatchFullRead(matroskaFormat, bytes);
});

test.each([
  ['prores', 'video/prores'],
  ['mpeg4 -bf 2', 'video/mp4v-es'],
  ['mpeg2video', 'video/mpeg2'],
  ['libtheora', 'video/theora'],
  ['h263 -s 128x96', 'video/3gpp'],
  ['ffv1', 'video/x-unknown'],
])('%s gives the frames that ffprobe gives', async (codec, mime) => {
  const path = fixture('a.mkv', `${picture(0.4)} -c:v ${codec}`);
  const { samples, format } = await read(readFileSync(path));
  expect([format.mime, checks.hashes(samples)]).toEqual([mime, checks.ffprobePackets(path, 0).map(({ md5 }) => md5)]);
});

test.each([
  ['Xiph', 2, [2, 255, 45, 1], [300, 1, 7]],
  ['fixed', 4, [2], [5, 5, 5]],
  ['EBML', 6, [2, 0x41, 0x2c, 0x5e, 0xd4], [300, 1, 7]],
])('%s lacing gives each frame its time', async (_, flags, header, sizes) => {
  const frames = sizes.map((size, index) => 'abc'[index].repeat(size));
  const payload = Buffer.concat([Buffer.from(header), Buffer.from(frames.join(''))]);
  const { samples, format } = await read(
    matroska(track(2, 'A_AAC/MPEG4/LC', RATE), cluster(1000, block(0, flags, payload))),
  );
  expect([texts(samples), samples.map(({ timeUs }) => timeUs)]).toEqual([frames, [1_000_000, 1_021_333, 1_042_667]]);
  expect([...format.codecConfig]).toEqual([0x11, 0x88]);
});

test('content encodings are undone, within a limit', async () => {
  const file = (encoding, ...payloads) =>
    matroska(track(2, 'A_AC3', RATE, encoding), cluster(0, ...payloads.map((data) => block(0, KEY, data))));
  const stripping = element(
    Id.CONTENT_COMPRESSION,
    element(Id.CONTENT_COMP_ALGO, 3),
    element(Id.CONTENT_COMP_SETTINGS, 'he'),
  );
  expect(texts((await read(file(encoded(stripping), 'ad'))).samples)).toEqual(['head']);
  const bomb = deflateSync(Buffer.alloc(129 << 20), { level: 1 });
  const zlib = await read(file(encoded(element(Id.CONTENT_COMPRESSION)), deflateSync('a'), deflateSync('b'), bomb));
  expect([texts(zlib.samples), zlib.warnings]).toEqual([['a', 'b'], [expect.stringContaining('damaged')]]);
  expect((await read(file(encoded(element(Id.CONTENT_ENCODING_TYPE, 1)), 'x'))).format.encrypted).toBe(true);
  const lzo = encoded(element(Id.CONTENT_COMPRESSION, element(Id.CONTENT_COMP_ALGO, 2)));
  expect((await read(file(lzo, 'x'))).format).toMatchObject({ mime: 'audio/x-unknown', codecName: 'A_AC3' });
});

test('honours the timestamp scale and roll, and takes VP8 key frames from the frames', async () => {
  const video = element(Id.VIDEO, element(Id.PROJECTION, float(Id.PROJECTION_POSE_ROLL, 90)));
  const groups = [0, 1].map((isInter) => element(Id.BLOCK_GROUP, block(isInter, 0, [isInter], Id.BLOCK)));
  const { samples, format } = await read(
    matroska(track(1, 'V_VP8', video), element(Id.INFO, element(Id.TIMESTAMP_SCALE, 1e7)), cluster(2, ...groups)),
  );
  expect(samples).toMatchObject([
    { timeUs: 20_000, isSync: true },
    { timeUs: 30_000, isSync: false },
  ]);
  expect(format.orientation).toEqual({ rotationDegrees: 270, mirrored: false });
});

test.each([true, false])('seeks by bisection without cues (length known: %s)', async (knownLength) => {
  const clusters = Array.from({ length: 1000 }, (_, second) =>
    cluster(second * 1000, block(0, second % 7 ? 0 : KEY, Buffer.alloc(20_000))),
  );
  const bytes = matroska(track(1, 'V_AV1'), ...clusters);
  const { extractor, source } = await checks.openBytes(matroskaFormat, bytes, { knownLength });
  expect(await extractor.seekTo(705e6, 'previousSync')).toBe(700e6);
  expect(source.bytesRead).toBeLessThan(bytes.length / 2);
  expect(await extractor.seekTo(701e6, 'nextSync')).toBe(707e6);
  expect(await extractor.seekTo(703e6, 'closestSync')).toBe(700e6);
  expect(await extractor.seekTo(999e6, 'nextSync')).toBe(994e6);
  expect(await extractor.read()).toMatchObject({ timeUs: 994e6, isSync: true });
});

test('follows a chain of SeekHeads, even one that loops', async () => {
  const seekHead = (id, offset) =>
    element(
      Id.SEEK_HEAD,
      element(Id.SEEK, element(Id.SEEK_ID, id), element(Id.SEEK_POSITION, [offset >> 8, offset & 255])),
    );
  const entry = track(1, 'V_AV1');
  const media = cluster(0, block(0, KEY, 'x'));
  const second = element(Id.TRACKS, entry).length + seekHead(Id.TAGS, 0).length + media.length;
  const withTail = (tail) =>
    matroska(entry, seekHead(Id.SEEK_HEAD, second), media, tail, element(Id.INFO, element(Id.TITLE, 'Late')));
  const title = async (tail) => (await (await read(withTail(tail))).extractor.readMetadata()).tags.get('title');
  expect(await title(seekHead(Id.INFO, second + seekHead(Id.INFO, 0).length))).toBe('Late');
  expect(await title(seekHead(Id.SEEK_HEAD, second))).toBeUndefined();
});

test('describes tracks, tags, chapters and the cover', async () => {
  const cover = fixture('cover.png', '-f lavfi -i testsrc=s=16x16 -frames:v 1');
  const data = (text) => `data:text/plain;base64,${Buffer.from(text).toString('base64')}`;
  const path = fixture(
    'a.mkv',
    `${picture(1)} -f srt -i ${data('1\n00:00:00,100 --> 00:00:00,500\nHi\n')}
    -f ffmetadata -i ${data(';FFMETADATA1\ntitle=T\nartist=A\n[CHAPTER]\nTIMEBASE=1/10\nSTART=5\nEND=9\ntitle=C\n')}
    -map 0 -map 1 -map_metadata 2 -c:s copy -c:v libvpx -pix_fmt yuv420p -aspect 8:3 -colorspace bt709 -color_trc smpte2084 -color_range pc
    -metadata:s:1 language=fre -metadata:s:1 title=S -disposition:0 default -disposition:1 0
    -attach ${cover} -metadata:s:t mimetype=image/png`,
  );
  const { extractor } = await read(readFileSync(path));
  const { tracks } = extractor;
  const metadata = await extractor.readMetadata();
  expect(tracks).toMatchObject([
    {
      isDefault: true,
      format: { pixelAspect: 2, frameRate: 25, color: { matrix: 'bt709', transfer: 'pq', range: 'full' } },
    },
    { isDefault: false, language: 'fre', title: 'S', format: { kind: 'subtitle', codecName: 'S_TEXT/UTF8' } },
  ]);
  expect(Object.fromEntries(metadata.tags)).toMatchObject({ title: 'T', artist: 'A' });
  expect(metadata.chapters).toEqual([{ startUs: 500_000, title: 'C' }]);
  expect(checks.md5(metadata.coverArt.data)).toBe(checks.md5(readFileSync(cover)));
});

test('goes on after damage and ends at a cut, each with one warning', async () => {
  const bytes = readFileSync(movie(H264));
  const whole = checks.summarise((await read(bytes)).samples);
  const position = Number(ffprobe(movie(H264), '-select_streams v -show_entries packet=pos').packets[30].pos);
  const damaged = await read(Buffer.from(bytes).fill(0, position, position + 4));
  expect(checks.summarise(damaged.samples).slice(-30)).toEqual(whole.slice(-30));
  expect(damaged.warnings).toEqual([expect.stringContaining('damaged')]);
  for (const seekable of [true, false]) {
    const cut = await read(bytes.subarray(0, position + 6), { seekable });
    expect([checks.summarise(cut.samples), cut.warnings]).toEqual([whole.slice(0, 30), [TRUNCATION_WARNING]]);
  }
});

test('a pipe gives its first sample without being read far', () =>
  checks.expectEarlyStartFromPipe(matroskaFormat, readFileSync(movie(H264))));

test.each([H264, '-c:v libvpx -c:a libvorbis -live 1', '-vn -c:a libopus', '-vn -c:a flac'])(
  'a damaged file (%s) fails only with typed errors',
  (options) => checks.expectToSurviveMutation(matroskaFormat, readFileSync(movie(options, 0.6)), 400),
);
