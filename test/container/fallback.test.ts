import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { openExtractor } from '../../src/container/open-extractor.js';
import { FileSource } from '../../src/datasource/file-source.js';
import { MediaError } from '../../src/foundation/errors.js';
import { childrenOf } from '../support/acodec.js';
import { PICTURE, SOUND } from '../support/clips.js';
import { ffprobePackets, readTracks, summarise } from '../support/extractor-checks.js';
import { ffmpeg, fixture, passthrough, scratchPath } from '../support/fixtures.js';
import { MemorySource } from '../support/memory-source.js';

const stream = () => fixture('long.ts', `${PICTURE} ${SOUND} -t 24 -s 32x32 -c:v mpeg2video -g 100 -c:a mp2 -b:a 64k`);

async function open(source) {
  const extractor = await openExtractor(source, { warn: () => undefined });
  onTestFinished(() => Promise.all([extractor.close(), source.close()]));
  extractor.selectTracks([...extractor.tracks.keys()]);
  return extractor;
}
const packetsOf = async (source) => (await readTracks(await open(source))).map(summarise);
const hashes = (packets) => packets.map(({ md5 }) => md5);

test("packets are ffprobe's, from a file, a seekable source and a pipe", async () => {
  const packets = await packetsOf(await FileSource.open(stream()));
  expect(packets.map(hashes)).toEqual([0, 1].map((index) => hashes(ffprobePackets(stream(), index))));
  const bytes = readFileSync(stream());
  expect(await packetsOf(new MemorySource(bytes, { maxReadBytes: 997 }))).toEqual(packets);
  expect(await packetsOf(new MemorySource(bytes, { knownLength: false, seekable: false }))).toEqual(packets);
});

test('seeks land on the key frame of each mode, and give a tail of the whole', async () => {
  const extractor = await open(new MemorySource(readFileSync(stream())));
  const whole = (await readTracks(extractor)).map(summarise);
  const keys = whole[0].filter(({ isSync }) => isSync).map(({ timeUs }) => timeUs);
  for (const [seconds, mode, key] of [
    [19.9, 'previousSync', 4],
    [8.5, 'previousSync', 2],
    [24, 'previousSync', 5],
    [16.5, 'nextSync', 5],
    [23, 'nextSync', 5],
    [13, 'closestSync', 3],
    [15, 'closestSync', 4],
  ]) {
    expect([seconds, await extractor.seekTo(seconds * 1e6, mode)]).toEqual([seconds, keys[key]]);
    const [video, audio] = (await readTracks(extractor)).map(summarise);
    expect(video).toEqual(whole[0].slice(key * 100));
    expect(hashes(audio)).toEqual(hashes(whole[1].slice(-audio.length)));
    expect(keys[key] - audio[0].timeUs).toBeGreaterThanOrEqual(200_000);
  }
});

test('closing in mid-stream leaves no process', async () => {
  const extractor = await open(await FileSource.open(stream()));
  await extractor.read();
  await extractor.close();
  expect(childrenOf(process.pid).filter(({ command }) => command.includes('ffmpeg'))).toEqual([]);
});

test('a failing source is reported as such, not taken for the end', async () => {
  const source = new MemorySource(readFileSync(stream()), { knownLength: false, seekable: false });
  const extractor = await open(source);
  const readAt = source.readAt.bind(source);
  source.readAt = (position, target) =>
    position > 100_000 ? Promise.reject(new MediaError('io', 'the line went dead')) : readAt(position, target);
  await expect(readTracks(extractor)).rejects.toThrow('the line went dead');
});

test('tags and chapters come through, whatever characters they hold', async () => {
  const list = scratchPath('list.txt');
  writeFileSync(
    list,
    ';FFMETADATA1\ntitle=a\\=b\\\n[CHAPTER\\] é\n[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=5\ntitle=One\n',
  );
  const path = fixture('tagged.nut', `-t 1 ${SOUND} -i ${list} -map_metadata 1 -c:a mp2`);
  const { tags, chapters } = await (await open(await FileSource.open(path))).readMetadata();
  expect([tags.get('title'), chapters]).toEqual(['a=b\n[CHAPTER] é', [{ startUs: 0, title: 'One' }]]);
});

test.each(['-dash 100%d.ts', 'concat:a|b.ts', 'pipe:0', 'größe 映画.ts'])(
  'the name %s is only a name',
  async (name) => {
    const path = scratchPath(name);
    writeFileSync(path, readFileSync(stream()).subarray(0, 188 * 200));
    expect((await open(await FileSource.open(path))).tracks).toHaveLength(2);
  },
);

