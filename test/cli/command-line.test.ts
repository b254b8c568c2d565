import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/foundation/package-path.js';
import { acodec, LAUNCHER } from '../support/acodec.js';
import { movie, SOUND } from '../support/clips.js';
import { fixture, scratchPath } from '../support/fixtures.js';
import { standInFfmpeg } from '../support/stand-in-ffmpeg.js';

const QUIET = ['play', '--untimed', '--vo', 'null'];

function written(name, contents, options?) {
  const path = scratchPath(name);
  writeFileSync(path, contents, options);
  return path;
}

async function statsOf(args, env?) {
  const path = scratchPath('stats.json');
  const { code, stderr } = await acodec([...args, '--stats', path], env);
  return { code, stderr, ...JSON.parse(readFileSync(path, 'utf8')) };
}

test.each([
  ['missing', () => scratchPath('none.mp4'), {}, 'no such file'],
  ['empty', () => written('empty.mp4', ''), {}, 'it is empty'],
  ['non-media', () => written('text\x1b[31m.mp4', 'hello, this is text'), {}, 'not audio or video'],
  ['unindexed', () => written('cut.mp4', readFileSync(movie()).subarray(0, 5000)), {}, 'moov'],
  ['undecodable', () => movie('-c:v mpeg4 -c:a ac3'), { PATH: '' }, 'ffmpeg was not found; install it'],
  ['wrongly set-up', () => movie('-c:v mpeg4 -c:a ac3'), { ACODEC_FFMPEG: process.execPath }, 'does not run as ffmpeg'],
])('a %s input gives one line and exit 1', async (_, input, env, cause) => {
  const { code, stdout, stderr } = await acodec([...QUIET, input()], env);
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/^acodec: \P{Cc}+\n$/u);
  expect(stderr).toContain(cause);
});

test.each([['--vo', 'nope'], ['--ao', 'wav'], ['--start', '1:99'], ['--codec', 'x'], ['--stats', 'a.mp4'], ['--nope']])(
  '%s %s is wrong usage',
  async (...flags) => {
    const { code, stderr } = await acodec(['play', ...flags, movie()]);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/^acodec: .+\n$/)]);
  },
);

test('an output never overwrites an input, even through a link', async () => {
  const input = written('keep.wav', 'precious');
  const link = scratchPath('link.wav');
  symlinkSync(input, link);
  expect((await acodec(['play', '--ao', `wav:${link}`, input])).code).toBe(2);
  expect(readFileSync(input, 'utf8')).toBe('precious');
});

test('an existing output is kept when nothing plays, and replaced whole when something does', async () => {
  const output = written('frames.md5', 'earlier'.repeat(9999));
  await acodec([...QUIET, `--vo=md5:${output}`, scratchPath('none.mp4')]);
  expect(readFileSync(output, 'utf8')).toBe('earlier'.repeat(9999));
  await acodec([...QUIET, `--vo=md5:${output}`, movie()]);
  expect(readFileSync(output, 'utf8')).toMatch(/^(\d+ 160x90 \w{32}\n){100}$/);
});

test.runIf(process.platform === 'linux').each(['--vo=md5', '--ao=wav'])(
  'a full disk under %s is one line',
  async (flag) => {
    const { code, stderr } = await acodec([...QUIET, `${flag}:/dev/full`, movie()]);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^acodec: .*the disk is full\n$/)]);
  },
);

test('a bad input is skipped, and shows in the exit code', async () => {
  expect(await statsOf([...QUIET, movie(), scratchPath('none.mp4'), movie()])).toMatchObject({
    code: 1,
    framesRendered: 200,
    framesDropped: 0,
  });
});

