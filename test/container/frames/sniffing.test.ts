import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { adtsFormat } from '../../../src/container/adts/adts-format.js';
import { mp3Format } from '../../../src/container/mp3/mp3-format.js';
import { openExtractor } from '../../../src/container/open-extractor.js';
import { SourceReader } from '../../../src/datasource/source-reader.js';
import { MemorySource } from '../../support/memory-source.js';
import { bytes, id3v2, syncSafe } from '../id3/build-tags.js';
import { bareMp3, encoded, noise } from './streams.js';

const pipe = (data) => new MemorySource(data, { seekable: false, knownLength: false, maxReadBytes: 100 });
async function scores(data) {
  const reader = new SourceReader(new MemorySource(data));
  return [await mp3Format.sniff(reader), await adtsFormat.sniff(reader)];
}

const LOUD_MP3 = '-ac 2 -c:a libmp3lame -b:a 320k';
test.each([
  `${LOUD_MP3} -f mpegts`,
  '-c:a libmp3lame -ar 24000 -b:a 8k -f mpegts',
  '-c:a aac -f mpegts -mpegts_m2ts_mode 1',
  '-ac 2 -c:a mp2 -b:a 384k -f vob',
  '-c:a mp2 -b:a 32k -f mpeg',
  `${LOUD_MP3} -f avi`,
  `${LOUD_MP3} -f flv`,
  `${LOUD_MP3} -f asf`,
  '-c:a aac -f latm',
  '-af volume=0.0001 -f aiff',
])('what "%s" makes is left to others, even without its start', async (flags) => {
  const data = readFileSync(encoded('other', flags));
  for (const start of [0, 1, 777, 2100]) expect(await scores(data.subarray(start))).toEqual([0, 0]);
  expect(await scores(bytes(id3v2(3, []), data))).toEqual([0, 0]);
});

test('a container that holds its packets in one piece is left to others', async () =>
  expect(await scores(readFileSync(encoded('a.caf', LOUD_MP3)))).toEqual([0, 0]));

test('noise and a constant level are not sound', async () => {
  expect(await scores(noise(300_000))).toEqual([0, 0]);
  expect(await scores(Buffer.alloc(20_000, 'ffff0000', 'hex'))).toEqual([0, 0]);
});

test.each([
  ['mp3', 0, 1500],
  ['mp3', 50, 5000],
  ['adts', 0, 1500],
  ['adts', 50, 5000],
])('live %s joined at byte %d opens within %d bytes', async (container, start, maxBytes) => {
  const sound = container === 'mp3' ? bareMp3() : readFileSync(encoded('a.aac'));
  const source = pipe(sound.subarray(start));
  let furthest = 0;
  const readAt = source.readAt.bind(source);
  source.readAt = (position, target) => {
    furthest = Math.max(furthest, position);
    return readAt(position, target);
  };
  expect((await openExtractor(source, { warn: expect.unreachable })).container).toBe(container);
  expect(furthest).toBeLessThan(maxBytes);
});

test('a pipe is told to keep a tag that it could not go back over', async () => {
  const source = pipe(bytes('ID3\x03\0\0', syncSafe(20_000_000)));
  await expect(mp3Format.sniff(new SourceReader(source))).rejects.toMatchObject({ kind: 'limit' });
  source.keepEverything = async () => void (source.seekable = true);
  expect([await mp3Format.sniff(new SourceReader(source)), source.seekable]).toEqual([0, true]);
});
