import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/foundation/package-path.js';
import { decoders, DEVICE, root, writeSet } from '../codec/list/codec-xml.js';
import { acodec, LAUNCHER } from '../support/acodec.js';
import { movie } from '../support/clips.js';
import { scratchPath } from '../support/fixtures.js';

const PLAY = ['play', '--untimed', '--vo', 'null', '--ao', 'null'];
const device = () => writeSet(DEVICE, { extra: '<Included/>' });

test('the table shows kind, rank, limits and why a component is unavailable, within 100 columns', async () => {
  const { code, stdout, stderr } = await acodec(['list-codecs', '--all', '--codecs-xml', device()], { PATH: '' });
  expect([code, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(/^OMX.google.h264.decoder +video\/avc +soft +528 +WebAssembly/m);
  const builtIn = await acodec(['list-codecs'], { PATH: '' });
  expect(builtIn.stdout).toMatch(
    /^OMX.ffmpeg.h264.decoder +video\/avc +ffmpeg +\d+ +unavailable\n +ffmpeg was not found/m,
  );
  expect(stdout).toMatch(/^OMX.vendor.video.decoder.avc.secure .* 256 +no plugin\n +size 64x64-4096x2160, /m);
  expect(stdout).toMatch(/^ENCODER .*\nOMX.vendor.video.encoder.avc /m);
  expect(stdout).toContain('only for secure-playback');
  expect(stdout).toContain('OMX.google.mpeg2.decoder is switched off by domain="tv"');
  expect(stdout).not.toMatch(/^.{101}/m);
});

test('--json gives what runs under each name, with its details', async () => {
  const { stdout } = await acodec(['list-codecs', '--json', '--type', 'video/avc', '--codecs-xml', device()]);
  expect(JSON.parse(stdout)).toEqual([
    {
      name: 'OMX.google.h264.decoder',
      encoder: false,
      types: ['video/avc'],
      rank: 528,
      available: true,
      backend: expect.stringContaining('ffmpeg'),
      kind: 'ffmpeg',
      component: 'OMX.ffmpeg.h264.decoder',
      aliases: ['plain-avc'],
      quirks: [],
      attributes: ['software-codec'],
      details: { 'video/avc': { 'size-range': '2x2-320x240' } },
    },
  ]);
});

test('text from the file reaches neither the table nor a warning as a control character', async () => {
  const element = '<MediaCodec name="a&#x9b;31m&#10;b" type="a/b"/>';
  const path = writeSet(root(decoders(element + element)));
  const { stdout, stderr } = await acodec(['list-codecs', '--all', '--codecs-xml', path]);
  expect(stdout).toMatch(/^(\P{Cc}+\n){2}$/u);
  expect(stderr).toMatch(/^acodec: warning: \P{Cc}+:1: a\ufffd31m b is declared again\P{Cc}+\n$/u);
});

test.each([
  ['list-codecs', '--all'],
  ['check-codec', 'a\x9b31m\u202e'],
])('%s --json keeps such text, in escapes', async (...command) => {
  const path = writeSet(root(decoders('<MediaCodec name="a&#x9b;31m&#x202e;" type="a/b"/>')));
  const { stdout } = await acodec([...command, '--json', '--codecs-xml', path]);
  expect(stdout).toMatch(/^[\n -~]+$/);
  expect(JSON.parse(stdout)[0].name).toBe('a\x9b31m\u202e');
});

test("a device's list plays through our components, and its warnings are shown", async () => {
  const [xml, stats] = [writeSet(DEVICE), scratchPath('stats.json')];
  const { code, stderr } = await acodec([...PLAY, '--codecs-xml', xml, '--stats', stats, movie()]);
  expect([code, stderr]).toEqual([0, `acodec: warning: ${xml}:40: the included media_codecs_extra.xml is missing\n`]);
  const { components, framesRendered } = JSON.parse(readFileSync(stats, 'utf8'));
  expect([components.sort(), framesRendered]).toEqual([['OMX.acodec.aac.decoder', 'OMX.ffmpeg.h264.decoder'], 100]);
});

test('probe explains a choice that was made under an alias', async () => {
  const { stdout } = await acodec(['probe', '--codecs-xml', device(), '--codec', 'OMX.google.aac.decoder', movie()]);
  expect(stdout).toMatch(/OMX.ffmpeg.h264.decoder .*rank 528 /);
  expect(stdout).toMatch(/OMX.acodec.aac.decoder .*named by --codec/);
  expect(stdout).toContain('OMX.vendor.video.decoder.avc.secure is only for secure-playback');
});

test('a limit refuses a track in one line, unless --codec forces the component', async () => {
  const limited = '<Limit name="size" max="64x64"/>';
  const xml = writeSet(
    root(decoders(`<MediaCodec name="OMX.ffmpeg.h264.decoder" type="video/avc">${limited}</MediaCodec>`)),
  );
  const args = [...PLAY, '--no-audio', '--codecs-xml', xml, movie()];
  expect(await acodec(args)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^acodec: .*OMX.ffmpeg.h264.decoder takes size up to 64x64, not 160x90\n$/),
  });
  expect(await acodec([...args, '--codec', 'OMX.google.h264.decoder'])).toMatchObject({ code: 0, stderr: '' });
});

test.each([
  ['is switched off by domain="tv"', () => ['--codec', 'OMX.google.mpeg2.decoder']],
  ['is an encoder', () => ['--codec', 'OMX.vendor.video.encoder.avc']],
  ['is both read and written', (xml) => ['--stats', join(dirname(xml), 'media_codecs_extra.xml')]],
])('naming what %s is wrong usage', async (cause, flags) => {
  const xml = device();
  const { code, stderr } = await acodec([...PLAY, '--codecs-xml', xml, ...flags(xml), movie()]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(cause)]);
});

test.each([
  ['>/dev/full', 1, 'acodec: cannot write to standard output: the disk is full\n'],
  ['| true', 0, ''],
])('with its output sent %s, it exits with %i', (redirection, status, stderr) => {
  const line = `set -o pipefail; "$0" "$1" list-codecs ${redirection}`;
  expect(spawnSync('bash', ['-c', line, process.execPath, LAUNCHER], { encoding: 'utf8' })).toMatchObject({
    status,
    stderr,
  });
});

test('an edit of the built-in list counts at once, though the list is remembered', () => {
  const copy = scratchPath('acodec');
  for (const name of ['bin', 'dist', 'package.json', 'media_codecs.xml'])
    cpSync(packagePath(name), join(copy, name), { recursive: true });
  const env = { XDG_CACHE_HOME: scratchPath('cache'), XDG_CONFIG_HOME: scratchPath('config') };
  const list = () =>
    execFileSync(process.execPath, [join(copy, 'bin', 'acodec.js'), 'list-codecs'], { env, encoding: 'utf8' });
  const first = list();
  expect([first.includes('OMX.acodec.mp1.decoder'), list()]).toEqual([true, first]);
  const xml = join(copy, 'media_codecs.xml');
  writeFileSync(xml, readFileSync(xml, 'utf8').replace(/.*OMX.acodec.mp1.decoder.*/, ''));
  expect(list()).not.toContain('OMX.acodec.mp1.decoder');
});
