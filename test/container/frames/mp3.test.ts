import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { TRUNCATION_WARNING } from '../../../src/container/media-extractor.js';
import { mp3Format } from '../../../src/container/mp3/mp3-format.js';
import { SourceReader } from '../../../src/datasource/source-reader.js';
import * as checks from '../../support/extractor-checks.js';
import { ffmpeg, fixture } from '../../support/fixtures.js';
import { MemorySource } from '../../support/memory-source.js';
import { ape, be32, bytes, frame, id3v1, id3v2, LYRICS3 } from '../id3/build-tags.js';
import { toFrames } from '../xiph/audio-checks.js';
import { bareMp3, decoded, encoded, expectSameSound, floats, noise, played, readAll, saved } from './streams.js';

const vbr = () => encoded('vbr.mp3', '-ac 2 -q:a 4');
const repeated = (data, times) => Buffer.concat(Array(times).fill(data));
const packetsOf = async (data) => (await readAll(mp3Format, data)).samples.map((sample) => Buffer.from(sample.data));

/** The same packets, with no bit rate in their headers. */
const asFreeFormat = (packets) => Buffer.concat(packets.map((data) => bytes(data).fill(data[2] & 0x0f, 2, 3)));

describe.each([
  ['MPEG-1 layer 3', 'vbr.mp3', '-ac 2 -q:a 4', 'audio/mpeg'],
  ['MPEG-2.5 layer 3', 'a.mp3', '-ar 8000 -ac 2', 'audio/mpeg'],
  ['MPEG-1 layer 2', 'a.mp2', '-ac 2 -b:a 192k', 'audio/mpeg-L2'],
  ['MPEG-2 layer 2', 'a.mp2', '-ar 24000 -b:a 48k', 'audio/mpeg-L2'],
])('%s', (_, name, flags, mime) => {
  test("gives ffprobe's packets, from any source and after seeks", async () => {
    const path = encoded(name, flags);
    const { samples, warnings } = await readAll(mp3Format, readFileSync(path));
    const expected = checks.ffprobePackets(path, 0);
    expect(samples.map(({ data }) => checks.md5(data))).toEqual(expected.map(({ md5 }) => md5));
    expect(Math.abs(samples.at(-1).timeUs - samples[0].timeUs - expected.at(-1).timeUs)).toBeLessThan(2);
    expect([samples[0].segment.format.mime, warnings]).toEqual([mime, []]);
    await checks.expectSameFromAnySource(mp3Format, readFileSync(path));
    await checks.expectSeeksToMatchFullRead(mp3Format, readFileSync(path));
  });
});

test("layer 1 is padded by four bytes, as in ffprobe's packets", async () => {
  const packets = Array.from({ length: 30 }, (_, index) =>
    bytes([0xff, 0xff, 0x40 | (2 * (index % 2)), 0xc0], Buffer.alloc(132 + 4 * (index % 2))),
  );
  const { samples } = await readAll(mp3Format, Buffer.concat(packets));
  expect(checks.summarise(samples)).toEqual(checks.ffprobePackets(saved(Buffer.concat(packets)), 0));
  expect(samples[0].segment.format.mime).toBe('audio/mpeg-L1');
});

describe('gapless', () => {
  test('LAME delay and padding leave the length of the recording', async () => {
    const { samples, durationUs } = await readAll(mp3Format, readFileSync(vbr()));
    expect([toFrames(samples[0]), samples[0].segment.endUs, durationUs]).toEqual([-1105, 1_000_000, 1_000_000]);
  });

  test("iTunSMPB leaves out the decoder's own delay", async () => {
    const comment = frame(2, 'COM', '\0engiTunSMPB\0 00000000 00000240 0000057C 000000000000AC44');
    const [first] = (await readAll(mp3Format, bytes(id3v2(2, [comment]), bareMp3()))).samples;
    expect([toFrames(first), first.segment.startUs, first.segment.endUs]).toEqual([-576 - 529, 0, 1_000_000]);
  });

  test('joined files are each cut as ffmpeg cuts one', async () => {
    const one = decoded(vbr());
    expectSameSound(await played(saved(repeated(readFileSync(vbr()), 2))), Float32Array.from([...one, ...one]));
  });

  test('sound past the stated count is not cut as padding', async () => {
    const { samples, durationUs } = await readAll(mp3Format, bytes(readFileSync(vbr()), bareMp3('-ac 2')));
    expect(samples.at(-1).segment).toMatchObject({ startUs: 1_000_000, endUs: Infinity });
    expect(durationUs).toBe(1_000_000 + Math.round((40 * 1152 * 1e6) / 44_100));
  });
});

