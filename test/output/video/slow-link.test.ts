import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Terminal } from '../../../src/output/terminal/terminal.js';
import { openTerminalSurface } from '../../../src/output/video/open-terminal-surface.js';
import { lastSixel, REPLIES, repliesTo } from '../../support/graphics.js';
import { frameOf } from './frames.js';

const FRAME_MS = 40;
const [WIDTH, HEIGHT] = [320, 180];
const NOISE = Uint8Array.from({ length: 2 * WIDTH * HEIGHT }, (_, at) => 128 + 127 * Math.sin(at * at));
const PLAIN = NOISE.map(() => 90);

beforeEach(() => void vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** A link in virtual time. Like ssh it takes any write at once, unless the terminal is `silent`: then it has no buffer. */
async function connect(vo, link) {
  const pictures = [];
  let [freeAtMs, frameAtMs, timeUs, type] = [0, 0, 0, undefined];
  const output = {
    isScreen: true,
    size: { columns: 160, rows: 45 },
    ...Object.fromEntries(['onResize', 'onFailure', 'cutShort', 'drain'].map((name) => [name, () => undefined])),
    async write(data) {
      const text = Buffer.from(data).toString('latin1');
      freeAtMs = Math.max(freeAtMs, performance.now()) + text.length / link.bytesPerMs;
      const takesMs = freeAtMs - performance.now();
      if (text.includes('\x1b[?2026h')) pictures.push({ text, lagMs: freeAtMs - frameAtMs + link.delayMs });
      const answer = repliesTo(text, { ...REPLIES.xterm, '16t': '\x1b[6;8;4t', '?2;4;0S': '\x1b[?2;0;320;180S' });
      if (link.silent) await new Promise((resolve) => setTimeout(resolve, takesMs));
      else if (answer && !link.losesAnswers) setTimeout(() => type(Buffer.from(answer)), takesMs + 2 * link.delayMs);
    },
  };
  const terminal = new Terminal({
    output,
    errors: output,
    input: { start: (onData) => (type = onData), stop() {} },
    busyMs: () => (link.busyShare ?? 0) * performance.now(),
  });
  const opening = openTerminalSurface(vo, { terminal, untimed: false }, {});
  await vi.advanceTimersByTimeAsync(1000);
  const surface = await opening;
  return {
    pictures,
    /** Gives the pictures that were sent meanwhile. */
    async play(seconds, { frameMs = FRAME_MS, isPlain = false } = {}) {
      pictures.length = 0;
      for (let index = 0; index < (seconds * 1000) / frameMs; index++) {
        frameAtMs = performance.now();
        const data = (isPlain ? PLAIN : NOISE).subarray(index * 97, index * 97 + WIDTH * HEIGHT);
        void surface.queueFrame({ ...frameOf(data, { width: WIDTH, height: HEIGHT, pixelFormat: 'gray' }), timeUs });
        timeUs += 1000 * frameMs;
        await vi.advanceTimersByTimeAsync(frameMs);
      }
      return [...pictures];
    },
    async close() {
      await Promise.all([surface.close(), terminal.close(), vi.advanceTimersByTimeAsync(5000)]);
    },
  };
}

const mostLagMs = (pictures) => Math.max(...pictures.map(({ lagMs }) => lagMs));

test.each(['blocks', 'sixel', 'kitty', 'iterm2'])('at 200 KB/s, no %s picture is 0.2 s late', async (vo) => {
  const { play, close } = await connect(vo, { bytesPerMs: 200, delayMs: 15 });
  const pictures = await play(2);
  expect(mostLagMs(pictures)).toBeLessThan(200);
  expect(pictures.length).toBeGreaterThanOrEqual(2 * 7);
  await close();
});

test('a link that is fast but long loses neither frames nor detail', async () => {
  const { play, close } = await connect('sixel', { bytesPerMs: 20_000, delayMs: 150 });
  const pictures = await play(1);
  expect([pictures.length, lastSixel(pictures.at(-1).text).width]).toEqual([1000 / FRAME_MS, WIDTH]);
  await close();
});

test('detail falls with the speed, is full in a pause, and returns with the speed', async () => {
  const link = { bytesPerMs: 20_000, delayMs: 1 };
  const { pictures, play, close } = await connect('sixel', link);
  const width = () => lastSixel(pictures.at(-1).text).width;
  await play(0.2);
  link.bytesPerMs = 100;
  await play(8);
  expect(width()).toBeLessThan(WIDTH / 2);
  await vi.advanceTimersByTimeAsync(5000);
  expect(width()).toBe(WIDTH);
  link.bytesPerMs = 20_000;
  await play(2);
  expect(width()).toBe(WIDTH);
  await close();
});

const widthsOf = (pictures) => [...new Set(pictures.map(({ text }) => lastSixel(text).width))];

test('when it is this process that is slow, frames are dropped and the size stays', async () => {
  const link = { bytesPerMs: 20_000, delayMs: 1 };
  const { play, close } = await connect('sixel', link);
  Object.assign(link, { bytesPerMs: 400, busyShare: 0.9 });
  const pictures = await play(3);
  expect(widthsOf(pictures)).toEqual([WIDTH]);
  expect(pictures.length).toBeLessThan(3000 / FRAME_MS / 2);
  await close();
});

test('a slow link is known from the first picture, however busy the start', async () => {
  const link = { bytesPerMs: 200, delayMs: 15, busyShare: 0.9 };
  const { play, close } = await connect('sixel', link);
  link.busyShare = 0;
  expect(mostLagMs(await play(1))).toBeLessThan(200);
  await close();
});

test('a slow link is not taken for a fast one while this process is busy', async () => {
  const link = { bytesPerMs: 200, delayMs: 15 };
  const { play, close } = await connect('sixel', link);
  await play(1);
  link.busyShare = 0.9;
  expect(mostLagMs(await play(4))).toBeLessThan(200);
  await close();
});

test('after a slow spell, a fast link gets full detail again', async () => {
  const link = { bytesPerMs: 20_000, delayMs: 1 };
  const { play, close } = await connect('kitty', link);
  const widthAfter = async (seconds) => Number(/,s=(\d+)/.exec((await play(seconds)).at(-1).text)[1]);
  link.bytesPerMs = 300;
  expect(await widthAfter(2)).toBeLessThan(WIDTH);
  link.bytesPerMs = 20_000;
  expect(await widthAfter(2)).toBe(WIDTH);
  await close();
});

test('plain scenes between busy ones do not change the size', async () => {
  const { play, close } = await connect('sixel', { bytesPerMs: 200, delayMs: 15 });
  await play(2);
  const pictures = [...(await play(1)), ...(await play(3, { isPlain: true })), ...(await play(1))];
  expect(widthsOf(pictures)).toHaveLength(1);
  await close();
});

test('each slide of a slide show is drawn once, in full, however slow the link', async () => {
  const { play, close } = await connect('sixel', { bytesPerMs: 200, delayMs: 15 });
  await play(4, { frameMs: 2000 });
  const pictures = await play(6, { frameMs: 2000 });
  expect([pictures.length, widthsOf(pictures)]).toEqual([3, [WIDTH]]);
  await close();
});

test('a terminal that answers nothing is timed by its writes', async () => {
  const { play, close } = await connect('blocks', { bytesPerMs: 200, delayMs: 0, silent: true });
  await play(2);
  expect(mostLagMs(await play(1))).toBeLessThan(200);
  await close();
});

test('answers that are lost hold the picture up only for a while', async () => {
  const link = { bytesPerMs: 20_000, delayMs: 1 };
  const { play, close } = await connect('ascii', link);
  link.losesAnswers = true;
  expect(await play(0.4)).toHaveLength(2);
  link.losesAnswers = false;
  await vi.advanceTimersByTimeAsync(5000);
  expect(await play(0.4)).toHaveLength(10);
  await close();
});
