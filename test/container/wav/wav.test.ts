import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { matroskaFormat } from '../../../src/container/matroska/matroska-format.js';
import { TRUNCATION_WARNING } from '../../../src/container/media-extractor.js';
import { wavFormat } from '../../../src/container/wav/wav-format.js';
import { SourceReader } from '../../../src/datasource/source-reader.js';
import * as checks from '../../support/extractor-checks.js';
import { ffmpeg } from '../../support/fixtures.js';
import { decoded, encoded, expectSameSound, noise, played, readAll, saved } from '../frames/streams.js';
import { bytes, frame, id3v2, le32 } from '../id3/build-tags.js';
import { repairBytes } from '../writers/takes.js';
import { bursts, toFrames } from '../xiph/audio-checks.js';

const le16 = (value) => le32(value).slice(0, 2);
const chunk = (id, body, size = body.length) => bytes(id, le32(size), body, body.length % 2 ? '\0' : '');
const riff = (...chunks) => bytes('RIFF\0\0\0\0WAVE', ...chunks);
const fmt = ({ tag = 1, channels = 1, rate = 8000, align = 2, bits = 16 } = {}) =>
  chunk('fmt ', bytes(le16(tag), le16(channels), le32(rate), le32(rate * align), le16(align), le16(bits)));
const SOUND = noise(4000);
const INFO = chunk('LIST', bytes('INFO', chunk('INAM', 'Name\0'), chunk('IART', 'Bj\xf6rk\0')));

describe.each([
  ['-c:a adpcm_ima_wav -ac 2', { mime: 'audio/x-adpcm-dvi-ima', blockAlignBytes: 1024, codedBits: 4 }, 2],
  ['-c:a adpcm_ms -ac 2', { mime: 'audio/x-adpcm-ms', blockAlignBytes: 1024, codedBits: 4 }, 32],
  ['-c:a libgsm_ms -ar 8000', { mime: 'audio/gsm', blockAlignBytes: 65 }, 2],
])('%s', (flags, format, configBytes) => {
  test.each([
    ['a.wav', wavFormat],
    ['a.mka', matroskaFormat],
  ])('in %s is timed by what its blocks decode to', async (name, container) => {
    const path = encoded(name, flags);
    const { samples, sound } = await readAll(container, readFileSync(path));
    const { channelCount, codecConfig } = samples[0].segment.format;
    expect(samples[0].segment.format).toMatchObject(format);
    expect(codecConfig).toHaveLength(configBytes);
    expect(checks.md5(sound)).toBe(checks.md5(ffmpeg(`-i ${path} -map 0 -c copy -f data -`)));
    const framesPerByte = decoded(path).length / channelCount / sound.length;
    expect(toFrames(samples.at(-1))).toBe(Math.round((sound.length - samples.at(-1).data.length) * framesPerByte));
  });

  test('reads alike from any source, seeks and survives damage', async () => {
    const data = readFileSync(encoded('a.wav', flags));
    await checks.expectSameFromAnySource(wavFormat, data);
    await checks.expectSeeksToMatchFullRead(wavFormat, data);
    await checks.expectToSurviveMutation(wavFormat, data.subarray(0, 1200), 30);
  });
});

describe('the end of ADPCM', () => {
  const ima = (size, ...more) =>
    riff(fmt({ tag: 0x11, align: 256, bits: 4 }), ...more, chunk('data', Buffer.alloc(size)));
  const endFrame = ({ samples: [first] }) => toFrames(first, first.segment.endUs);

  test('a short last block is filled up, and cut where ffmpeg ends', async () => {
    const read = await readAll(wavFormat, ima(300));
    expect([read.sound.length, endFrame(read), read.warnings]).toEqual([512, decoded(saved(ima(300))).length, []]);
  });
  test.each([
    [900, 900],
    [100, 1010],
    [5000, 1010],
  ])('a stated count of %d ends it at %d', async (stated, frames) =>
    expect(endFrame(await readAll(wavFormat, ima(512, chunk('fact', le32(stated)))))).toBe(frames),
  );
});

test.each(['libmp3lame', 'mp2'])('%s in WAV is split into its packets', async (codec) => {
  const path = encoded('a.wav', `-c:a ${codec}`);
  const data = bytes(readFileSync(path), INFO);
  const { samples, warnings, extractor } = await readAll(wavFormat, data);
  expect(samples.map((sample) => checks.md5(sample.data))).toEqual(
    checks.ffprobePackets(path, 0).map(({ md5 }) => md5),
  );
  expect([warnings, (await extractor.readMetadata()).tags.get('title')]).toEqual([[], 'Name']);
  await checks.expectSameFromAnySource(wavFormat, data);
  await checks.expectSeeksToMatchFullRead(wavFormat, data);
});

test.each([
  [5, true],
  [6, false],
  [7, true],
])('PCM of %d bytes plays (little-endian: %s)', async (width, littleEndian) => {
  const values = [0.5, -1, -0.25, 2 ** -39, -(2 ** -39)];
  const order = (field) => (littleEndian ? Buffer.from(field) : Buffer.from(field).reverse());
  const samples = values.map((value) =>
    order(Buffer.from(BigInt64Array.of(BigInt(value * 2 ** 63)).buffer).subarray(-width)),
  );
  const fields = [le32(16), le16(1), le16(1), le32(8000), le32(0), le16(width), le16(8 * width)].map(order);
  const data = bytes(littleEndian ? 'RIFF' : 'RIFX', '\0\0\0\0WAVEfmt ', ...fields, 'data', le32(0), ...samples);
  expectSameSound(await played(saved(data)), values, 0);
});

