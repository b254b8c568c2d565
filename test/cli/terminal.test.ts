import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { acodec, acodecInPty, childrenOf, isRunning, until } from '../support/acodec.js';
import { movie, PICTURE } from '../support/clips.js';
import { ffmpeg, fixture, scratchPath } from '../support/fixtures.js';
import { RESTORED, Screen } from '../support/screen.js';

const longMovie = () => fixture('long.mp4', ['-stream_loop', '29', '-i', movie(), '-c', 'copy']);

async function playing(...args) {
  const run = acodecInPty(['play', '--ao', 'null', ...args]);
  const screen = new Screen(80, 25);
  run.pty.onData((text) => void screen.write(text));
  await until(() => screen.pixel(40, 16) && screen.text.includes('Playing'));
  return { ...run, screen };
}

test.each([
  ['BT.601', '-vf scale=out_color_matrix=bt601 -colorspace smpte170m', 64, 36, 0],
  ['BT.709', '-vf scale=out_color_matrix=bt709 -colorspace bt709', 64, 36, 0],
  ['full range', '-vf scale=out_range=pc -color_range pc', 64, 36, 0],
  ['wide pixels', '-vf setsar=2', 64, 18, 0],
  ['rotated', '', 27, 48, 90],
])('blocks shows a %s picture as ffmpeg converts it', async (_, flags, width, height, rotation) => {
  let path = fixture('picture.mp4', `${PICTURE} -t 0.4 ${flags} -c:v libx264 -pix_fmt yuv444p`);
  if (rotation) {
    const bytes = readFileSync(path);
    [0, 0x10000, 0, -0x10000, 0].forEach((value, index) =>
      bytes.writeInt32BE(value, bytes.lastIndexOf('tkhd') + 44 + 4 * index),
    );
    writeFileSync((path = scratchPath('rotated.mp4')), bytes);
  }
  const { stdout } = await acodec(['play', '--untimed', '--vo', 'blocks', path], { COLUMNS: '64', LINES: '25' });
  const screen = new Screen(64, 25);
  await screen.write(stdout);
  const drawn = screen.picture.rgb;
  const filter = `scale=${width}:${height}:flags=area+accurate_rnd+full_chroma_int`;
  const expected = ffmpeg(['-i', path, '-vf', filter, '-pix_fmt', 'rgb24', '-f', 'rawvideo', '-']).subarray(
    -width * height * 3,
  );
  expect(drawn).toHaveLength(expected.length);
  expect(drawn.reduce((sum, level, index) => sum + Math.abs(level - expected[index]), 0) / drawn.length).toBeLessThan(
    2,
  );
});

test('a picture that does not change is drawn once', async () => {
  const still = fixture('still.mp4', '-f lavfi -i smptebars=s=160x90 -t 1 -c:v libx264 -qp 0');
  expect((await acodec(['play', '--untimed', '--vo', 'blocks', still])).stdout.split('\x1b[?2026h')).toHaveLength(2);
});

test('space pauses, arrows seek, and a resize redraws while paused', async () => {
  const { pty, screen, exited } = await playing('--trace', longMovie());
  pty.write(' \x1b[A');
  await until(() => /Paused +1:0\d \/ 2:00/.test(screen.text) && screen.text.includes('FLUSHED -> STARTED'));
  screen.emulator.resize(140, 50);
  pty.resize(140, 50);
  await until(() => screen.pixel(135, 70) && screen.rows[49].startsWith('Paused'));
  pty.write(' ');
  await until(() => screen.text.includes('output is 140x78'));
  pty.write('q');
  expect(await exited).toBe(0);
  await until(() => screen.text.includes('-> End'));
});

test('a resize in mid-play loses no frame', async () => {
  const stats = scratchPath('stats.json');
  const { pty, exited } = await playing('--untimed', '--stats', stats, longMovie());
  pty.resize(20, 10);
  expect(await exited).toBe(0);
  expect(JSON.parse(readFileSync(stats, 'utf8'))).toMatchObject({ framesRendered: 3000, framesDropped: 0 });
});

test.each([
  ['q', 0],
  ['\x03', 130],
  ['SIGTERM', 130],
  ['SIGHUP', 130],
  ['SIGKILL', undefined],
])('after %j no child is left, and the terminal is restored', async (way, code) => {
  const { pty, screen, exited } = await playing(longMovie());
  const children = childrenOf(pty.pid);
  expect(children.length).toBeGreaterThanOrEqual(2);
  if (way.startsWith('SIG')) pty.kill(way);
  else pty.write(way);
  const exitCode = await exited;
  await until(() => children.every(({ pid }) => !isRunning(pid)));
  if (code === undefined) return;
  expect(exitCode).toBe(code);
  await until(() => !screen.modes.alternate);
  expect([screen.modes, screen.text]).toEqual([RESTORED, '']);
});
