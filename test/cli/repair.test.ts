import { linkSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { Mime } from '../../src/media/mime.js';
import { decode, encode, extract, record, repairBytes, saved, topLevelBoxes } from '../container/writers/takes.js';
import { acodec } from '../support/acodec.js';
import { ffmpeg, ffprobe } from '../support/fixtures.js';

const take = await record('.mp4', [encode(Mime.H264), encode(Mime.AAC)]);

test('writes an ordinary copy beside the recording, and says what it kept', async () => {
  const input = saved('take.mp4', take.interrupted);
  const output = join(dirname(input), 'take.repaired.mp4');
  const result = await acodec(['repair', input]);
  const { streams, format } = ffprobe(output, '-show_streams -show_format');
  const contents = `video (${streams[0].nb_frames} frames) and audio (${streams[1].nb_frames} packets)`;
  const stdout = `Wrote ${output}: 0:0${Number(format.duration).toFixed(3)} of ${contents}.\n${input} is unchanged.\n`;
  expect(result).toEqual({ code: 0, stdout, stderr: '' });
  expect(topLevelBoxes(readFileSync(output))).toEqual(['ftyp', 'mdat', 'moov']);
  expect(readFileSync(input).equals(take.interrupted)).toBe(true);
  expect(await acodec(['repair', output])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('needs no repair'),
  });
  expect(readdirSync(dirname(input)).sort()).toEqual(['take.mp4', 'take.repaired.mp4']);
});

test('replaces a file only with --force, and the recording under no name', async () => {
  const input = saved('take.mp4', take.interrupted);
  const [other, soft, hard] = ['other', 'soft', 'hard'].map((name) => join(dirname(input), `${name}.mp4`));
  writeFileSync(other, 'precious');
  symlinkSync(input, soft);
  linkSync(input, hard);
  expect(await acodec(['repair', input, '-o', other])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--force'),
  });
  expect(readFileSync(other, 'utf8')).toBe('precious');
  for (const [from, to] of [
    [soft, input],
    [input, hard],
  ]) {
    expect(await acodec(['repair', from, '-o', to, '--force'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('itself'),
    });
  }
  expect(await acodec(['repair', input, '-o', other, '--force'])).toMatchObject({ code: 0 });
  expect(topLevelBoxes(readFileSync(other))).toContain('moov');
  expect(readFileSync(input).equals(take.interrupted)).toBe(true);
});

test.each([
  [Buffer.from('a shopping list'), 'it is not an MP4, Matroska, WebM, WAV or FLAC file'],
  [
    take.interrupted.subarray(0, take.interrupted.indexOf('moof') + 50),
    'it ends before its first whole picture or sound, so there is nothing to keep',
  ],
])('leaves nothing behind when it cannot help (%#)', async (bytes, cause) => {
  const input = saved('take.mp4', bytes);
  expect(await acodec(['repair', input])).toEqual({
    code: 1,
    stdout: '',
    stderr: `acodec: cannot repair ${input}: ${cause}\n`,
  });
  expect(readdirSync(dirname(input))).toEqual(['take.mp4']);
});

test('sound past the stated end of a WAV is kept, and a chunk that is cut short is not taken for sound', async () => {
  const { bytes } = await record('.wav', [encode(Mime.PCM)]);
  const longer = Buffer.concat([bytes, bytes.subarray(-9_601)]);
  expect(await repairBytes(longer, '.wav')).toMatchObject({ durationUs: 1_700_000, hasLoss: true });
  const tagged = Buffer.concat([bytes, Buffer.from('LIST\x40\0\0\0INFO')]);
  tagged.writeUInt32LE(bytes.length + 0x40, 4);
  expect(await repairBytes(tagged, '.wav')).toBeUndefined();
});

test.each([
  ['.mp4', '-f mp4 -movflags frag_keyframe'],
  ['.mkv', '-f matroska'],
])('repairs what ffmpeg streams as %s, and keeps its tags', async (extension, muxer) => {
  const streamed = ffmpeg(`-i ${take.path} -c copy -metadata title=Lake ${muxer} -`);
  const path = saved(`take${extension}`, (await repairBytes(streamed, extension)).bytes);
  const files = [saved(`streamed${extension}`, streamed), path];
  const [before, after] = decode(files.map((path) => ({ path, kind: 'video' })));
  expect(after).toEqual(before);
  const times = async (bytes) => (await extract(bytes)).tracks[0].map(({ timeUs }) => timeUs);
  expect(await times(readFileSync(path))).toEqual(await times(streamed));
  const { format } = ffprobe(path, '-show_format');
  expect(format.tags.title).toBe('Lake');
  expect(Number(format.duration)).toBeCloseTo(1.65, 1);
});
