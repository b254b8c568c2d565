import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { packagePath } from '../../src/foundation/package-path.js';
import { childrenOf, isRunning, LAUNCHER, until } from '../support/acodec.js';
import { movie, PICTURE } from '../support/clips.js';
import { expectSameSound, frameHashes, referencePcm } from '../support/decode.js';
import { fixture, scratchPath } from '../support/fixtures.js';
import { MONITOR_RATE, startPulseServer } from '../support/pulse-server.js';
import { standInFfmpeg } from '../support/stand-in-ffmpeg.js';
import { startDisplay } from '../support/x-display.js';

const SECONDS = 12;
/** Each level of the sound stands for one moment of it. */
const LEVEL = { first: 1000, perSecond: 2000 };
const rampMovie = () =>
  fixture(
    'ramp.mkv',
    `${PICTURE} -f lavfi -i aevalsrc=(${LEVEL.first}+t*${LEVEL.perSecond})/32768:s=${MONITOR_RATE} -t ${SECONDS}
     -c:v libx264 -preset veryfast -g 25 -c:a pcm_s16le`,
  );

function start(args, env = {}) {
  const child = spawn(process.execPath, [LAUNCHER, ...args], {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  const done = once(child, 'close').then(([code]) => ({ code, warnings: stderr.split('\n').slice(0, -1) }));
  const children = (pattern) => childrenOf(child.pid).filter(({ command }) => pattern.test(command));
  return { child, done, children };
}

function play(path, flags, env?) {
  const [md5, stats] = [scratchPath('frames.md5'), scratchPath('stats.json')];
  const run = start(['play', '--prefer', 'ffmpeg', '--vo', `md5:${md5}`, '--stats', stats, ...flags, path], env);
  const frames = () =>
    (existsSync(md5) ? readFileSync(md5, 'utf8').split('\n').slice(0, -1) : []).map((line) => line.split(' '));
  const shownSeconds = () => Number(frames().at(-1)?.[0] ?? -1) / 1e6;
  return { ...run, frames, shownSeconds, stats: () => JSON.parse(readFileSync(stats, 'utf8')) };
}

/** Plays the ramp to a real server, does `harm` after a second, and compares picture and sound over the last seconds. */
async function playThrough(harm, sink = 'pulse') {
  const server = await startPulseServer();
  onTestFinished(server.stop);
  const run = play(rampMovie(), ['--ao', sink], server.env);
  await until(() => run.shownSeconds() > 1);
  const offsets = [];
  const timer = setInterval(() => {
    const heardSeconds = (server.chunks.at(-1).samples.at(-1) - LEVEL.first) / LEVEL.perSecond;
    if (heardSeconds > SECONDS - 3) offsets.push(run.shownSeconds() - heardSeconds);
  }, 30);
  await harm({ ...run, server });
  const { code, warnings } = await run.done.finally(() => clearInterval(timer));
  const hashes = frameHashes(rampMovie());
  const wrongFrames = run.frames().filter(([timeUs, , hash]) => hash !== hashes[timeUs / 40_000]);
  expect([code, wrongFrames]).toEqual([0, []]);
  expect(run.shownSeconds()).toBeGreaterThan(SECONDS - 0.5);
  return { warnings, stats: run.stats(), offsetSeconds: offsets.sort((a, b) => a - b)[offsets.length >> 1] };
}

const VIDEO_DECODER = /rawvideo/;
const signalAll = (processes, signal) => {
  expect(processes).not.toEqual([]);
  for (const { pid } of processes) process.kill(pid, signal);
};

describe('play reaches the end, with one warning', () => {
  test.each([
    ['SIGKILL', /failed: ffmpeg was ended by SIGKILL; going on with a new instance$/, 0],
    [
      'SIGSTOP',
      /OMX.ffmpeg.h264.decoder stalled in Executing: .*has been stopped.*packets in.*trying a new instance/,
      1,
    ],
  ])('and in sync, after %s of the video decoder and its spare', async (signal, warning, stalls) => {
    const run = await playThrough(({ children }) => signalAll(children(VIDEO_DECODER), signal));
    expect(run).toMatchObject({ warnings: [expect.stringMatching(warning)], stats: { stalls, recoveries: 1 } });
    expect(Math.abs(run.offsetSeconds)).toBeLessThan(0.15);
  });

  test('and in sync, after a restart of the sound server', async () => {
    const run = await playThrough(({ server }) => server.stop().then(server.start));
    const warnings = [expect.stringMatching(/the sound was cut off: PulseAudio/)];
    expect(run).toMatchObject({ warnings, stats: { audioOutput: 'pulse', stalls: 0, recoveries: 1 } });
    expect(Math.abs(run.offsetSeconds)).toBeLessThan(0.15);
  });

  test('and with every sample, after SIGSTOP of the audio decoder', async () => {
    const [path, sound] = [movie('', 8), scratchPath('sound.wav')];
    const run = play(path, ['--ao', `wav:${sound}`]);
    await until(() => run.shownSeconds() > 0.2);
    signalAll(run.children(/pcm_f32le/), 'SIGSTOP');
    expect(await run.done).toEqual({ code: 0, warnings: [expect.stringMatching(/aac.decoder stalled/)] });
    const bytes = readFileSync(sound);
    const pcm = bytes.subarray(bytes.indexOf('data') + 8);
    expectSameSound(pcm, referencePcm(path).subarray(0, 8 * 48_000 * 8));
  });
});

test("a user's component that takes six inputs and needs nine is diagnosed, and the next plays every frame", async () => {
  const xml = scratchPath('media_codecs.xml');
  const module = packagePath('test', 'support', 'six-inputs-plugin.mjs');
  writeFileSync(
    xml,
    `<MediaCodecs><Decoders><MediaCodec name="OMX.six.decoder" type="video/avc" module="${module}"/>
     <MediaCodec name="OMX.ffmpeg.h264.decoder" type="video/avc"/></Decoders></MediaCodecs>`,
  );
  const md5 = scratchPath('frames.md5');
  const run = start(['play', '--codecs-xml', xml, '--untimed', '--no-audio', '--vo', `md5:${md5}`, movie()]);
  const warning = /OMX.six.decoder stalled in Executing: the component holds all 6 input.*6 packets in, 0 frames out/;
  expect(await run.done).toEqual({ code: 0, warnings: [expect.stringMatching(warning)] });
  expect(readFileSync(md5, 'utf8').match(/\w{32}$/gm)).toEqual(frameHashes(movie()));
});

describe('no stall is found', () => {
  test('when acodec itself has been stopped', async () => {
    const run = play(movie(), ['--ao', 'null']);
    await until(() => run.shownSeconds() > 0.2);
    run.child.kill('SIGSTOP');
    await sleep(5000);
    run.child.kill('SIGCONT');
    expect([await run.done, run.stats().stalls]).toEqual([{ code: 0, warnings: [] }, 0]);
  });

  test('in a decoder that computes for seconds before its first frame', async () => {
    const spin = `timeout 4 nice -n 19 sh -c 'while :; do :; done'`;
    const slow = standInFfmpeg(`*rawvideo*) ${spin}; exec "$real" "$@";;`);
    const run = play(movie(), ['--no-audio', '--duration', '0.2'], { ACODEC_FFMPEG: slow });
    expect([await run.done, run.stats().stalls]).toEqual([{ code: 0, warnings: [] }, 0]);
    expect(run.stats().firstFrameMs).toBeGreaterThan(4000);
  });
});

describe('after SIGKILL of acodec, no child is left, even one that was stopped', () => {
  async function killWith(run, kinds) {
    await until(() => kinds.every(([pattern, count]) => run.children(pattern).length >= count));
    const children = run.children(/./);
    signalAll(run.children(/ffmpeg|-child/), 'SIGSTOP');
    run.child.kill('SIGKILL');
    const survivors = () => children.filter(({ pid }) => isRunning(pid));
    onTestFinished(() => survivors().forEach(({ pid }) => process.kill(pid, 'SIGKILL')));
    await run.done;
    await sleep(2000);
    expect(survivors()).toEqual([]);
  }

  test('the demuxer, a decoder, its spare, the speaker and the window', async () => {
    const [server, display] = await Promise.all([startPulseServer(), startDisplay(320, 240)]);
    onTestFinished(() => Promise.all([server.stop(), display.stop()]));
    const path = fixture('long.avi', ['-stream_loop', '29', '-i', movie(), ...'-c:v copy -c:a pcm_s16le'.split(' ')]);
    const run = start(['play', '--prefer=ffmpeg', '--vo=sdl', '--ao=speaker', path], { ...server.env, ...display.env });
    await killWith(run, [
      [/ copy /, 1],
      [VIDEO_DECODER, 2],
      [/speaker-child/, 1],
      [/window-child/, 1],
    ]);
  });

  test('a capture device and an encoder', async () => {
    const run = start([
      'record',
      `--camera=file:${movie()}`,
      '--no-audio',
      '--no-preview',
      '-o',
      scratchPath('take.mp4'),
    ]);
    await killWith(run, [
      [/movie\.mp4/, 1],
      [/libx264/, 1],
    ]);
  });
});
