import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { acodec } from '../support/acodec.js';
import { movie, PICTURE } from '../support/clips.js';
import { frameHashes } from '../support/decode.js';
import { fixture, scratchPath } from '../support/fixtures.js';
import { standInFfmpeg } from '../support/stand-in-ffmpeg.js';

/** Plays to a file, and tells of each video decoder that was started whether it was `ahead` or the `usual` one. */
async function play(path, { flags = [], ahead = 'exec "$real" "$@"' } = {}) {
  const [log, md5, trace] = ['starts', 'frames.md5', 'trace.jsonl'].map(scratchPath);
  const env = {
    ACODEC_FFMPEG: standInFfmpeg(
      `*rawvideo*pipe:3*) echo ahead >>${log}; ${ahead};;\n*rawvideo*) echo usual >>${log}; exec "$real" "$@";;`,
    ),
  };
  // An ffmpeg that has never been asked what it can do gets no head start.
  await acodec(['list-codecs'], env);
  const outputs = ['--untimed', '--vo', `md5:${md5}`, '--ao', 'null', '--trace-file', trace];
  const { code, stderr } = await acodec(['play', ...outputs, ...flags, path], env);
  const read = (file) => (existsSync(file) ? readFileSync(file, 'utf8') : '');
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return {
    starts: read(log).match(/\w+/g) ?? [],
    hashes: read(md5).match(/\w{32}$/gm),
    notes: read(trace).match(/had a head start|head start failed/g) ?? [],
  };
}

test.each([
  ['mp4', '-c:v libx264'],
  ['mkv', '-c:v libx265 -x265-params log-level=none'],
  ['webm', '-c:v libvpx -deadline realtime'],
  ['webm', '-c:v libvpx-vp9 -deadline realtime'],
  ['mp4', '-c:v libaom-av1 -usage realtime -cpu-used 8'],
])('the ffmpeg that is started ahead decodes %s with %s', async (extension, flags) => {
  const path = fixture(`ahead.${extension}`, `${PICTURE} -t 0.6 ${flags}`);
  expect(await play(path)).toMatchObject({ hashes: frameHashes(path), notes: ['had a head start'] });
});

test('a codec that needs another command line gets its own ffmpeg', async () => {
  const path = fixture('ahead.mp4', `${PICTURE} -t 0.6 -c:v mpeg4`);
  expect(await play(path)).toMatchObject({ hashes: frameHashes(path), notes: [] });
});

test.each([
  ['at once', 'exit 1'],
  ['once it has its filters', 'cat <&3 >/dev/null; exit 1'],
])('one that fails %s is replaced, and no frame is lost', async (_, ahead) => {
  const { hashes, starts } = await play(movie(), { ahead });
  expect([hashes, starts.slice(0, 2)]).toEqual([frameHashes(movie()), ['ahead', 'usual']]);
});

test.each(['--soft-only', '--no-video', '--prefer soft', '--prefer=soft', '--codec OMX.acodec.h264.decoder'])(
  'none is started with %s',
  async (flags) => expect((await play(movie(), { flags: flags.split(' ') })).starts).toEqual([]),
);
