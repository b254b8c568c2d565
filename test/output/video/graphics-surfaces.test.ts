import { existsSync, readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { Terminal } from '../../../src/output/terminal/terminal.js';
import { openTerminalSurface } from '../../../src/output/video/open-terminal-surface.js';
import { scratchPath } from '../../support/fixtures.js';
import { KittyStore, lastIterm2, lastSixel, REPLIES, repliesTo } from '../../support/graphics.js';
import { meanError, RESTORED, ScreenOutput } from '../../support/screen.js';
import { frameOf, grayFrame, makeFrame } from './frames.js';

// With time at a stand, the emulator never counts as a slow terminal.
beforeEach(() => void vi.useFakeTimers({ toFake: ['performance'] }));
afterEach(() => vi.unstubAllEnvs());

/** A terminal of 40x13 cells of 8x16 pixels, which gives `replies` unless they are being held. */
async function open(vo, replies, { media = replies === REPLIES.kitty ? 'd' : '', env = {}, held } = {}) {
  const screen = new ScreenOutput(40, 13);
  const it = { screen, kitty: new KittyStore(media), held, keys: [], warnings: [] };
  const write = screen.write.bind(screen);
  screen.write = async (data = '') => {
    const text = Buffer.from(data).toString();
    const answer = (media ? it.kitty.read(text) : '') + repliesTo(text, replies);
    await write(data);
    if (answer && !it.held?.push(answer)) it.type?.(Buffer.from(answer));
  };
  const input = { start: (onData) => (it.type = onData), stop: () => (it.type = undefined) };
  const job = { mayRead: true, mayDraw: true, watch: (events) => void (it.job = events) };
  const terminal = (it.terminal = new Terminal({ output: screen, errors: screen, input, job }));
  terminal.setStatus(() => 'status');
  terminal.onKey((key) => it.keys.push(key));
  it.reopen = async () => {
    it.surface = await openTerminalSurface(
      vo,
      { terminal, untimed: false, warn: (line) => it.warnings.push(line) },
      env,
    );
    await screen.settle();
  };
  it.show = async (frame) => {
    await it.surface.queueFrame(frame);
    await screen.settle();
  };
  it.answerHeld = async () => {
    const answers = it.held.join('');
    it.held = undefined;
    it.type(Buffer.from(answers));
    await screen.settle();
  };
  onTestFinished(async () => {
    if (it.held?.length) await it.answerHeld();
    await it.surface.close();
    await terminal.close();
  });
  await it.reopen();
  return it;
}

const PROTOCOLS = {
  kitty: { replies: REPLIES.kitty, read: ({ kitty }) => [...kitty.images.values()][0] },
  iterm2: { replies: REPLIES.iterm2, read: ({ screen }) => lastIterm2(screen.written) },
  sixel: { replies: REPLIES.xterm, read: ({ screen }) => lastSixel(screen.written) },
};
const asFfmpegScales = (frame, { width, height }) =>
  frame.through(`scale=${width}:${height}:flags=area+accurate_rnd+full_chroma_int`);

test.each([
  ['plain', 'blocks'],
  ['xterm', 'sixel'],
  ['kitty', 'kitty'],
  ['iterm2', 'iterm2'],
  ['tmux', 'blocks'],
])('in %s, auto chooses %s, and takes no reply for a key', async (name, chosen) => {
  const { surface, screen, keys } = await open('auto', REPLIES[name]);
  expect([surface.name, keys]).toEqual([chosen, []]);
  expect(screen.written.includes('\x1b_G')).toBe(!['plain', 'tmux'].includes(name));
});

test('auto starts in blocks while the terminal is silent, and changes over when it answers', async () => {
  const it = await open('auto', REPLIES.kitty, { held: [] });
  await it.show(grayFrame(80));
  expect([it.surface.name, it.screen.pixel(20, 12)]).toEqual(['blocks', [80, 80, 80]]);
  const changed = vi.fn();
  it.surface.onFrameRequestChanged(changed);
  await it.answerHeld();
  expect([it.surface.name, it.screen.picture, PROTOCOLS.kitty.read(it).rgb[0]]).toEqual(['kitty', undefined, 80]);
  expect(changed).toHaveBeenCalled();
});

test('a reply that is split after its first byte is no key, however late the rest', async () => {
  const it = await open('blocks', REPLIES.plain);
  it.held = [];
  await it.show(grayFrame(80));
  it.type(Buffer.from('\x1b'));
  await new Promise((resolve) => setTimeout(resolve, 70));
  it.held = [it.held.join('').slice(1)];
  await it.answerHeld();
  expect(it.keys).toEqual([]);
});

test('graphics that tmux would swallow give way to blocks, with a warning', async () => {
  const { surface, warnings } = await open('kitty', REPLIES.tmux);
  expect([surface.name, warnings]).toEqual(['blocks', [expect.stringContaining('tmux does not show kitty')]]);
  expect((await open('sixel', REPLIES.tmux)).surface.name).toBe('sixel');
});

test.each([
  ['kitty', { left: 0, top: 0, columns: 40, rows: 11, width: 320, height: 176 }, 1.5],
  ['iterm2', { left: 0, top: 0, columns: 40, rows: 11, width: 320, height: 176 }, 2],
  ['sixel', { left: 0, top: 0, width: 320, height: 180, colors: 256 }, 8],
])('%s decodes to the picture that ffmpeg makes of the frame', async (vo, place, maxError) => {
  const it = await open(vo, PROTOCOLS[vo].replies);
  const frame = makeFrame();
  await it.show(frame);
  const { rgb, ...image } = PROTOCOLS[vo].read(it);
  expect(image).toMatchObject(place);
  expect(meanError(rgb, asFfmpegScales(frame, image))).toBeLessThan(maxError);
  expect(it.screen.rows[12]).toBe('status');
});

test.each(Object.keys(PROTOCOLS))('%s follows a panel, a resize, a stop, and a new surface', async (vo) => {
  const it = await open(vo, PROTOCOLS[vo].replies);
  const { screen, terminal } = it;
  const bottomAfter = async (change) => {
    screen.written = '';
    await change();
    await screen.settle();
    const { top, rows, height, rgb } = PROTOCOLS[vo].read(it);
    expect([screen.written.includes('\x1b[2J'), Math.abs(rgb[0] - 102) < 3]).toEqual([true, true]);
    return top + (rows ?? Math.ceil(height / 16));
  };
  const tall = grayFrame(102, 9, 16);
  expect(await bottomAfter(() => it.show(tall))).toBe(12);
  expect(await bottomAfter(() => ['a', 'b', 'c'].forEach((line) => terminal.log(line)))).toBe(9);
  expect(await bottomAfter(() => screen.resize(30, 10))).toBe(6);
  await it.job.beforeStop();
  expect([screen.modes.alternate, it.kitty.images.size, it.type]).toEqual([false, 0, undefined]);
  expect(await bottomAfter(() => it.job.afterStop())).toBe(6);
  await it.surface.close();
  await screen.settle();
  expect([screen.modes.alternate, it.kitty.images.size]).toEqual([false, 0]);
  expect(await bottomAfter(() => it.reopen().then(() => it.show(tall)))).toBe(6);
  await terminal.close();
  expect([screen.modes, it.kitty.images.size]).toEqual([RESTORED, 0]);
});

test.each([
  ['kitty', 13],
  ['iterm2', 12],
  ['sixel', 12],
])('with no status, %s uses %d rows of 13', async (vo, rows) => {
  const it = await open(vo, PROTOCOLS[vo].replies);
  it.terminal.setStatus(undefined);
  await it.show(grayFrame(9, 9, 16));
  const image = PROTOCOLS[vo].read(it);
  expect([image.top, image.rows ?? image.height / 16]).toEqual([0, rows]);
});

test.each([
  ['dst', {}, existsSync('/dev/shm') ? 's' : 't'],
  ['dt', {}, 't'],
  ['d', {}, 'd'],
  ['dst', { SSH_CONNECTION: 'any' }, 'd'],
])('a kitty that reads %s, with %j, is sent pixels by %s under two ids', async (media, env, medium) => {
  const folder = dirname(scratchPath('any'));
  vi.stubEnv('TMPDIR', folder);
  const it = await open('auto', REPLIES.kitty, { media, env });
  const ids = [];
  for (const level of [10, 20, 30]) {
    await it.show(grayFrame(level));
    expect([...it.kitty.images.values()]).toMatchObject([{ medium, rgb: Buffer.alloc(16 * 9 * 3, level) }]);
    ids.push(...it.kitty.images.keys());
  }
  expect([new Set(ids).size, ids[2], readdirSync(folder)]).toEqual([2, ids[0], []]);
});

test('files that kitty leaves unread are few and then gone, and a full disk means direct transfer', async () => {
  const folder = dirname(scratchPath('any'));
  vi.stubEnv('TMPDIR', folder);
  const it = await open('kitty', REPLIES.kitty, { media: 'dt' });
  it.kitty.media = 'd';
  for (let level = 0; level < 12; level++) await it.show(grayFrame(level));
  expect(readdirSync(folder)).toHaveLength(8);
  await it.job.beforeStop();
  expect(readdirSync(folder)).toEqual([]);
  vi.stubEnv('TMPDIR', `${folder}/missing`);
  it.job.afterStop();
  await it.screen.settle();
  expect(PROTOCOLS.kitty.read(it).medium).toBe('d');
});

test('sixel keeps to the colours and the size that the terminal allows', async () => {
  const it = await open('auto', { ...REPLIES.xterm, '?1;1;0S': '\x1b[?1;0;16S', '?2;4;0S': '\x1b[?2;0;200;100S' });
  await it.show(makeFrame());
  expect(lastSixel(it.screen.written)).toMatchObject({ colors: 16, width: 171, height: 96, left: 9, top: 3 });
});

test('sixel keeps its palette through small changes, and renews it for another scene', async () => {
  const it = await open('sixel', REPLIES.xterm);
  const frame = makeFrame();
  const paletteOf = async (shown) => {
    it.screen.written = '';
    await it.show(shown);
    return it.screen.written.match(/#\d+;2;[\d;]+/g).join();
  };
  const first = await paletteOf(frame);
  expect(await paletteOf({ ...frame, data: frame.data.map((code, at) => code + +(at % 7 === 0)) })).toBe(first);
  expect(await paletteOf(grayFrame(51))).toBe('#0;2;20;20;20');
});

test.each([
  [1, 1],
  [17, 9],
  [48, 33],
])('JPEG holds %dx%d of the harshest noise', async (width, height) => {
  const it = await open('iterm2', REPLIES.iterm2);
  const levels = Uint8Array.from({ length: width * height }, (_, at) => (Math.sin(at * at) > 0 ? 255 : 0));
  await it.show(frameOf(levels, { width, height, pixelFormat: 'gray' }));
  const { rgb } = lastIterm2(it.screen.written);
  expect(
    meanError(
      rgb.filter((_, at) => at % 3 === 0),
      levels,
    ),
  ).toBeLessThan(4);
});

test('no more is sent while two updates are unconfirmed, and then the newest frame is', async () => {
  const it = await open('kitty', REPLIES.kitty);
  it.held = [];
  for (const level of [10, 20, 30, 40]) await it.show(grayFrame(level));
  expect(PROTOCOLS.kitty.read(it).rgb[0]).toBe(20);
  await it.answerHeld();
  expect(PROTOCOLS.kitty.read(it).rgb[0]).toBe(40);
});
