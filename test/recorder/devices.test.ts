import { spawn } from 'node:child_process';
import { readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { rankModes } from '../../src/recorder/capture/camera-modes.js';
import { macosPlatform } from '../../src/recorder/capture/macos-platform.js';
import { windowsPlatform } from '../../src/recorder/capture/windows-platform.js';
import { acodec, until } from '../support/acodec.js';
import { fixture, scratchPath } from '../support/fixtures.js';
import { startPulseServer } from '../support/pulse-server.js';
import {
  decodedSound,
  emulatedCamera,
  FAULTLESS,
  faultsOf,
  firstPixel,
  noMicrophone,
  probe,
  record,
  startRecording,
  startXServer,
} from './recordings.js';

const near = (color) => color.map((level) => expect.closeTo(level, -1));

describe("ffmpeg's v4l2 input, on an emulated webcam", () => {
  test('--camera alone finds it, takes MJPEG for 720p30, and without a microphone warns and records the picture', async () => {
    const cwd = dirname(scratchPath('here'));
    const env = { ...emulatedCamera('picture.jpg').env, ...noMicrophone() };
    const { code, stderr } = await record(undefined, ['--camera', '--duration', '1', '--trace'], { env, cwd });
    expect([code, readdirSync(cwd)]).toEqual([0, [expect.stringMatching(/^acodec-\d{4}-\d\d-\d\d-\d{6}\.mp4$/)]]);
    expect(stderr).toContain('-input_format mjpeg -video_size 1280x720');
    expect(stderr).toMatch(/warning: no microphone was found .*; recording the picture only/);
    const path = join(cwd, readdirSync(cwd)[0]);
    expect(probe(path)).toMatchObject({ video: { codec_name: 'h264', width: 1280, height: 720 }, audio: undefined });
    expect([firstPixel(path), await faultsOf(path)]).toEqual([near([0xc0, 0x20, 0x20]), FAULTLESS]);
  });

  test.each([
    ['gives way to a smaller one', [], '640x480 at 30 fps'],
    ['is kept if its size was asked for', ['--size', '1280x720'], '1280x720 at 10 fps'],
  ])('a mode that proves slow %s', async (_, flags, chosen) => {
    const { env } = emulatedCamera();
    const args = ['--camera', '1', '--no-audio', '--duration', '1', '--trace', ...flags];
    expect(await record('take.mp4', args, { env })).toMatchObject({ code: 0, stderr: expect.stringContaining(chosen) });
  });

  test.each([
    [[], '/dev/video7', 'the camera /dev/video7 was not found (acodec list-devices shows what there is)'],
    [['busy'], '/dev/video1', 'the camera /dev/video1 is busy; close the program that is using it'],
    [['denied'], undefined, 'the camera /dev/video0 may not be used; join the video group, and log in again'],
  ])('with %j, --camera %s says what to do, and leaves no file', async (flags, id, line) => {
    const args = ['--camera', ...(id ? [id] : []), '--no-audio'];
    const { code, stderr, path } = await record('take.mp4', args, emulatedCamera(...flags));
    expect([code, stderr, readdirSync(dirname(path))]).toEqual([1, `acodec: ${line}\n`, []]);
  });

  test('when it is unplugged, the recording is saved', async () => {
    const { env, folder } = emulatedCamera();
    const take = startRecording('take.mp4', ['--camera', '--mic', 'test', '--size', '320x240'], { env });
    // A line comes each second, and so may pass over any one second.
    await until(() => /Recording 0:(?!00)/.test(take.stderr) && statSync(take.path).size > 0);
    rmSync(join(folder, 'video1'));
    const { code, stderr, path, stats } = await take.done;
    expect([code, stderr.split('\n').at(-2)]).toEqual([1, 'acodec: the camera /dev/video1 was disconnected']);
    expect([probe(path).frames, await faultsOf(path)]).toEqual([stats.framesRecorded, FAULTLESS]);
  });
});

describe('an X server and a PulseAudio server', () => {
  let x, pulse, env;
  beforeAll(async () => {
    [x, pulse] = await Promise.all([startXServer('321x201'), startPulseServer()]);
    env = { ...pulse.env, DISPLAY: x.display, XDG_SESSION_TYPE: 'x11' };
  });
  afterAll(() => Promise.all([x.stop(), pulse.stop()]));

  test('--screen records the display and the default microphone', async () => {
    const tone = fixture('tone.wav', '-f lavfi -i aevalsrc=0.5*sin(2*PI*500*t):s=48000:d=120');
    const player = spawn('paplay', [tone], { env: { ...process.env, ...env }, stdio: 'ignore' });
    await until(() => pulse.chunks.at(-1).samples.some((sample) => sample > 10_000));
    const { code, path } = await record('take.mp4', ['--screen', '--fps', '10', '--duration', '2'], { env });
    player.kill();
    expect([code, await faultsOf(path), firstPixel(path)]).toEqual([0, FAULTLESS, near([255, 255, 255])]);
    expect(probe(path)).toMatchObject({
      video: { width: 320, height: 200, color_space: 'bt709' },
      audio: { duration: '2.000000' },
    });
    // The commonest distance between the tone's rising edges, which a gap on a busy machine does not change.
    const sound = decodedSound(path);
    const edges = [...sound.keys()].filter((frame) => sound[frame] > 8000 && sound[frame - 1] <= 8000);
    const periods = edges.slice(1).map((frame, index) => frame - edges[index]);
    expect(periods.sort((a, b) => a - b)[periods.length >> 1]).toBe(96);
  });

  test('an ALSA device records', async () => {
    const { code, path } = await record('take.wav', ['--mic', 'alsa:default', '--duration', '0.5'], { env });
    expect([code, probe(path).seconds]).toEqual([0, 0.5]);
  });

  test('a microphone that was asked for and is missing is an error', async () => {
    expect(await record('take.mp4', ['--screen', '--mic', 'nothing'], { env })).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^acodec: the microphone nothing .*list-devices.*\n$/),
    });
  });

  test('list-devices names them, and leaves out the node that gives only metadata', async () => {
    const { stdout } = await acodec(['list-devices', '--json'], { ...env, ...emulatedCamera().env });
    expect(JSON.parse(stdout).filter(({ id }) => !id.startsWith('alsa:'))).toMatchObject([
      { kind: 'camera', id: '/dev/video1', name: 'Emulated Webcam', isDefault: true },
      { kind: 'screen', id: x.display },
      { kind: 'microphone', id: 'out.monitor', isDefault: true },
      { kind: 'camera', id: 'test' },
      { kind: 'microphone', id: 'test' },
    ]);
  });
});

