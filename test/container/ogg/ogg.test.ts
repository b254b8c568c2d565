import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { TRUNCATION_WARNING } from '../../../src/container/media-extractor.js';
import { oggFormat } from '../../../src/container/ogg/ogg-format.js';
import * as checks from '../../support/extractor-checks.js';
import { fixture } from '../../support/fixtures.js';
import { bursts, expectExactTimes, keptFrames } from '../xiph/audio-checks.js';

const ogg = (codec, { seconds = 2, rate = 48000, serial = 0 } = {}) =>
  fixture(
    'a.ogg',
    `${bursts(seconds, rate)} -c:a ${codec} -page_duration 100000 -fflags +bitexact -serial_offset ${serial}`,
  );

const read = (bytes, options?) => checks.readWhole(oggFormat, bytes, options);

function splitPages(bytes) {
  const pages = [];
  for (let start = 0; start < bytes.length; start += pages.at(-1).length) {
    const lacing = bytes.subarray(start + 27, start + 27 + bytes[start + 26]);
    pages.push(Buffer.from(bytes.subarray(start, start + lacing.reduce((sum, size) => sum + size + 1, 27))));
  }
  return pages;
}

function seal(page) {
  let crc = 0;
  for (const byte of page.fill(0, 22, 26)) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  }
  page.writeInt32LE(crc, 22);
  return page;
}

function withGranules(path, change) {
  const pages = splitPages(readFileSync(path));
  for (const [index, page] of pages.entries()) {
    const granule = Number(page.readBigInt64LE(6));
    if (granule > 0) page.writeBigInt64LE(BigInt(change(granule, index, index === pages.length - 1)), 6);
  }
  return Buffer.concat(pages.map(seal));
}

describe.each([
  'libvorbis',
  'vorbis -strict -2 -ac 2',
  'libopus',
  'libopus -ac 6 -frame_duration 60',
  'libopus -ac 3 -mapping_family 255 -frame_duration 2.5',
  'flac',
])('Ogg with %s', (codec) => {
  test("gives ffprobe's packets, timed to the sample and cut to the encoder's input", async () => {
    const path = ogg(codec);
    const { extractor, samples, warnings } = await read(readFileSync(path));
    expect(checks.hashes(samples)).toEqual(checks.ffprobePackets(path, 0).map(({ md5 }) => md5));
    expectExactTimes(samples, path);
    expect(keptFrames(samples, path)).toBe(96000);
    expect([extractor.startUs, extractor.durationUs, warnings]).toEqual([0, 2e6, []]);
  });
  test('reads alike from any source', () => checks.expectSameFromAnySource(oggFormat, readFileSync(ogg(codec))));
  test('seeks', () => checks.expectSeeksToMatchFullRead(oggFormat, readFileSync(ogg(codec))));
});

describe.each([
  ['their own', [1, 2, 3]],
  ['the same', [0, 0, 0]],
])('a chain whose links have %s serial numbers', (_, serials) => {
  const links = () => [
    ogg('libvorbis', { rate: 44100, serial: serials[0] }),
    ogg('libopus', { serial: serials[1] }),
    ogg('libopus', { seconds: 1, serial: serials[2] }),
  ];
  const chain = () => Buffer.concat(links().map((path) => readFileSync(path)));
  test('is one timeline with a segment for each', async () => {
    const { extractor, samples, warnings } = await read(chain());
    const segments = [...new Set(samples.map(({ segment }) => segment))];
    expect(segments.map(({ startUs }) => startUs)).toEqual([0, 2e6, 4e6]);
    const kept = links().map((path, index) =>
      keptFrames(
        samples.filter(({ segment }) => segment === segments[index]),
        path,
      ),
    );
    expect(kept).toEqual([88200, 96000, 48000]);
    expect(segments[2].format).toBe(segments[1].format);
    expect([extractor.durationUs, warnings]).toEqual([5e6, []]);
  });
  test('reads alike from any source', () => checks.expectSameFromAnySource(oggFormat, chain()));
  test('seeks', () => checks.expectSeeksToMatchFullRead(oggFormat, chain()));
});

test('a Vorbis stream whose first position falls short has its start cut', async () => {
  const { samples } = await read(withGranules(ogg('libvorbis'), (granule) => granule - 100));
  expect(keptFrames(samples, ogg('libvorbis'))).toBe(95900);
});