test('a VBRI header is no sound, and gives the length of a pipe', async () => {
  const sound = bareMp3();
  const fields = bytes('VBRI\0\x01\0\0\0\0', be32(sound.length + 208), be32(40));
  const header = Buffer.concat([bytes([0xff, 0xfb, 0x50, 0xc0], Buffer.alloc(32), fields)], 208);
  const read = await readAll(mp3Format, bytes(header, sound), { seekable: false, knownLength: false });
  expect([checks.md5(read.sound), read.durationUs]).toEqual([checks.md5(sound), 1_044_898]);
});

describe('what is not sound', () => {
  const decoy = () => bareMp3('-ar 22050').subarray(0, 2000);
  test.each([
    ['200 kB of junk before', () => [noise(200_000), '']],
    ['junk after', () => ['', noise(50_000)]],
    ['the end of a packet before', () => [bareMp3().subarray(-90), '']],
    [
      'tags that hold packets',
      () => [id3v2(3, [frame(3, 'PRIV', decoy())]), bytes(ape({ a: decoy() }), LYRICS3, id3v1('x'))],
    ],
  ])('%s is passed over', async (_, around) => {
    const [before, after] = around();
    const data = bytes(before, bareMp3(), after);
    const { sound, warnings, durationUs } = await readAll(mp3Format, data);
    expect([checks.md5(sound), warnings, durationUs]).toEqual([checks.md5(bareMp3()), [], 1_044_898]);
    await checks.expectSameFromAnySource(mp3Format, data);
  });

  test('a broken header loses one packet, with one warning', async () => {
    const packets = await packetsOf(readFileSync(vbr()));
    const data = readFileSync(vbr());
    data[data.indexOf(packets[9])] = 0;
    // Mono, in a stereo stream.
    data[data.indexOf(packets[20]) + 3] |= 0xc0;
    const { sound, warnings } = await readAll(mp3Format, data);
    expect(sound.equals(Buffer.concat(packets.filter((_, index) => index !== 9 && index !== 20)))).toBe(true);
    expect(warnings).toEqual([expect.stringContaining('damaged')]);
  });

  test('a packet that is cut short does not take in the tag after it', async () => {
    const { samples, warnings } = await readAll(mp3Format, bytes(bareMp3().subarray(0, -20), id3v1('x')));
    expect([samples.length, warnings]).toEqual([39, [TRUNCATION_WARNING]]);
  });
});

describe('changes of format', () => {
  test('start segments that follow each other', async () => {
    const data = bytes(bareMp3(), bareMp3('-ar 8000 -ac 2'));
    const { samples } = await readAll(mp3Format, data);
    expect([...new Set(samples.map(({ segment }) => segment))]).toMatchObject([
      { format: { sampleRate: 44_100, channelCount: 1 }, startUs: 0 },
      { format: { sampleRate: 8000, channelCount: 2 }, startUs: 1_044_875 },
    ]);
    await checks.expectSeeksToMatchFullRead(mp3Format, data);
  });

  test('keep the state of the decoder where only the channels change', async () => {
    const [stereo, mono] = [await packetsOf(bareMp3('-ac 2')), await packetsOf(bareMp3())];
    const path = saved(bytes(...mono.slice(0, 20), ...stereo));
    const fromChange = await played(path, '--start', String((20 * 1152) / 44_100));
    const expected = floats(ffmpeg(`-i ${path} -ac 2 -f f32le -`));
    expectSameSound(fromChange, expected.subarray(2 * 20 * 1152));
  });
});