test('media_codecs.xml and the flags decide what plays', async () => {
  const input = fixture('sound.wav', `${SOUND} -t 1 -c:a pcm_alaw`);
  const [soft, viaFfmpeg] = ['OMX.acodec.g711.alaw.decoder', 'OMX.ffmpeg.g711.alaw.decoder'];
  const edited = readFileSync(packagePath('media_codecs.xml'), 'utf8')
    .replaceAll('rank="16"', 'rank="300"')
    .replace('<Decoders>', '<Decoders><MediaCodec name="OMX.vendor.alaw" type="audio/g711-alaw" rank="1"/>');
  const xml = ['--codecs-xml', written('codecs.xml', `\ufeff${edited}`, 'utf16le')];
  const used = async (flags, env?) => (await statsOf([...QUIET, ...flags, input], env)).components;
  expect(await used([])).toEqual([soft]);
  expect(await used(xml)).toEqual([viaFfmpeg]);
  expect(await used(xml, { PATH: '' })).toEqual([soft]);
  expect(await used([...xml, '--soft-only'])).toEqual([soft]);
  expect(await used(['--prefer', 'ffmpeg'])).toEqual([viaFfmpeg]);
  expect(await used(['--codec', viaFfmpeg])).toEqual([viaFfmpeg]);
  const listed = async (...flags) =>
    JSON.parse((await acodec(['list-codecs', '--json', '--type', 'audio/g711-alaw', ...xml, ...flags])).stdout);
  expect(await listed()).toMatchObject([
    { name: viaFfmpeg, encoder: false, types: ['audio/g711-alaw'], rank: 256, available: true },
    { name: soft },
  ]);
  expect((await listed('--all'))[0]).toMatchObject({ name: 'OMX.vendor.alaw', available: false });
});

test.each(['<MediaCodec name="a" rank="high"/>', '<MediaCodec name=a/>'])(
  'the mistake %s is reported with its line',
  async (element) => {
    const path = written('codecs.xml', `<MediaCodecs>\n<Decoders>\n${element}\n</Decoders></MediaCodecs>`);
    expect(await acodec(['list-codecs', '--codecs-xml', path])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`${path}:3:`),
    });
  },
);

test('hardware is used only after a probe has shown that it works, and the CPU takes over when it fails', async () => {
  // Stands in for a machine whose VAAPI passes the probe, and then fails to play.
  const wrapper = standInFfmpeg(String.raw`
    -hwaccels) "$real" -hwaccels >/dev/null; printf 'cuda\nvaapi\n';;
    *'-hwaccel_output_format cuda'*) cat >/dev/null; echo '[info] n: 0 fmt:yuv420p s:1x1' >&2;;
    *'-hwaccel_output_format vaapi'*) cat >/dev/null; echo '[info] n: 0 fmt:vaapi s:1x1' >&2;;
    *'-hwaccel vaapi'*) echo '[error] device lost' >&2; exit 1;;`);
  const env = { ACODEC_FFMPEG: wrapper };
  const backend = async () =>
    JSON.parse((await acodec(['list-codecs', '--json', '--type', 'video/avc'], env)).stdout)[0].backend;
  expect(await backend()).toMatch(/CPU$/);
  await acodec(['play', '--vo', 'blocks', '--no-audio', movie()], env);
  expect(await backend()).toMatch(/VAAPI$/);
  const played = await statsOf(['play', '--untimed', '--vo', 'blocks', '--no-audio', movie()], env);
  expect(played).toMatchObject({
    code: 0,
    stderr: '',
    framesRendered: 100,
    backends: { 'OMX.ffmpeg.h264.decoder': expect.stringMatching(/CPU$/) },
  });
  expect(await backend()).toMatch(/CPU$/);
});

const inShell = (line) =>
  spawnSync('bash', ['-c', `"$0" "$1" ${line}`, process.execPath, LAUNCHER], { encoding: 'utf8' });

test('a result may come in many parts, and its reader may leave after the first', () => {
  const command = `check-codec ${'OMX.acodec.raw.decoder '.repeat(12)}`;
  expect(inShell(command)).toMatchObject({ status: 0, stderr: '' });
  expect(inShell(`${command} | head -1; exit $PIPESTATUS`)).toMatchObject({ status: 0, stderr: '' });
});
