import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { acodec, acodecInPty, isRunning, LAUNCHER, until } from '../support/acodec.js';
import { scratchPath } from '../support/fixtures.js';
import { startPulseServer } from '../support/pulse-server.js';
import { RESTORED, Screen } from '../support/screen.js';
import { standInFfmpeg } from '../support/stand-in-ffmpeg.js';
import { startDisplay } from '../support/x-display.js';

/** Long enough for a busy machine. */
const PATIENT = ['doctor', '--timeout', '50'];

/** An environment with no sound server and no display. */
function bare() {
  const nowhere = scratchPath('nothing');
  const bus = `unix:path=${nowhere}`;
  return {
    HOME: dirname(nowhere),
    XDG_RUNTIME_DIR: dirname(nowhere),
    PULSE_SERVER: `unix:${nowhere}`,
    SDL_AUDIODRIVER: 'pulseaudio',
    DBUS_SESSION_BUS_ADDRESS: bus,
    DBUS_SYSTEM_BUS_ADDRESS: bus,
    DISPLAY: '',
    WAYLAND_DISPLAY: '',
    XDG_SESSION_TYPE: '',
  };
}

async function examine(args, env) {
  const { code, stdout, stderr } = await acodec([...args, '--json'], { ...bare(), ...env });
  expect([code, stderr]).toEqual([0, '']);
  const findings = JSON.parse(stdout);
  expect(findings.filter(({ status, remedy }) => (status === 'ok') !== (remedy === null))).toEqual([]);
  return Object.fromEntries(findings.toReversed().map((finding) => [finding.name, finding]));
}

test('it finds ffmpeg, a sound server and a display, and makes no sound', async () => {
  const [pulse, display] = await Promise.all([startPulseServer(), startDisplay(320, 200)]);
  try {
    const found = await examine(PATIENT, { ...pulse.env, ...display.env });
    const version = /version n?([\d.]+)/.exec(execFileSync('ffmpeg', ['-version'], { encoding: 'utf8' }))[1];
    expect(found.ffmpeg.detail).toContain(version);
    for (const name of ['components', 'recording', 'pulse', 'sdl', 'SDL2', 'microphone', 'screen'])
      expect(found[name]).toMatchObject({ status: 'ok' });
    expect([found.auto.detail, found.screen.detail]).toEqual([
      'plays through pulse',
      `X11 display (${display.env.DISPLAY})`,
    ]);
    expect(pulse.chunks.some(({ samples }) => samples.some(Boolean))).toBe(false);
  } finally {
    await Promise.all([pulse.stop(), display.stop()]);
  }
});

test('an accelerator works only if the frame was on the device', async () => {
  const ffmpeg = standInFfmpeg(String.raw`
    -hwaccels) printf 'cuda\nvaapi\n'; "$real" -hwaccels >/dev/null;;
    *"-hwaccel vaapi"*) echo '[Parsed_showinfo_0 @ 0x1] [info] n: 0 fmt:vaapi sar:1/1' >&2;;
    *"-hwaccel cuda"*) echo '[Parsed_showinfo_0 @ 0x1] [info] n: 0 fmt:yuv420p sar:1/1' >&2;;`);
  const { vaapi, cuda } = await examine(PATIENT, { ACODEC_FFMPEG: ffmpeg });
  expect([vaapi.status, cuda.status, cuda.detail]).toEqual(['ok', 'absent', 'does not decode: the CPU did the work']);
});

test("an accelerator's failure is told in words, without ffmpeg's error numbers", async () => {
  const ffmpeg = standInFfmpeg(String.raw`
    -hwaccels) printf 'cuda\nvaapi\n'; "$real" -hwaccels >/dev/null;;
    *-encoders) printf ' V..... h264_vaapi x\n V..... h264_qsv x\n V..... libx264 x\n';;
    *"-hwaccel vaapi"*) echo '[error] Device creation failed: -542398533.' >&2; exit 1;;
    *"-hwaccel cuda"*) echo '[error] Cannot load libcuda.so.1' >&2; exit 1;;
    *h264_vaapi*) echo '[error] Failed to initialise VAAPI connection: -1 (unknown libva error).' >&2; exit 1;;
    *h264_qsv*) echo '[error] Error initializing an internal MFX session: unsupported (-3)' >&2; exit 1;;`);
  const found = await examine(PATIENT, { ACODEC_FFMPEG: ffmpeg });
  expect(['vaapi', 'cuda', 'h264_vaapi', 'h264_qsv'].map((name) => found[name].detail)).toEqual([
    'does not decode: no device for it could be opened',
    'does not decode: Cannot load libcuda.so.1',
    'does not encode: Failed to initialise VAAPI connection (unknown libva error)',
    'does not encode: Error initializing an internal MFX session: unsupported',
  ]);
});

test('in a terminal and without ffmpeg it still tells the rest, and leaves the terminal as it was', async () => {
  const screen = new Screen(90, 30);
  const env = { ...bare(), PATH: dirname(scratchPath('empty')), ACODEC_FFMPEG: '' };
  const { pty, exited } = acodecInPty(PATIENT, { cols: 90, rows: 30, env });
  pty.onData((data) => screen.write(data));
  screen.emulator.onData((answer) => pty.write(answer));
  expect(await exited).toBe(0);
  await until(() => /problems? found\.$/.test(screen.text));
  expect(screen.text).toMatch(/^Codecs\n +PROBLEM +ffmpeg +ffmpeg was not found\n +Remedy: install it/);
  expect(screen.text).toMatch(/ok +components +[1-9]\d* decoders/);
  expect(screen.text).toMatch(/terminal .* 90x30 cells/);
  expect(screen.text).toMatch(/absent +pulse .*\n +Remedy: start PulseAudio/);
  expect(screen.modes).toEqual(RESTORED);
});

test('an ffmpeg that hangs is reported, and is ended when the doctor is interrupted', async () => {
  const pids = scratchPath('pids');
  const env = { ACODEC_FFMPEG: standInFfmpeg(`*) echo $$ >> ${pids}; exec sleep 100;;`) };
  const child = spawn(process.execPath, [LAUNCHER, ...PATIENT], { env: { ...process.env, ...bare(), ...env } });
  await until(() => existsSync(pids));
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([130, null]);

  const found = await examine(['doctor', '--timeout', '1'], env);
  expect(found.ffmpeg).toMatchObject({ status: 'problem', detail: 'no answer within 1 s' });
  await until(() => !readFileSync(pids, 'utf8').trim().split('\n').map(Number).some(isRunning));
});