describe('the listings of other systems', () => {
  /** An ffmpeg that logs `devices` when asked for them, and otherwise `modes`. */
  function listing(devices, modes) {
    const path = scratchPath('ffmpeg');
    const logged = (lines) => `cat >&2 <<'END'\n${lines.map((line) => `[in @ 0x1] [info] ${line}`).join('\n')}\nEND`;
    const script = `#!/bin/sh\ncase "$*" in\n*-list_devices*) ${logged(devices)}\n;;\n*) ${logged(modes)}\n;;\nesac\nexit 1`;
    writeFileSync(path, script, { mode: 0o755 });
    return { path };
  }

  async function bestInput(platform, ffmpeg, id) {
    const camera = await platform.findCamera(ffmpeg, id);
    const [{ mode, frameRate }] = rankModes(camera.modes, { width: 1280, height: 720 }, 30, false);
    return camera.input(mode, frameRate).join(' ');
  }

  test('AVFoundation is asked for a rate that the camera has', async () => {
    const ffmpeg = listing(
      [
        'AVFoundation video devices:',
        '[0] Lid Camera',
        '[1] Capture screen 0',
        'AVFoundation audio devices:',
        '[0] Mic',
      ],
      [
        '  1920x1080@[1.000000 60.000000]fps',
        '  1280x720@[15.000000 15.000000]fps',
        '  1280x720@[29.970000 29.970000]fps',
      ],
    );
    expect(await bestInput(macosPlatform, ffmpeg, 'Lid Camera')).toBe(
      '-f avfoundation -framerate 29.97 -pixel_format uyvy422 -video_size 1280x720 -i 0:none',
    );
    expect((await macosPlatform.findScreen(ffmpeg, undefined, 30)).args.at(-1)).toBe('1:none');
    expect((await macosPlatform.findMicrophone(ffmpeg, 'Mic'))[0].args.at(-1)).toBe('none:0');
    await expect(macosPlatform.findCamera(ffmpeg, '1')).rejects.toThrow('the camera 1 was not found');
  });

  test.each([
    [
      '5 and later',
      ['"Cam: front" (video)', '  Alternative name "@cam"', '"Mic" (audio)', '  Alternative name "@mic"'],
    ],
    [
      '4.4',
      [
        ' "Cam: front"',
        '    Alternative name "@cam"',
        'DirectShow audio devices',
        ' "Mic"',
        '    Alternative name "@mic"',
      ],
    ],
  ])('DirectShow, as ffmpeg %s lists it, takes MJPEG where raw is slow', async (_, devices) => {
    const ffmpeg = listing(devices, [
      '  pixel_format=yuyv422  min s=1280x720 fps=5 max s=1280x720 fps=10',
      '  vcodec=mjpeg  min s=1280x720 fps=5 max s=1280x720 fps=60 (pc, bt470bg/bt709/unknown, center)',
    ]);
    expect(await bestInput(windowsPlatform, ffmpeg, undefined)).toBe(
      '-f dshow -rtbufsize 256M -vcodec mjpeg -video_size 1280x720 -framerate 30 -threads 1 -i video=@cam',
    );
    expect((await windowsPlatform.findMicrophone(ffmpeg, 'Mic'))[0].args.at(-1)).toBe('audio=@mic');
  });
});