test.each([
  ['list.txt', `ffconcat version 1.0\nfile other.ts\n`],
  ['notes.txt', 'Plain text is no picture.\n'.repeat(200)],
])('%s is refused: ffmpeg follows no reference, and draws no text', async (name, text) => {
  const path = scratchPath(name);
  writeFileSync(path, text);
  writeFileSync(join(dirname(path), 'other.ts'), readFileSync(stream()));
  const source = await FileSource.open(path);
  await expect(open(source).finally(() => source.close())).rejects.toThrow('not audio or video');
});

test('a remote playlist plays remote segments, and never a local file', async () => {
  const folder = scratchPath('site');
  mkdirSync(folder);
  const server = createServer((request, response) => response.end(readFileSync(join(folder, basename(request.url)))));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const site = `http://127.0.0.1:${server.address().port}`;
  const segment = join(folder, 'segment.ts');
  ffmpeg(`${SOUND} -t 1 -c:a mp2 ${segment}`);
  const media = (uri) => `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n${uri}\n#EXT-X-ENDLIST\n`;
  const master = (uri) => `#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=1\n${uri}\n`;
  const local = (name, text) => (writeFileSync(join(folder, name), text), FileSource.open(join(folder, name)));
  const remote = (name, text) => {
    writeFileSync(join(folder, name), text);
    return Object.assign(new MemorySource(Buffer.from(text)), { location: { kind: 'url', url: `${site}/${name}` } });
  };

  const expected = hashes(ffprobePackets(segment, 0));
  expect(hashes((await packetsOf(remote('good.m3u8', media('segment.ts'))))[0])).toEqual(expected);
  expect(hashes((await packetsOf(await local('own.m3u8', media(`file:${segment}`))))[0])).toEqual(expected);
  expect(hashes((await packetsOf(await local('link.m3u8', master(`${site}/good.m3u8`))))[0])).toEqual(expected);
  for (const uri of [`crypto+file:${segment}`, `file:${segment}`]) {
    await expect(packetsOf(remote('bad.m3u8', media(uri)))).rejects.toThrow('playlist');
  }
  const nested = await local('nested.m3u8', master(`${site}/bad.m3u8`));
  await expect(packetsOf(nested).finally(() => nested.close())).rejects.toThrow('playlist');
});

const timesOf = (packets) => packets.map(({ timeUs }) => Math.round(timeUs / 1000));

test('a long gap in the picture alone stays a gap, also for a seek into it', async () => {
  const flags = String.raw`-t 20 -s 32x32 -vf select=not(between(t\,2\,15.99)) ${passthrough()} -c:v mpeg2video -g 999`;
  const extractor = await open(await FileSource.open(fixture('gap.ts', `${PICTURE} ${SOUND} ${flags} -c:a mp2`)));
  const [video] = await readTracks(extractor);
  expect(video.at(-1).timeUs - video[0].timeUs).toBe(19_960_000);
  await extractor.seekTo(9_000_000, 'previousSync');
  expect(timesOf((await readTracks(extractor))[0])).toEqual(timesOf(video));
});

test('streams that were joined keep picture and sound together', async () => {
  const part = readFileSync(fixture('part.ts', `${PICTURE} ${SOUND} -t 2.4 -c:v mpeg2video -bf 2 -c:a mp2`));
  const [video, audio] = (await packetsOf(new MemorySource(Buffer.concat([part, part])))).map(timesOf);
  const shifts = [video, audio].map((times) => times[times.length / 2] - times[0]);
  expect(shifts).toEqual([2400, 2400]);
});

test('a track that comes late is found', async () => {
  const path = fixture('late.ts', `${PICTURE} -itsoffset 12 ${SOUND} -t 14 -s 32x32 -c:v mpeg2video -c:a aac`);
  expect(hashes((await packetsOf(await FileSource.open(path)))[1])).toEqual(hashes(ffprobePackets(path, 1)));
});

test('of several programmes, the picture gets its own sound', async () => {
  const maps = '-map 1 -map 0 -map 1 -program st=0 -program st=1:st=2';
  const { tracks } = await open(await FileSource.open(fixture('two.ts', `${PICTURE} ${SOUND} -t 1 ${maps}`)));
  expect(tracks.map(({ isDefault }) => isDefault)).toEqual([false, true, true]);
});
