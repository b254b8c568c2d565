import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { acodec } from '../support/acodec.js';
import { PICTURE, SOUND } from '../support/clips.js';
import { fixture, scratchPath } from '../support/fixtures.js';

const TITLE = 'Title\x1b[2J\u009b1m';

function film() {
  const list = scratchPath('list.txt');
  writeFileSync(list, `;FFMETADATA1\ntitle=${TITLE}\n[CHAPTER]\nTIMEBASE=1/10\nSTART=5\nEND=9\ntitle=Middle\n`);
  const tracks =
    '-map 0 -map 1 -map 1 -c:v libx264 -c:a:0 flac -c:a:1 pcm_alaw -disposition:a:0 0 -disposition:a:1 default';
  return fixture(
    'film.mkv',
    `${PICTURE} ${SOUND} -i ${list} -t 1 -map_metadata 2 ${tracks} -metadata:s:a:1 language=fra`,
  );
}

test('probe tells container, duration, tags, chapters, tracks and components, and passes on no escape', async () => {
  const path = film();
  const [json, text] = await Promise.all([acodec(['probe', '--json', path]), acodec(['probe', path])]);
  expect(JSON.parse(json.stdout)).toMatchObject({
    container: 'matroska',
    demuxer: 'acodec',
    durationUs: expect.closeTo(1e6, -5),
    tags: { title: TITLE },
    chapters: [{ startUs: 500_000, title: 'Middle' }],
    tracks: [
      { kind: 'video', mime: 'video/avc', width: 160, height: 90, plays: true, component: 'OMX.ffmpeg.h264.decoder' },
      { kind: 'audio', mime: 'audio/flac', sampleRate: 48_000, channelCount: 2, plays: false },
      {
        language: 'fra',
        plays: true,
        component: 'OMX.acodec.g711.alaw.decoder',
        reason: expect.stringMatching(/rank 16/),
      },
    ],
  });
  expect(text.stdout).toMatch(/Chapters +0:00.500 +Middle\nTrack 0 +video, video\/avc, 160x90, 25 fps\n +plays on OMX/);
  expect((json.stdout + text.stdout).replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
});

test.each([
  ['--soft-only', ['--soft-only'], {}],
  ['ffmpeg was not found', [], { PATH: '', ACODEC_FFMPEG: '' }],
])('probe says once why a track would get no component: %s', async (cause, flags, env) => {
  const args = ['probe', ...flags, fixture('clip.mp4', `${PICTURE} -t 0.1 -c:v mpeg4`)];
  const [json, text] = await Promise.all([acodec([...args, '--json'], env), acodec(args, env)]);
  expect(JSON.parse(json.stdout).tracks[0]).toMatchObject({ component: null, reason: expect.stringContaining(cause) });
  expect(text.stdout.split('\n').filter((line) => line.includes(cause))).toEqual([
    expect.stringContaining('OMX.ffmpeg.mpeg4.decoder'),
  ]);
});

test('probe refuses what is no media in one line', async () => {
  const path = scratchPath('notes.mp4');
  writeFileSync(path, 'Only words.');
  expect(await acodec(['probe', path])).toEqual({
    code: 1,
    stdout: '',
    stderr: `acodec: ${path}: it is not audio or video in a format that acodec or ffmpeg knows\n`,
  });
});