describe('seeking', () => {
  test('is exact where the reservoir reaches back over seconds', async () => {
    const path = encoded('thin.mp3', '-ar 24000 -ac 2 -b:a 8k', 8);
    expectSameSound(await played(path, '--start', '7.3'), decoded(path).subarray(2 * 7.3 * 24_000));
  });

  const varied = () => bytes(repeated(bareMp3('-b:a 32k'), 200), repeated(bareMp3('-b:a 320k'), 200));
  async function openRemote(data) {
    const source = Object.assign(new MemorySource(data), { location: { kind: 'url', url: 'http://example.com/a' } });
    const extractor = await mp3Format.open({ reader: new SourceReader(source), warn: expect.unreachable });
    extractor.selectTracks([0]);
    return { extractor, source };
  }

  /** How far the time of the first sample after a seek is from that of the packet at its position. */
  async function seekErrorUs(extractor, data, timeUs) {
    const { samples } = await readAll(mp3Format, data);
    await extractor.seekTo(timeUs, 'previousSync');
    const [tail] = await checks.readTracks(extractor);
    expect(timeUs - tail[0].timeUs).toBeGreaterThanOrEqual(200_000);
    expect(timeUs - tail[0].timeUs).toBeLessThan(2_000_000);
    return Math.abs(tail[0].timeUs - samples.at(-tail.length).timeUs);
  }

  test('a server without ranges still tells the length', async () => {
    const data = repeated(bareMp3('-ar 48000 -b:a 192k'), 200);
    const { extractor, source } = await checks.openBytes(mp3Format, data, { seekable: false });
    expect(extractor.durationUs).toBe((data.length * 8e6) / 192_000);
    expect(source.bytesRead).toBeLessThan(1024 * 1024);
  });

  test('counts packets in a local file', async () => {
    expect(await seekErrorUs((await checks.openBytes(mp3Format, varied())).extractor, varied(), 400e6)).toBe(0);
  });

  test('a large file is not read to open it, and its estimated length gives way to the count', async () => {
    const data = repeated(varied(), 3);
    const { extractor, source } = await checks.openBytes(mp3Format, data);
    const exactUs = Math.round((48_000 * 1152 * 1e6) / 44_100);
    expect(source.bytesRead).toBeLessThan(data.length / 2);
    expect(Math.abs(extractor.durationUs / exactUs - 1)).toBeLessThan(0.15);
    await extractor.seekTo(2 * exactUs, 'previousSync');
    expect(extractor.durationUs).toBe(exactUs);
  });

  test.each([
    ['exactly at a constant rate', () => repeated(bareMp3('-ar 48000 -b:a 192k'), 200), 0],
    ["by Xing's table", () => readFileSync(fixture('xing.mp3', `-i ${saved(varied())} -c copy`)), 4e6],
  ])('jumps over a network, %s', async (_, make, toleranceUs) => {
    const data = make();
    const { extractor, source } = await openRemote(data);
    const timeUs = Math.round(extractor.durationUs * 0.8);
    await extractor.seekTo(timeUs, 'previousSync');
    expect(source.bytesRead).toBeLessThan(1024 * 1024);
    expect(await seekErrorUs(extractor, data, timeUs)).toBeLessThanOrEqual(toleranceUs);
  });
});

describe('free format', () => {
  test.each([
    ['a.mp3', '-ac 2 -b:a 128k', ''],
    ['a.mp3', '-ar 22050 -b:a 32k', ''],
    ['a.mp2', '-ac 2 -b:a 192k', '-c:a mp2float'],
  ])('%s with %s sounds as it does with its bit rate named', async (name, flags, decoder) => {
    const packets = await packetsOf(readFileSync(encoded(name, flags)));
    await checks.expectSameFromAnySource(mp3Format, asFreeFormat(packets));
    const expected = decoded(saved(bytes(...packets)), decoder);
    for (const kind of ['soft', 'ffmpeg'])
      expectSameSound(await played(saved(asFreeFormat(packets)), '--prefer', kind), expected);
  });

  test('a first packet that is mostly stuffing is kept', async () => {
    const [first, ...rest] = await packetsOf(bareMp3());
    const { samples } = await readAll(mp3Format, asFreeFormat([first.fill(0xff, 21), ...rest]));
    expect(samples).toHaveLength(40);
  });

  test('plays and seeks at 640 kb/s', async () => {
    // Without the reservoir, what is added to each packet is only ancillary data.
    const packets = await packetsOf(bareMp3('-ar 32000 -ac 2 -b:a 320k -reservoir 0'));
    const path = saved(asFreeFormat(packets.map((data) => Buffer.concat([data], 2880))));
    const expected = decoded(saved(bytes(...packets))).subarray(32_000);
    for (const kind of ['soft', 'ffmpeg'])
      expectSameSound(await played(path, '--start', '0.5', '--prefer', kind), expected);
  });
});

test.each([
  ['tagged', () => bytes(readFileSync(vbr()), ape({ Title: 'x' }), LYRICS3, id3v1('x'))],
  ['free-format', async () => asFreeFormat(await packetsOf(bareMp3()))],
])('a damaged %s file fails only with typed errors', async (_, make) =>
  checks.expectToSurviveMutation(mp3Format, await make(), 60),
);
