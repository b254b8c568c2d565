import { execFile, execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { spawn } from '@lydell/node-pty';
import { expect, onTestFinished, test } from 'vitest';
import { acodec, LAUNCHER, until } from '../support/acodec.js';
import { movie, SOUND } from '../support/clips.js';
import { ffmpeg, fixture, scratchPath } from '../support/fixtures.js';
import { certificate, file, redirect, serve, status } from '../support/http-server.js';
import { RESTORED, Screen } from '../support/screen.js';

const wav = (seconds = 1) => fixture('sound.wav', `${SOUND} -t ${seconds}`);
const CLIPS = {
  'MP4 whose index comes last': () => movie('', 1),
  Matroska: () => fixture('movie.mkv', ['-i', movie('', 1), '-c', 'copy']),
  Ogg: () => fixture('sound.ogg', `${SOUND} -t 1 -c:a flac`),
  FLAC: () => fixture('sound.flac', `${SOUND} -t 1`),
  WAV: wav,
};

/** Arguments for a shell in which `play` runs the built command. */
const script = (text, args) => ['-c', `play() { "$NODE" "$LAUNCHER" play "$@"; }; ${text}`, 'bash', ...args];
const shellOptions = (env) => ({
  cwd: dirname(scratchPath('x')),
  env: { ...process.env, NODE: process.execPath, LAUNCHER, ...env },
});

function shell(text, args, env = {}) {
  const options = shellOptions(env);
  return new Promise((resolve) => {
    execFile('bash', script(text, args), options, (error, _, stderr) =>
      resolve({ code: error?.code ?? 0, stderr, read: (name) => readFileSync(join(options.cwd, name)) }),
    );
  });
}

function shellInPty(text, args) {
  const pty = spawn('bash', script(text, args), { name: 'xterm-256color', cols: 80, rows: 25, ...shellOptions() });
  const screen = new Screen(80, 25);
  pty.onData((output) => void screen.write(output));
  onTestFinished(() => pty.kill());
  return { pty, screen, exited: new Promise((resolve) => pty.onExit(({ exitCode }) => resolve(exitCode))) };
}

const TO_FILES = '--untimed --vo md5:frames --ao wav:sound';
const samplesOf = (bytes) => bytes.subarray(bytes.indexOf('data') + 8);

test.each(Object.keys(CLIPS))('%s decodes the same from every kind of source', async (kind) => {
  const path = CLIPS[kind]();
  const data = readFileSync(path);
  const tls = certificate();
  const secure = await serve(file(data, { cutAfter: 10_000 }), tls);
  const servers = [await serve(redirect(secure.url)), await serve(file(data, { ranges: false, length: false }))];
  const direct = await shell(`play ${TO_FILES} "$1"`, [path]);
  const { code, stderr, read } = await shell(
    `mkfifo fifo; cat "$1" >fifo & cat "$1" | play ${TO_FILES} - fifo <(cat "$1") /dev/fd/9 "$2" "$3" 9<"$1"`,
    [path, ...servers.map(({ url }) => url)],
    { NODE_EXTRA_CA_CERTS: tls.path },
  );
  expect([code, stderr]).toEqual([0, '']);
  const sound = samplesOf(direct.read('sound'));
  expect(sound.length).toBeGreaterThanOrEqual(48_000 * 8);
  expect(samplesOf(read('sound')).equals(Buffer.concat(Array(6).fill(sound)))).toBe(true);
  expect(read('frames').toString()).toBe(direct.read('frames').toString().repeat(6));
});

test('a file may have any name', async () => {
  const folder = dirname(scratchPath('x'));
  const names = ['a b.wav', 'pipe:0', '-x.wav', '100%25 %d.wav', 'é 音.wav', 'http://127.0.0.1/a.wav'];
  mkdirSync(join(folder, 'http:/127.0.0.1'), { recursive: true });
  for (const name of names) copyFileSync(wav(), join(folder, name));
  const inputs = [...names, pathToFileURL(join(folder, names[3])).href];
  const { code, stderr } = await shell(`cd "$1"; shift; play ${TO_FILES} -- "$@"`, [folder, ...inputs]);
  expect([code, stderr]).toEqual([0, '']);
  expect(samplesOf(readFileSync(join(folder, 'sound')))).toHaveLength(inputs.length * 48_000 * 8);
});

test.each(['cat "$1" | play', '<"$1" play'])('--start is exact in: %s -', async (command) => {
  const { read } = await shell(`${command} ${TO_FILES} --start 0.5 -`, [wav()]);
  const expected = ffmpeg(['-i', wav(), '-f', 'f32le', '-']).subarray(24_000 * 8);
  expect(samplesOf(read('sound')).equals(expected)).toBe(true);
});

test.each(['- <in', '/dev/fd/9 9<in', '"file://$PWD/in"'])('an output may not overwrite %s', async (input) => {
  const { code, read } = await shell(`cp "$1" in; play --ao wav:in ${input}`, [wav()]);
  expect([code, read('in').equals(readFileSync(wav()))]).toEqual([2, true]);
});

test('each failure is one line, with no password in it', async () => {
  const tls = certificate('DNS:other.test');
  const [missing, misnamed] = [await serve(status(404)), await serve(status(200), tls)];
  const inputs = [missing.url.replace('//', '//me:secret@'), misnamed.url];
  const { code, stderr } = await acodec(['play', ...inputs], { NODE_EXTRA_CA_CERTS: tls.path });
  expect([code, ...stderr.split('\n')]).toEqual([
    1,
    `acodec: ${missing.url}: the server answered 404 Not Found; check the address`,
    `acodec: ${misnamed.url}: the server's certificate is for another name`,
    '',
  ]);
});

test('a terminal on standard input is refused', async () => {
  const { screen, exited } = shellInPty('play -', []);
  expect(await exited).toBe(1);
  await until(() => screen.text.includes('acodec: standard input: it is a terminal'));
});

test.each([
  ['a writer', 'q', 0],
  ['a writer', '\x03', 130],
  ['a server', 'q', 0],
  ['more of a download', '\x03', 130],
])('while it waits for %s it says so, and %j quits', async (awaited, key, code) => {
  const [fifo, output] = [scratchPath('fifo'), scratchPath('kept')];
  execFileSync('mkfifo', [fifo]);
  writeFileSync(output, 'kept');
  const plays = awaited === 'more of a download';
  const { url } = await serve(plays ? file(readFileSync(wav()), { cutAfter: 50_000, stall: true }) : () => undefined);
  const input = awaited === 'a writer' ? fifo : url;
  const { pty, screen, exited } = shellInPty('play --ao "wav:$1" "$2"', [output, input]);
  await until(() => (plays ? /Buffering +0:00 \/ 0:01/ : /Buffering/).test(screen.text));
  pty.write(key);
  expect(await exited).toBe(code);
  await until(() => screen.text === '');
  expect([screen.modes, readFileSync(output, 'utf8') === 'kept']).toEqual([RESTORED, !plays]);
});

test.each([
  ['cat "$1" | play', /Paused +0:\d\d .*This input cannot seek/],
  ['<"$1" play', /Paused +1:\d\d/],
])('keys come from the terminal in: %s -', async (command, afterSeek) => {
  const long = fixture('long.wav', '-f lavfi -i sine=r=8000 -t 120');
  const { pty, screen, exited } = shellInPty(`${command} --ao null -`, [long]);
  await until(() => screen.text.includes('Playing'));
  pty.write(' \x1b[A');
  await until(() => afterSeek.test(screen.text));
  pty.write('q');
  expect(await exited).toBe(0);
});
