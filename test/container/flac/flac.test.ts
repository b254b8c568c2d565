import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { flacFormat } from '../../../src/container/flac/flac-format.js';
import { TRUNCATION_WARNING } from '../../../src/container/media-extractor.js';
import { SourceReader } from '../../../src/datasource/source-reader.js';
import * as checks from '../../support/extractor-checks.js';
import { fixture } from '../../support/fixtures.js';
import { MemorySource } from '../../support/memory-source.js';

const flac = (options = '', seconds = 3) =>
  fixture('a.flac', `-f lavfi -i anoisesrc=d=${seconds}:c=pink:seed=1 -sample_fmt s16 ${options}`);
const sniff = (bytes) => flacFormat.sniff(new SourceReader(new MemorySource(bytes)));
const STREAM_INFO_END = 42;

async function read(bytes) {
  const whole = await checks.readWhole(flacFormat, bytes);
  return { ...whole, packets: checks.summarise(whole.samples) };
}

function withBlock(bytes, type, body) {
  const header = Buffer.of(type, 0, body.length >> 8, body.length & 255);
  return Buffer.concat([bytes.subarray(0, STREAM_INFO_END), header, body, bytes.subarray(STREAM_INFO_END)]);
}

function crc(bytes, width, polynomial) {
  let value = 0;
  for (const byte of bytes) {
    value ^= byte << (width - 8);
    for (let bit = 0; bit < 8; bit++)
      value = ((value << 1) ^ (value >> (width - 1) ? polynomial : 0)) & (2 ** width - 1);
  }
  return value;
}

/** Mono, 16 bits, 8 kHz, and constant. */
function constantFrame(isVariable, number, blockFrames) {
  const header = [
    0xff,
    0xf8 | +isVariable,
    0x74,
    0x08,
    ...Buffer.from(String.fromCodePoint(number)),
    (blockFrames - 1) >> 8,
    (blockFrames - 1) & 255,
  ];
  const frame = [...header, crc(header, 8, 0x07), 0, 1, 2];
  const check = crc(frame, 16, 0x8005);
  return Buffer.of(...frame, check >> 8, check & 255);
}

describe.each([
  '',
  '-ac 2 -sample_fmt s32 -ar 96000',
  '-ac 6 -ar 11025 -frame_size 100',
  '-ac 2 -ar 39000 -compression_level 0',
])('FLAC with "%s"', (options) => {
  test("gives ffprobe's packets", async () => {
    const { extractor, packets, warnings } = await read(readFileSync(flac(options)));
    expect(packets).toEqual(checks.ffprobePackets(flac(options), 0));
    expect([extractor.durationUs, warnings]).toEqual([3e6, []]);
  });
  test('reads alike from any source', () => checks.expectSameFromAnySource(flacFormat, readFileSync(flac(options))));
  test('seeks', () => checks.expectSeeksToMatchFullRead(flacFormat, readFileSync(flac(options))));
});

test('tags at either end are no part of any frame, and an unknown length is measured', async () => {
  const bytes = readFileSync(flac()).fill(0, 22, 26);
  const tagged = Buffer.concat([
    Buffer.from('ID3\x04\0\0\0\0\x01\0'),
    Buffer.alloc(128),
    bytes,
    Buffer.from('TAG'),
    Buffer.alloc(125),
  ]);
  const { extractor, packets, warnings } = await read(tagged);
  expect(await sniff(tagged)).toBe(100);
  expect(packets).toEqual(checks.ffprobePackets(flac(), 0));
  expect([extractor.durationUs, warnings]).toEqual([3e6, []]);
});

test('a stream joined mid-way starts at its first whole frame', async () => {
  const bytes = readFileSync(flac()).subarray(60_000);
  const { extractor, packets } = await read(bytes);
  expect(await sniff(bytes)).toBeGreaterThan(0);
  expect(await sniff(readFileSync(fixture('a.nut', `-i ${flac()} -c copy`)))).toBe(0);
  expect(packets).toEqual(checks.ffprobePackets(flac(), 0).slice(-packets.length));
  expect([extractor.startUs, extractor.startUs + extractor.durationUs]).toEqual([packets[0].timeUs, 3e6]);
  await checks.expectSeeksToMatchFullRead(flacFormat, bytes);
});

