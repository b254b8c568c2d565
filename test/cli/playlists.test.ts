import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { once } from 'node:events';
import { dirname, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { expandInputs } from '../../src/cli/playlist/expand-inputs.js';
import { Playlist } from '../../src/cli/playlist/playlist.js';
import { acodec } from '../support/acodec.js';
import { ffmpeg, fixture, scratchPath } from '../support/fixtures.js';

const expand = async (...inputs) => (await expandInputs(inputs, new AbortController().signal)).items;
const floats = (path) => new Float32Array(new Uint8Array(ffmpeg(['-i', path, '-f', 'f32le', '-'])).buffer);

function folderOf(files) {
  const root = dirname(scratchPath('x'));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), contents);
  }
  const found = async (name) =>
    (await expand(join(root, name))).map(({ input, error }) => error?.message ?? relative(root, input));
  return { root, found };
}

test('a folder gives its media in natural order, each once', async () => {
  const names = [
    '10 b.mp3',
    '2 a.FLAC',
    'CD 2/1.ogg',
    'cd 10/1.ogg',
    'Éa.mkv',
    'f.mp4',
    'cover.jpg',
    '._f.mp4',
    'all.m3u',
    'empty/a.txt',
  ];
  const { root, found } = folderOf(Object.fromEntries(names.map((name) => [name, 'f.mp4'])));
  symlinkSync(root, join(root, 'CD 2/back'));
  expect(await found('.')).toEqual(['2 a.FLAC', '10 b.mp3', 'CD 2/1.ogg', 'cd 10/1.ogg', 'Éa.mkv', 'f.mp4']);
  expect(await found('empty')).toEqual(['it is a folder with no audio or video files']);
});

test('in a folder, a link counts as what it leads to, a broken one keeps its place, and a pipe is left out', async () => {
  const { root, found } = folderOf({ 'music/1.mp3': '', 'elsewhere/a.ogg': '', 'song.mp3': '' });
  symlinkSync(join(root, 'song.mp3'), join(root, 'music/2.mp3'));
  symlinkSync(join(root, 'elsewhere'), join(root, 'music/3.mp3'));
  symlinkSync(join(root, 'gone.mp3'), join(root, 'music/4.mp3'));
  execFileSync('mkfifo', [join(root, 'music/5.mp3')]);
  symlinkSync(join(root, 'music/5.mp3'), join(root, 'music/6.mp3'));
  expect(await found('music')).toEqual(['music/1.mp3', 'music/2.mp3', 'music/3.mp3/a.ogg', 'music/4.mp3']);
});

const LIST = '#EXTM3U\r\n\r\n#EXTINF:5 group="a,b",Café, live\r\n sub\\Café déjà vu.mp3 \r\n-\r../up.mp3';

test.each([
  ['UTF-8 with a mark', Buffer.from(`\ufeff${LIST}`)],
  ['UTF-16', Buffer.from(`\ufeff${LIST}`, 'utf16le')],
  ['Windows-1252', Buffer.from(LIST, 'latin1')],
])('a list in %s names files from its own folder', async (_, bytes) => {
  const { root, found } = folderOf({ 'lists/a.M3U': bytes, 'lists/sub/Café déjà vu.mp3': '' });
  expect(await found('lists/a.M3U')).toEqual(['lists/sub/Café déjà vu.mp3', 'lists/-', 'up.mp3']);
  expect((await expand(join(root, 'lists/a.M3U'))).map(({ title }) => title)).toEqual([
    'Café, live',
    undefined,
    undefined,
  ]);
});

test('lists nest within limits, and HLS is left whole', async () => {
  const chain = (name, count, body) =>
    Array.from({ length: count }, (_, at) => [`${name}${at}.m3u`, body(`${name}${at + 1}.m3u\n`)]);
  const { found } = folderOf({
    'a.m3u': 'one.mp3\nb.m3u\nhls.m3u8\nnone.m3u\nbinary.m3u\n/dev/stdin',
    'b.m3u': 'two.mp3\na.m3u',
    'hls.m3u8': '#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\n0.ts',
    'none.m3u': '#EXTM3U',
    'binary.m3u': 'ftyp\0\0mp42 and so on',
    ...Object.fromEntries([...chain('deep', 10, (next) => next), ...chain('wide', 7, (next) => next.repeat(9))]),
  });
  expect(await found('a.m3u')).toEqual([
    ...['one.mp3', 'two.mp3', 'it is a playlist that includes itself', 'hls.m3u8', 'it is a playlist with no items'],
    ...['it is named as a playlist, but is not text', expect.stringContaining('standard input')],
  ]);
  expect(await found('deep0.m3u')).toEqual(['playlists are nested over 8 deep']);
  await expect(found('wide0.m3u')).rejects.toThrow('over 1000 playlists');
});