test.each([
  ['an odd chunk', riff(chunk('junk', 'abc'), fmt(), chunk('data', SOUND), INFO)],
  ['an odd chunk without its padding', riff(bytes('junk', le32(3), 'abc'), fmt(), chunk('data', SOUND))],
  ['the format after the sound', riff(chunk('data', SOUND), fmt())],
  ['a size of 0', riff(fmt(), chunk('data', SOUND, 0))],
  ["arecord's size", riff(fmt(), chunk('data', SOUND, 0x8000_0000))],
])('%s', async (_, data) => {
  const { sound, warnings, durationUs } = await readAll(wavFormat, data);
  expect([checks.md5(sound), warnings, durationUs]).toEqual([checks.md5(SOUND), [], 250_000]);
  await checks.expectSameFromAnySource(wavFormat, data);
});

test('the tags after an empty data chunk are not played', async () =>
  expect((await readAll(wavFormat, riff(fmt(), chunk('data', ''), INFO))).samples).toEqual([]));

test('a size that has wrapped at 4 GiB is unwrapped', async () => {
  const head = riff(fmt(), chunk('data', '', 16_000));
  const readAt = async (position, target) => (position < head.length ? head.copy(target, 0, position) : target.length);
  const source = { seekable: true, sizeBytes: head.length + 2 ** 32 + 16_000, readAt };
  const { durationUs } = await wavFormat.open({ reader: new SourceReader(source) });
  expect(durationUs).toBe((2 ** 31 + 8000) * 125);
});

test('INFO and ID3 tags are read from either side of the sound, without moving the read position', async () => {
  const id3 = chunk('id3 ', id3v2(3, [frame(3, 'TIT2', '\0Title')]));
  const { extractor } = await checks.openBytes(wavFormat, riff(fmt(), INFO, chunk('data', SOUND), id3));
  expect(Object.fromEntries((await extractor.readMetadata()).tags)).toEqual({ title: 'Title', artist: 'Björk' });
  expect((await extractor.read()).timeUs).toBe(0);
});

test.each([
  ['-c:a ac3 -f spdif', 'IEC 61937'],
  ['-c:a dca -strict -2 -f dts', 'DTS'],
])('what "%s" makes is not taken for the PCM that it poses as', async (flags, codecName) => {
  const body = readFileSync(encoded('bitstream', `-ac 2 -ar 48000 -t 0.2 ${flags}`));
  const { extractor } = await checks.openBytes(
    wavFormat,
    riff(fmt({ channels: 2, rate: 48_000, align: 4 }), chunk('data', body)),
  );
  expect(extractor.tracks[0].format).toMatchObject({ mime: 'audio/x-unknown', codecName });
});

test('another format tag is unknown', async () => {
  const { extractor } = await checks.openBytes(wavFormat, riff(fmt({ tag: 0x161 }), chunk('data', SOUND)));
  expect(extractor.tracks[0].format).toMatchObject({ mime: 'audio/x-unknown', codecName: 'WAV format 0x161' });
});

describe('PCM from ffmpeg', () => {
  const wav = (flags = '') => readFileSync(encoded('a.wav', flags));

  test('plain, RF64 and unsized files hold the same sound', async () => {
    const expected = [checks.md5(ffmpeg(`${bursts(1)} -f s16le -`)), []];
    for (const data of [wav(), wav('-rf64 always'), ffmpeg(`${bursts(1)} -f wav -`)]) {
      const { sound, warnings } = await readAll(wavFormat, data);
      expect([checks.md5(sound), warnings]).toEqual(expected);
    }
  });
  test('a truncated file warns once', async () =>
    expect((await readAll(wavFormat, wav().subarray(0, 9999))).warnings).toEqual([TRUNCATION_WARNING]));
  test('reads alike from any source', () => checks.expectSameFromAnySource(wavFormat, wav()));
  test('seeks', () => checks.expectSeeksToMatchFullRead(wavFormat, wav()));
  test('damage gives only typed errors', () => checks.expectToSurviveMutation(wavFormat, wav().subarray(0, 200)));
});

describe('repair', () => {
  test.each([
    ['a zero', '\0'],
    ['a space', ' '],
    ['nothing', ''],
  ])('finds the sound after an odd chunk that is padded with %s', async (_, padding) => {
    const repaired = await repairBytes(
      riff(bytes('note', le32(3), 'abc', padding), fmt(), chunk('data', SOUND, 0)),
      '.wav',
    );
    expect(repaired).toMatchObject({ durationUs: 250_000, hasLoss: false });
    expect(checks.md5(ffmpeg(`-i ${saved(repaired.bytes)} -f s16le -`))).toBe(checks.md5(SOUND));
  });

  test('names the limit on what precedes the sound', () =>
    expect(
      repairBytes(riff(chunk('note', Buffer.alloc(2 ** 20)), fmt(), chunk('data', SOUND, 0)), '.wav'),
    ).rejects.toMatchObject({
      kind: 'limit',
      message: 'it has more than 1 MiB before its sound',
    }));

  test('goes by the large sizes of RF64', async () => {
    const data = readFileSync(encoded('a.wav', '-rf64 always'));
    expect(await repairBytes(data, '.wav')).toBeUndefined();
    expect(await repairBytes(data.subarray(0, -44_100), '.wav')).toMatchObject({ durationUs: 500_000 });
  });
});