test.each([true, false])('blocks of varying size are timed by their numbers (flagged: %s)', async (flagged) => {
  const bytes = Buffer.concat(
    [
      [0, 800],
      [800, 16],
      [816, 4000],
      [4816, 80],
    ].map(([number, size]) => constantFrame(flagged, number, size)),
  );
  const { extractor, samples } = await read(bytes);
  expect([...samples.map(({ timeUs }) => timeUs), extractor.durationUs]).toEqual([
    0, 100_000, 102_000, 602_000, 612_000,
  ]);
});

test('a change of format starts a segment on the same timeline', async () => {
  const bytes = Buffer.concat([readFileSync(flac()), readFileSync(flac('-ac 2 -ar 8000'))]);
  const { extractor, samples, packets, warnings } = await read(bytes);
  const changed = samples.find(({ segment }) => segment !== samples[0].segment);
  expect([changed, warnings]).toMatchObject([
    { timeUs: 3e6, segment: { format: { sampleRate: 8000, channelCount: 2 } } },
    [],
  ]);
  await extractor.seekTo(5e6, 'previousSync');
  expect(checks.summarise([await extractor.read()])[0]).toEqual(packets.findLast(({ timeUs }) => timeUs <= 4.8e6));
});

test('a lost frame leaves a gap and a cut one ends the file, each with a warning', async () => {
  const bytes = readFileSync(flac());
  const { samples, packets } = await read(bytes);
  const position = bytes.indexOf(samples[5].data);
  const damaged = await read(Buffer.from(bytes).fill(0, position, position + 4));
  expect([damaged.packets, damaged.warnings]).toEqual([packets.toSpliced(5, 1), [expect.stringContaining('damaged')]]);
  const cut = await read(bytes.subarray(0, position + 100));
  expect([cut.packets, cut.warnings]).toEqual([packets.slice(0, 5), [TRUNCATION_WARNING]]);
});

test('a seek table that is wrong does no harm', () => {
  const table = Buffer.alloc(36);
  table.writeUInt32BE(150_001, 12);
  table.writeUInt32BE(100_000, 22);
  table.writeUInt32BE(5, 30);
  return checks.expectSeeksToMatchFullRead(flacFormat, withBlock(readFileSync(flac()), 3, table));
});

test('gives tags, the cover and a cue sheet', async () => {
  const cover = fixture('cover.png', '-f lavfi -i testsrc=s=16x16 -frames:v 1');
  const path = fixture(
    'a.flac',
    `-i ${flac()} -i ${cover} -map 0 -map 1 -c copy -disposition:v attached_pic -metadata title=T -metadata track=3`,
  );
  const sheet = Buffer.alloc(396 + 48 + 36);
  sheet[395] = 2;
  sheet.writeUInt32BE(48000, 400);
  sheet[431] = 1;
  sheet.writeUInt32BE(24000, 436);
  sheet[440] = 1;
  const metadata = await (await read(withBlock(readFileSync(path), 5, sheet))).extractor.readMetadata();
  expect(Object.fromEntries(metadata.tags)).toMatchObject({ title: 'T', track: '3' });
  expect([metadata.coverArt.mime, checks.md5(metadata.coverArt.data)]).toEqual([
    'image/png',
    checks.md5(readFileSync(cover)),
  ]);
  expect(metadata.chapters).toEqual([{ startUs: 1_500_000, title: 'Track 1' }]);
});

test('a damaged FLAC fails only with typed errors', () =>
  checks.expectToSurviveMutation(flacFormat, readFileSync(flac('-ar 8000 -metadata_header_padding 0', 1)), 400));
