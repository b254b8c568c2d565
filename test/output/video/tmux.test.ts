/* eslint-disable no-control-regex -- it reads escape sequences */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { spawn } from '@lydell/node-pty';
import { expect, onTestFinished, test } from 'vitest';
import { LAUNCHER } from '../../support/acodec.js';
import { fixture, scratchPath } from '../../support/fixtures.js';
import { KittyStore, repliesTo } from '../../support/graphics.js';
import { Screen } from '../../support/screen.js';

const PLACEHOLDER = '\u{10eeee}';
/** From kitty's table: the marks for 0, 1, 2 and 42. */
const MARKS = ['\u0305', '\u030d', '\u030e'];
const MARK_42 = '\u059c';
const UNFINISHED_COMMAND = /\x1b(_[^\x1b]*\x1b?)?$/;
const eventually = (read) => expect.poll(read, { timeout: 40_000, interval: 50 });

/** Plays in a real tmux, inside an emulated terminal of this name that takes kitty images by `media`. */
async function playInTmux({ name = 'kitty(0.35.2)', passthrough = 'on', media = 'dst' } = {}) {
  const clip = fixture('gray.mkv', '-f lavfi -i color=0x505050:s=64x36:r=5:d=120 -c:v libx264 -pix_fmt yuv420p');
  const [config, socket] = [scratchPath('tmux.conf'), scratchPath('socket')];
  writeFileSync(config, `set -gq allow-passthrough ${passthrough}\nset -g status off\n`);
  const pty = spawn('tmux', ['-u', '-S', socket, '-f', config, 'new-session', 'sh'], {
    name: 'xterm-256color',
    cols: 40,
    rows: 14,
  });
  const tmux = (...args) => execFileSync('tmux', ['-S', socket, ...args], { encoding: 'utf8', stdio: 'pipe' }).trim();
  onTestFinished(() => void tmux('kill-server'));
  const [screen, kitty] = [new Screen(40, 14), new KittyStore(media)];
  let unfinished = '';
  pty.onData((data) => {
    const text = unfinished + data;
    unfinished = UNFINISHED_COMMAND.exec(text)?.[0] ?? '';
    pty.write(kitty.read(text) + repliesTo(text, { '>q': `\x1bP>|${name}\x1b\\` }));
    void screen.write(data);
  });
  await eventually(() => tmux('display-message', '-p', '#{client_termtype}')).toBe(name);
  tmux('send-keys', `'${process.execPath}' '${LAUNCHER}' play '${clip}'; echo ended $?`, 'Enter');
  return { pty, tmux, screen, kitty };
}

test('in kitty, the pixels pass through tmux, and placeholders say where they go', async () => {
  const { pty, tmux, screen, kitty } = await playInTmux();
  await eventually(() => [...kitty.images.values()]).toMatchObject([{ isVirtual: true, columns: 40, rows: 11 }]);
  const [[id, { rgb }]] = kitty.images;
  expect(Math.abs(rgb[0] - 0x50)).toBeLessThan(2);
  const firstRows = MARKS.map((row) => PLACEHOLDER + row + MARKS[0] + MARK_42 + PLACEHOLDER.repeat(39));
  await eventually(() => screen.rows.slice(0, 3)).toEqual(firstRows);
  expect(Number(id)).toBe((42 << 24) | screen.emulator.buffer.active.getLine(2).getCell(39).getFgColor());
  pty.write(' ');
  await eventually(() => screen.text).toContain('Paused');
  tmux('split-window', '-h', '-d', 'sh');
  await eventually(() => kitty.images.get(id)).toMatchObject({ columns: 20, rows: 6 });
  pty.write('q');
  await eventually(() => [screen.text.includes('ended 0'), kitty.images.size]).toEqual([true, 0]);
});

test.each([
  ['tmux passes nothing through', { passthrough: 'off' }],
  ['kitty is too old for placeholders', { name: 'kitty(0.26.5)' }],
  ['the terminal cannot read our files', { media: 'd' }],
])('the picture stays in blocks when %s', async (_, setting) => {
  const { tmux, screen, kitty } = await playInTmux(setting);
  // By then the probe has given up.
  await eventually(() => screen.text).toMatch(/0:0[3-9]/);
  expect([kitty.images.size, screen.text.includes(PLACEHOLDER)]).toEqual([0, false]);
  expect(tmux('capture-pane', '-p', '-e', '-N')).toMatch(/48;2;(79|80|81);/);
});
