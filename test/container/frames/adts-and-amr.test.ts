import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { adtsFormat } from '../../../src/container/adts/adts-format.js';
import { amrFormat } from '../../../src/container/amr/amr-format.js';
import { TRUNCATION_WARNING } from '../../../src/container/media-extractor.js';
import * as checks from '../../support/extractor-checks.js';
import { bytes, frame, id3v1, id3v2 } from '../id3/build-tags.js';
import { decoded, encoded, expectSameSound, noise, played, readAll, saved } from './streams.js';

describe('ADTS', () => {
  const adts = (flags = '') => encoded('a.aac', flags);

  test.each([
    ['', 1],
    ['-ac 6 -ar 8000', 6],
    // Only a program config element can describe this layout.
    ['-af aformat=channel_layouts=quad -ar 8000', 4],
  ])('with "%s" gives ffprobe\'s packets', async (flags, channelCount) => {
    const { samples } = await readAll(adtsFormat, readFileSync(adts(flags)));
    expect(checks.summarise(samples)).toEqual(checks.ffprobePackets(adts(flags), 0));
    expect(samples[0].segment.format.channelCount).toBe(channelCount);
  });

  test('sounds as in ffmpeg', async () => {
    const path = adts('-aac_pns 0');
    expectSameSound(await played(path), decoded(path));
  });

  test('tags before, between and after its packets are left out, as in a joined HLS stream', async () => {
    const [sound, tag] = [readFileSync(adts()), id3v2(4, [frame(4, 'TIT2', '\0Title')])];
    const data = bytes(tag, sound, tag, sound, id3v1('x'));
    const read = await readAll(adtsFormat, data);
    expect([checks.md5(read.sound), read.warnings]).toEqual([checks.md5(bytes(sound, sound)), []]);
    expect((await read.extractor.readMetadata()).tags.get('title')).toBe('Title');
    await checks.expectSameFromAnySource(adtsFormat, data);
    await checks.expectSeeksToMatchFullRead(adtsFormat, data);
  });

  test('a change of format starts a segment', async () => {
    const { samples } = await readAll(adtsFormat, bytes(readFileSync(adts()), readFileSync(adts('-ac 6 -ar 8000'))));
    expect([...new Set(samples.map(({ segment }) => segment))]).toMatchObject([
      { format: { sampleRate: 44_100, channelCount: 1 } },
      { format: { sampleRate: 8000, channelCount: 6 }, startUs: 1_044_875 },
    ]);
  });

  test("FAAC's first block is delay", async () => {
    const data = readFileSync(adts('-ar 8000'));
    data.write('libfaac 1.28\0', data.indexOf('Lavc'));
    expect((await readAll(adtsFormat, data)).samples[0].timeUs).toBe(-128_000);
  });

  test('a truncated end is left out with a warning', async () => {
    const { samples, warnings } = await readAll(adtsFormat, readFileSync(adts()).subarray(0, -2));
    expect([samples.length, warnings]).toEqual([44, [TRUNCATION_WARNING]]);
  });

  test('damage gives only typed errors', () => checks.expectToSurviveMutation(adtsFormat, readFileSync(adts()), 60));
});

// The sizes are those of RFC 4867, by frame type. They end with comfort noise and no data.
describe.each([
  ['#!AMR\n', { 0: 12, 1: 13, 2: 15, 3: 17, 4: 19, 5: 20, 6: 26, 7: 31, 8: 5, 15: 0 }],
  ['#!AMR-WB\n', { 0: 17, 1: 23, 2: 32, 3: 36, 4: 40, 5: 46, 6: 50, 7: 58, 8: 60, 9: 5, 15: 0 }],
])('%j', (magic, sizes) => {
  const packets = Object.entries(sizes).map(([type, size]) => bytes([(Number(type) << 3) | 4], noise(size)));
  const sound = bytes(...Array(6).fill(packets).flat());
  const data = bytes(magic, sound);

  test("gives ffprobe's packets, 20 ms apart through silence", async () => {
    const { samples, durationUs } = await readAll(amrFormat, data);
    const expected = checks.ffprobePackets(saved(data), 0).map(({ md5 }, index) => ({ md5, timeUs: index * 20_000 }));
    expect(checks.summarise(samples)).toMatchObject(expected);
    expect(durationUs).toBe(expected.length * 20_000);
    await checks.expectSameFromAnySource(amrFormat, data);
    await checks.expectSeeksToMatchFullRead(amrFormat, data);
  });

  test('goes on after damage', async () => {
    const read = await readAll(amrFormat, bytes(data, Buffer.alloc(99, 0xff), sound));
    expect([checks.md5(read.sound), read.warnings.length]).toEqual([checks.md5(bytes(sound, sound)), 1]);
  });

  test('damage gives only typed errors', () => checks.expectToSurviveMutation(amrFormat, data, 30));
});
