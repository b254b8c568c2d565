import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { spawn } from '@lydell/node-pty';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/foundation/package-path.js';
import { until } from '../support/acodec.js';
import { movie, PICTURE } from '../support/clips.js';
import { frameHashes } from '../support/decode.js';
import { ffmpeg, ffprobe, fixture, scratchPath } from '../support/fixtures.js';
import { Screen } from '../support/screen.js';

const node = (...args) => promisify(execFile)(process.execPath, args, { cwd: packagePath() });
const example = (name, ...args) => node(packagePath('examples', name), ...args);
const frameTimes = (path) =>
  ffprobe(path, '-show_entries frame=pts_time').frames.map(({ pts_time }) => Number(pts_time));

test('importing the library starts nothing, and loads neither ink nor a native addon', async () => {
  const log = scratchPath('loaded.js');
  const script = `
    import { createRequire, register } from 'node:module';
    const hook = 'import fs from "node:fs"; export const load = (url, context, next) => { if (url.startsWith("file:")) fs.appendFileSync("${log}", fs.readFileSync(new URL(url))); return next(url, context); };';
    register('data:text/javascript,' + encodeURIComponent(hook));
    const listeners = () => process.eventNames().filter((name) => name !== 'exit').map(String);
    const before = listeners();
    const names = Object.keys(await import('acodec'));
    await new Promise((resolve) => setImmediate(resolve));
    const added = listeners().filter((name) => !before.includes(name));
    const running = process.getActiveResourcesInfo().filter((name) => /Timeout|Process|TTY|TCP/.test(name));
    console.log(JSON.stringify({ names, added, running, required: Object.keys(createRequire(process.cwd() + '/').cache) }));`;
  const { stdout } = await node('--input-type=module', '-e', script);
  const loadedSource = readFileSync(log, 'utf8');
  const { names, ...effects } = JSON.parse(stdout);
  expect(effects).toEqual({ added: [], running: [], required: [] });
  expect(loadedSource).toContain('// src/library/media-player.ts');
  expect(loadedSource.match(/node_modules\/(ink|react)\/|from "(ink|react|koffi)"/)).toBeNull();
  // Adding to this list is a promise for good.
  expect(names.join(' ')).toBe(
    'BufferFlag FlacWriter MPEG4Writer MediaCodec MediaCodecList MediaError MediaExtractor MediaPlayer MediaRecorder ' +
      'Mime SimpleSoftOMXComponent WavWriter WebmWriter checkCodec decoderRole encoderRole ensureCapacity',
  );
});

test("decode.mjs gives ffmpeg's pictures", async () => {
  const { stdout } = await example('decode.mjs', movie('', 1));
  expect(stdout).toBe(
    frameHashes(movie('', 1))
      .map((hash, index) => `${index * 40_000} ${hash}\n`)
      .join(''),
  );
});

test('transcode.mjs keeps every picture, at its time', async () => {
  const input = fixture('in.webm', `${PICTURE} -t 1.5 -c:v libvpx -deadline realtime`);
  const output = scratchPath('out.mp4');
  await example('transcode.mjs', input, output);
  expect(ffprobe(output, '-show_streams').streams).toMatchObject([{ codec_name: 'h264', width: 160, height: 90 }]);
  expect(frameTimes(output)).toEqual(frameTimes(input));
  const report = ffmpeg(['-i', input, '-i', output, '-lavfi', 'psnr=stats_file=-', '-f', 'null', '-']).toString();
  expect(Math.min(...[...report.matchAll(/psnr_avg:([\d.]+)/g)].map(([, value]) => Number(value)))).toBeGreaterThan(25);
});

test('record.mjs records two seconds of picture and sound', async () => {
  const path = scratchPath('take.mp4');
  await example('record.mjs', path);
  const { streams, format } = ffprobe(path, '-show_streams -show_format');
  expect(streams).toMatchObject([{ codec_name: 'h264', width: 320 }, { codec_name: 'aac' }]);
  expect(Number(format.duration)).toBeCloseTo(2, 1);
});

test.for([
  ['at the end', 1, undefined, { exitCode: 0, signal: 0 }],
  ['on Ctrl+C', 60, (pty) => pty.write('\x03'), { signal: 2 }],
  ['on SIGTERM', 60, (pty) => pty.kill('SIGTERM'), { signal: 15 }],
])('play.mjs draws in the terminal, and gives it back %s', async ([, seconds, interrupt, ending]) => {
  const clip = fixture('slow.mp4', `-f lavfi -i testsrc2=s=64x48:r=2 -t ${seconds}`);
  const pty = spawn(process.execPath, [packagePath('examples', 'play.mjs'), clip], {
    name: 'xterm-256color',
    cols: 40,
    rows: 12,
  });
  let printed = '';
  pty.onData((data) => (printed += data));
  const exited = new Promise((resolve) => pty.onExit(resolve));
  await until(() => /[▀▄]/.test(printed));
  interrupt?.(pty);
  expect(await exited).toMatchObject(ending);
  const screen = new Screen(40, 12);
  await screen.write(printed);
  expect(screen.modes).toMatchObject({ alternate: false, cursorVisible: true, wraps: true });
});
