import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { KeyParser } from '../../src/output/terminal/key-parser.js';
import { acodec, acodecInPty, childrenOf, createScreen, isRunning, until } from '../support/acodec.js';
import { movie, PICTURE } from '../support/clips.js';
import { ffmpeg, fixture, scratchPath } from '../support/fixtures.js';

const longMovie = () => fixture('long.mp4', ['-stream_loop', '29', '-i', movie(), '-c', 'copy']);

async function playing(...args) {
  const run = acodecInPty(['play', '--ao', 'null', ...args]);
  const screen = createScreen(80, 25);
  run.pty.onData((text) => void screen.write(text));
  await until(() => screen.pixel(40, 16) && screen.text().includes('Playing'));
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
  const screen = createScreen(64, 25);
  await screen.write(stdout.slice(0, stdout.lastIndexOf('\x1b[?1049l')));
  const drawn = Array.from(
    { length: 64 * 48 },
    (_, index) => screen.pixel(index % 64, Math.floor(index / 64)) ?? [],
  ).flat();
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
  await until(() => /Paused +1:0\d \/ 2:00/.test(screen.text()) && screen.text().includes('FLUSHED -> STARTED'));
  screen.terminal.resize(140, 50);
  pty.resize(140, 50);
  await until(() => screen.pixel(135, 70) && screen.text().split('\n')[49].startsWith('Paused'));
  pty.write(' ');
  await until(() => screen.text().includes('output is 140x78'));
  pty.write('q');
  expect(await exited).toBe(0);
  await until(() => screen.text().includes('-> End'));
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
  await until(() => screen.terminal.buffer.active.type === 'normal');
  expect([screen.terminal.modes.wraparoundMode, screen.text().trim()]).toEqual([true, '']);
});

test('a decoder that is killed is named, and the sound plays on', async () => {
  const { pty, screen, exited } = await playing(longMovie());
  for (const { pid, command } of childrenOf(pty.pid))
    if (command.includes('-fps_mode') || command.includes('-vsync')) process.kill(pid, 'SIGKILL');
  await until(() => screen.text().includes('acodec: warning'));
  pty.write('q');
  expect(await exited).toBe(0);
  await until(() => screen.text().replaceAll('\n', '').includes('SIGKILL'));
});

test('keys survive split reads, and replies of the terminal are no keys', () => {
  const parser = new KeyParser();
  const input = 'q\x1b[C\x1bP>|quux\x1b\\\x1b[?62;4c\x1b[1;2D\x1b]11;rgb:q\x07\x1bOA ';
  expect([...input].flatMap((character) => parser.push(character))).toEqual([
    'q',
    'right',
    'shift+left',
    'up',
    'space',
  ]);
});