test('a list from a server never names a local file', async () => {
  const local = scratchPath('mine.mp3');
  writeFileSync(local, '');
  const server = createServer((_, response) =>
    response.end(['a.mp3', '-', local, pathToFileURL(local), 'C:\\a.mp3'].join('\n')),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const site = `http://127.0.0.1:${server.address().port}`;
  const items = await expand(`${site}/lists/a.m3u?key=1`).finally(() => server.close());
  const refused = expect.stringContaining('only http and https');
  expect(items.map(({ input, error }) => error?.message ?? input)).toEqual([
    `${site}/lists/a.mp3`,
    `${site}/lists/-`,
    site + local,
    refused,
    refused,
  ]);
});

test('the order loops and shuffles, and passes over what has failed', () => {
  const items = [...'abcd'].map((input) => ({ input }));
  const [plain, looped] = [new Playlist(items, {}), new Playlist(items, { loopPlaylist: true })];
  expect([plain.neighbour(3, 1), plain.neighbour(0, -1), looped.neighbour(3, 1), looped.neighbour(0, -1)]).toEqual([
    undefined,
    undefined,
    0,
    3,
  ]);
  for (const item of items.slice(0, 3)) looped.retire(item);
  expect(looped.neighbour(3, 1)).toBe(3);
  looped.retire(items[3]);
  expect(looped.neighbour(3, 1)).toBeUndefined();
  const draws = [0.9, 0.1, 0.5, 0.3];
  expect(new Playlist(items, { shuffle: true }, () => draws.shift()).items.map(({ input }) => input)).toEqual([
    ...'bdca',
  ]);
});

test('no output overwrites an item of a folder or a list, nor the list', async () => {
  const { root } = folderOf({ 'music/a.wav': 'precious', 'outer.m3u': 'inner.m3u', 'inner.m3u': 'music' });
  for (const output of ['music/a.wav', 'inner.m3u']) {
    expect((await acodec(['play', `--ao=wav:${join(root, output)}`, join(root, 'outer.m3u')])).code).toBe(2);
  }
  expect(readFileSync(join(root, 'music/a.wav'), 'utf8')).toBe('precious');
});

test.each([[['--untimed']], [[]]])(
  'halves of a sweep join exactly, around a bad item, with the flags %j',
  async (flags) => {
    const sweep = (name, trim) =>
      fixture(name, `-f lavfi -i aevalsrc=0.5*sin(3000*t*t):s=44100:d=2 -af atrim=${trim} -sample_fmt s16`);
    const { root } = folderOf({ '2.mp3': 'not sound' });
    copyFileSync(sweep('a.flac', 'end_sample=50001'), join(root, '1.flac'));
    copyFileSync(sweep('b.flac', 'start_sample=50001,asetpts=N'), join(root, '10.flac'));
    const output = scratchPath('out.wav');
    const { code, stderr } = await acodec(['play', ...flags, `--ao=wav:${output}`, root]);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^acodec: .*2\.mp3: .*\n$/)]);
    expect(Buffer.from(floats(output).buffer).equals(Buffer.from(floats(sweep('whole.flac', 'start=0')).buffer))).toBe(
      true,
    );
  },
);

test('--aid, --speed and --volume give the chosen tone at its pitch, in half the time and at half the level', async () => {
  const input = fixture(
    'tones.mov',
    '-f lavfi -i sine=300 -f lavfi -i aevalsrc=0.8*sin(2*PI*1000*t):s=48000 -map 0 -map 1 -t 2 -c:a pcm_s16le',
  );
  const output = scratchPath('out.wav');
  await acodec(['play', '--untimed', '--aid=2', '--speed=2', '--volume=50', `--ao=wav:${output}`, input]);
  const samples = floats(output);
  const middle = samples.subarray(12_000, 36_000);
  const periods = middle.filter((sample, at) => sample > 0 && middle[at - 1] <= 0).length;
  expect(samples).toHaveLength(48_000);
  expect(Math.abs(periods - 500)).toBeLessThanOrEqual(1);
  expect(Math.max(...middle)).toBeCloseTo(0.4, 2);
});
