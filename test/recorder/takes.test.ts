import { existsSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { spawn as spawnPty } from '@lydell/node-pty';
import { describe, expect, test } from 'vitest';
import { acodec, acodecInPty, childrenOf, isRunning, LAUNCHER, until } from '../support/acodec.js';
import { ffprobe, fixture, scratchPath } from '../support/fixtures.js';
import { RESTORED, Screen } from '../support/screen.js';
import { beepsOf, flashAndBeep, flashesOf } from './flash-and-beep.js';
import { FAULTLESS, faultsOf, probe, record, startRecording, TEST_SOURCES } from './recordings.js';
import { seededRandom } from './virtual-recorder.js';

const hasBegun = (path) => existsSync(path) && statSync(path).size > 0;
const signalAll = (pid) => [{ pid }, ...childrenOf(pid)].forEach((entry) => process.kill(entry.pid, 'SIGTERM'));

/** ffmpeg finds no fault, and the index comes last; an interrupted MP4 ends with a fragment. */
async function expectFinishedMp4(path) {
  const bytes = readFileSync(path);
  const sizeAt = (at) =>
    bytes.readUInt32BE(at) === 1 ? Number(bytes.readBigUInt64BE(at + 8)) : bytes.readUInt32BE(at);
  let lastBox = 0;
  while (lastBox + sizeAt(lastBox) < bytes.length) lastBox += sizeAt(lastBox);
  expect([await faultsOf(path), bytes.toString('latin1', lastBox + 4, lastBox + 8)]).toEqual([FAULTLESS, 'moov']);
}

describe('in a terminal', () => {
  async function recording(...flags) {
    const [path, stats] = [scratchPath('take\x1b[5m.mp4'), scratchPath('stats.json')];
    const run = acodecInPty(['record', ...TEST_SOURCES, '-o', path, '--stats', stats, ...flags]);
    const screen = new Screen(80, 25);
    run.pty.onData((text) => void screen.write(text));
    await until(() => /● REC +0:0\d +\d+ kB +\d+ fps +\d+ dropped +take.\[5m\.mp4\n■+·* +-\d+ dB/.test(screen.text));
    return { ...run, screen, path, stats: () => JSON.parse(readFileSync(stats, 'utf8')) };
  }

  test('Ctrl+C, even twice, saves an ordinary file with every frame, and restores the screen', async () => {
    const { pty, screen, exited, path, stats } = await recording();
    await until(() => screen.pixel(40, 20));
    const children = childrenOf(pty.pid);
    pty.write('\x03\x03');
    expect(await exited).toBe(0);
    await expectFinishedMp4(path);
    expect(probe(path).frames).toBe(stats().framesRecorded);
    await until(() => screen.text.includes('Saved'));
    expect([screen.modes, children.length, children.filter(({ pid }) => isRunning(pid))]).toEqual([RESTORED, 5, []]);
  });

  test('without a preview, space pauses and resumes, and q saves and leaves no panel behind', async () => {
    const { pty, screen, exited, path, stats } = await recording('--no-preview');
    pty.write(' ');
    await until(() => screen.text.includes('PAUSED'));
    await sleep(500);
    pty.write(' ');
    await until(() => screen.text.includes('● REC'));
    expect(screen.modes.alternate).toBe(false);
    let lastOutput = '';
    pty.onData((text) => (lastOutput += text));
    pty.write('q');
    expect(await exited).toBe(0);
    const { framesRecorded, framesDropped } = stats();
    expect(probe(path).audio.duration * 30).toBeCloseTo(framesRecorded + framesDropped, 1);
    await until(() => screen.text.includes('Saved'));
    await screen.write();
    expect(screen.text).not.toMatch(/REC|PAUSED|SAVING| dB/);
    // The plain line that the panel has covered does not show for a moment either.
    expect(lastOutput).not.toMatch(/Recording \d/);
  });

  test('closing the terminal saves an ordinary file', async () => {
    const { pty, path } = await recording();
    const exit = new Promise((resolve) => pty.onExit(resolve));
    pty.destroy();
    expect(await exit).toEqual({ exitCode: 0, signal: 0 });
    await expectFinishedMp4(path);
  });

  test('Ctrl+C reaches only acodec when the keys are not its own', async () => {
    const path = scratchPath('take.mp4');
    const command = `exec "$@" </dev/null >/dev/null`;
    const pty = spawnPty(
      'sh',
      ['-c', command, 'sh', process.execPath, LAUNCHER, 'record', ...TEST_SOURCES, '-o', path],
      {},
    );
    pty.onData(() => {});
    const exited = new Promise((resolve) => pty.onExit(({ exitCode }) => resolve(exitCode)));
    await until(() => hasBegun(path));
    pty.write('\x03');
    expect(await exited).toBe(0);
    await expectFinishedMp4(path);
  });
});

describe('a take survives', () => {
  const killEncoder = (pid) =>
    process.kill(childrenOf(pid).find(({ command }) => command.includes('libx264')).pid, 'SIGKILL');

  test.concurrent.each([
    ['SIGTERM', (pid) => process.kill(pid, 'SIGTERM'), 0, 'Stopped by SIGTERM'],
    ['SIGTERM to every process', signalAll, 0, 'Stopped by SIGTERM'],
    ['SIGHUP', (pid) => process.kill(pid, 'SIGHUP'), 0, 'Stopped by SIGHUP'],
    [
      'a dead encoder',
      killEncoder,
      1,
      'acodec: the encoder OMX.ffmpeg.h264.encoder failed: ffmpeg was ended by SIGKILL',
    ],
  ])('%s', async (_, mishap, exitCode, lastLine) => {
    const take = startRecording('take.mp4', TEST_SOURCES);
    await until(() => /^Recording 0:\d\d +\d+ kB +\d+ fps +\d+ dropped +-\d+ dB +take.mp4$/m.test(take.stderr));
    mishap(take.child.pid);
    const { code, stderr, path } = await take.done;
    expect([code, stderr.split('\n').at(-2), stderr.includes('\x1b')]).toEqual([exitCode, lastLine, false]);
    await expectFinishedMp4(path);
    expect(probe(path).seconds).toBeGreaterThan(0.9);
  });

  test.concurrent.each(['take.mp4', 'take.webm'])('a disk that takes no more of %s', async (name) => {
    const launcher = ['bash', '-c', 'ulimit -f 80 && exec "$@"', 'bash'];
    const { code, stderr, path, stats } = await record(name, TEST_SOURCES, { launcher });
    expect([code, await faultsOf(path)]).toEqual([1, FAULTLESS]);
    expect(stderr).toContain(`acodec: cannot write ${path}: the file has reached the largest size allowed\n`);
    expect(stats.files).toMatchObject([{ path, sizeBytes: statSync(path).size }]);
    expect(statSync(path).size).toBeGreaterThan(40_000);
  });

  const random = seededRandom(4);
  const kills = Array.from({ length: 20 }, (_, index) => [
    index % 4 ? 'take.mp4' : 'take.webm',
    Math.round(random() * 1000),
  ]);

  test.concurrent.each(kills)('SIGKILL of %s, %i ms into the writing', async (name, delayMs) => {
    const trace = scratchPath('trace.jsonl');
    const { child, path, done } = startRecording(name, [...TEST_SOURCES, '--trace-file', trace]);
    // What has left both encoders, which unlike the time of day does not depend on how busy the machine is.
    // The last 200 ms before the kill do not count: a busy machine delivers in bursts, and a write takes its time.
    const encodedSeconds = () => {
      const lines = existsSync(trace) ? readFileSync(trace, 'utf8').split('\n').slice(0, -1) : [];
      const events = lines.map((line) => JSON.parse(line));
      const outputs = events.filter(({ to, atUs }) => to === 'DOWNSTREAM' && atUs < events.at(-1).atUs - 200_000);
      const lastUs = (codecs) => outputs.findLast(({ id }) => codecs.test(id))?.timeUs ?? 0;
      return Math.min(lastUs(/h264|vp9/), lastUs(/aac|opus/)) / 1e6;
    };
    await until(() => hasBegun(path) && encodedSeconds() > 0.75);
    await sleep(delayMs);
    const children = childrenOf(child.pid);
    child.kill('SIGKILL');
    await done;
    expect(await faultsOf(path)).toEqual(FAULTLESS);
    const { packets } = ffprobe(path, '-show_entries packet=stream_index,pts_time');
    for (const track of [0, 1]) {
      const times = packets.filter((packet) => packet.stream_index === track).map((packet) => Number(packet.pts_time));
      expect(encodedSeconds() - Math.max(...times)).toBeLessThan(0.75);
    }
    await until(() => children.every(({ pid }) => !isRunning(pid)));
  });
});

describe('limits', () => {
  test.concurrent.each(['take.mp4', 'take.mkv'])(
    '%s splits into files that each play alone and in sync',
    async (name) => {
      const { stats, path } = await record(name, ['--camera', flashAndBeep(3), '--split-time', '1']);
      const paths = stats.files.map((file) => file.path);
      expect(readdirSync(dirname(path)).sort()).toEqual(paths.map((_, index) => name.replace('.', `-00${index + 1}.`)));
      expect(paths.length).toBeGreaterThan(1);
      expect(paths.reduce((frames, part) => frames + probe(part).frames, stats.framesDropped)).toBe(75);
      expect(stats.files.reduce((sum, { durationUs }) => sum + durationUs, 0) / 1e6).toBeCloseTo(3, 2);
      const [beeps, flashes] = [[], []];
      let startMs = 0;
      for (const { path: part, durationUs } of stats.files) {
        expect(await faultsOf(part)).toEqual(FAULTLESS);
        const withinSecond = (timeMs) => (startMs + timeMs) % 1000;
        beeps.push(
          ...beepsOf(part)
            .filter((timeMs) => timeMs > 5)
            .map(withinSecond),
        );
        flashes.push(...flashesOf(part).map(withinSecond));
        startMs += durationUs / 1000;
      }
      expect(Math.max(...beeps.map((timeMs) => Math.abs(timeMs - 400)))).toBeLessThan(3);
      // A busy machine may drop the first frames of a flash, or cut in the middle of one.
      expect(flashes.filter((timeMs) => timeMs < 399 || timeMs > (stats.framesDropped ? 561 : 401))).toEqual([]);
      expect(Math.min(beeps.length, flashes.length)).toBeGreaterThan(stats.framesDropped ? 0 : 2);
    },
  );

  test.concurrent('--max-size is never passed', async () => {
    const { code, path, stderr } = await record('take.mp4', [...TEST_SOURCES, '--max-size', '50k']);
    expect([code, await faultsOf(path), stderr.endsWith('Stopped at --max-size\n')]).toEqual([0, FAULTLESS, true]);
    expect(statSync(path).size).toBeLessThanOrEqual(50_000);
    expect(statSync(path).size).toBeGreaterThan(40_000);
  });
});

describe('files that exist', () => {
  const existing = (name) => {
    const path = scratchPath(name);
    writeFileSync(path, 'an earlier take');
    return path;
  };
  const briefly = ['record', '--duration', '0.3', '--mic'];

  test('one is replaced only with --force, and only once there is something to put in it', async () => {
    const path = existing('take.wav');
    expect(await acodec([...briefly, 'test', '-o', path])).toMatchObject({
      code: 1,
      stderr: `acodec: ${path} already exists; choose another name, or add --force\n`,
    });
    expect((await acodec([...briefly, 'file:missing.wav', '-o', path, '--force'])).stderr).toBe(
      'acodec: missing.wav: no such file or folder\n',
    );
    expect(readFileSync(path, 'utf8')).toBe('an earlier take');
    await acodec([...briefly, 'test', '-o', path, '--force']);
    expect(probe(path).seconds).toBe(0.3);
  });

  test('a split passes over a name that is taken', async () => {
    const taken = existing('take-002.wav');
    await acodec([...briefly, 'test', '-o', taken.replace('-002', ''), '--split-time', '0.2']);
    expect(readdirSync(dirname(taken)).sort()).toEqual(['take-001.wav', basename(taken), 'take-003.wav']);
    expect(readFileSync(taken, 'utf8')).toBe('an earlier take');
  });

  test('the source is never the output, by whatever name', async () => {
    const [source, link] = [existing('source.wav'), scratchPath('link.wav')];
    symlinkSync(source, link);
    expect((await acodec([...briefly, `file:${source}`, '-o', link, '--force'])).code).toBe(2);
  });
});

test('a replayed file without sound gives only its picture, with square pixels', async () => {
  const source = fixture('wide.mkv', '-f lavfi -i testsrc2=s=80x60:r=10:d=0.3 -vf setsar=2');
  const { code, path, stderr } = await record('take.mp4', ['--camera', `file:${source}`]);
  expect([code, stderr.includes(`${source} has no sound; recording the picture only`)]).toEqual([0, true]);
  expect(probe(path)).toMatchObject({ video: { width: 160, height: 60 }, frames: 3, seconds: 0.3 });
});

test.each([
  ['', 'say what to record'],
  ['--camera test --screen', 'choose one'],
  ['--camera test -o a.avi', 'must end in one of .mp4'],
  ['--camera test -o a.wav', 'a .wav file holds no picture'],
  ['--camera test -o a.webm --video-codec h264', 'cannot hold h264, only vp9, vp8, av1'],
  ['--camera test --size 641x480', 'two even numbers'],
  ['--mic test --max-size lots', 'Write a size'],
])('record %s is wrong usage', async (flags, message) => {
  const { code, stderr } = await acodec(['record', ...flags.split(' ').filter(Boolean)]);
  expect([code, stderr.split('\n').length, stderr]).toEqual([2, 2, expect.stringContaining(message)]);
});

test('--duration is kept while a slow source gives no new picture', async () => {
  const slides = fixture('slides.mkv', '-f lavfi -i testsrc2=s=64x48:r=1/20 -frames 3 -c:v mjpeg');
  const { code, path } = await record('take.mp4', ['--camera', `file:${slides}`, '--no-audio', '--duration', '1']);
  expect([code, probe(path).seconds]).toEqual([0, 1]);
});