test('positions that are a little off do not disturb the times', async () => {
  const path = ogg('libvorbis');
  const sloppy = withGranules(
    path,
    (granule, index, isLast) => granule - (index > 2 && !isLast ? (index % 3) * 300 : 0),
  );
  expectExactTimes((await read(sloppy)).samples, path);
});

test('captured radio starts at its first position, with no warning', async () => {
  const pages = splitPages(withGranules(ogg('libvorbis'), (granule) => granule + 48000 * 3600));
  const bytes = Buffer.concat([...pages.slice(0, 2), ...pages.slice(8)]);
  const { extractor, samples, warnings } = await read(bytes);
  expect([extractor.startUs, extractor.startUs + extractor.durationUs, warnings]).toEqual([
    samples[1].timeUs,
    3602e6,
    [],
  ]);
  await checks.expectSeeksToMatchFullRead(oggFormat, bytes);
});

test('a damaged page is skipped and a cut one ends the file, each with a warning', async () => {
  const bytes = readFileSync(ogg('libopus'));
  const whole = checks.summarise((await read(bytes)).samples);
  const pages = splitPages(bytes);
  pages[8][100] ^= 1;
  const lost = pages[8].subarray(27, 27 + pages[8][26]).filter((size) => size < 255).length;
  const damaged = await read(Buffer.concat(pages));
  expect(whole).toEqual(expect.arrayContaining(checks.summarise(damaged.samples)));
  expect(whole.length - damaged.samples.length).toBe(lost);
  expect(damaged.warnings).toEqual([expect.stringContaining('damaged')]);
  expect((await read(bytes.subarray(0, -10))).warnings).toEqual([TRUNCATION_WARNING]);
});

test('multiplexed streams become tracks, and one that is not read is listed as unknown', async () => {
  const path = fixture(
    'a.ogv',
    `-f lavfi -i testsrc=s=32x32:d=2 ${bursts(2)} -map 0 -map 1 -map 1 -c:a:0 libvorbis -c:a:1 libopus`,
  );
  const { extractor, tracks } = await read(readFileSync(path));
  expect(extractor.tracks.map(({ format }) => format.mime)).toEqual(['video/x-unknown', 'audio/vorbis', 'audio/opus']);
  for (const index of [1, 2])
    expect(checks.hashes(tracks[index])).toEqual(checks.ffprobePackets(path, index).map(({ md5 }) => md5));
});

test('comments across pages give tags and chapters', async () => {
  const tags = [
    'title=Ünï',
    `lyrics=${'la'.repeat(50_000)}`,
    'album_artist=B',
    'CHAPTER001=00:00:00.500',
    'CHAPTER001NAME=One',
  ];
  const path = fixture('a.opus', [...bursts(1).split(' '), ...tags.flatMap((tag) => ['-metadata', tag])]);
  const metadata = await (await read(readFileSync(path))).extractor.readMetadata();
  expect(Object.fromEntries(metadata.tags)).toMatchObject({
    title: 'Ünï',
    album_artist: 'B',
    lyrics: 'la'.repeat(50_000),
  });
  expect(metadata.chapters).toEqual([{ startUs: 500_000, title: 'One' }]);
});

test('a pipe gives its first sample without being read far', () =>
  checks.expectEarlyStartFromPipe(oggFormat, readFileSync(ogg('flac'))));

describe.each(['libvorbis', 'libopus', 'flac'])('damaged %s fails only with typed errors', (codec) => {
  const bytes = () => readFileSync(ogg(codec, { seconds: 0.4, rate: 16000 }));
  test('when CRCs show it', () => checks.expectToSurviveMutation(oggFormat, bytes(), 100));
  test('when CRCs are forged to match', () => {
    const sizes = splitPages(bytes()).map(({ length }) => length);
    const open = async (context) => {
      const data = await context.reader.read(0, 1 << 20);
      let start = 0;
      const pages = sizes.map((size) => Buffer.from(data.subarray(start, (start += size))));
      const forged = Buffer.concat(pages.filter(({ length }) => length > 26).map(seal));
      return (await checks.openBytes(oggFormat, forged)).extractor;
    };
    return checks.expectToSurviveMutation({ ...oggFormat, open }, bytes(), 300);
  });
});
