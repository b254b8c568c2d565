import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Terminal } from '../../../src/output/terminal/terminal.js';
import { SURFACES } from '../../../src/output/output-registry.js';
import { ffmpeg } from '../../support/fixtures.js';
import { FIXED_PALETTE, meanError, RESTORED, ScreenOutput } from '../../support/screen.js';
import { frameOf, grayFrame, makeFrame } from './frames.js';

// With time at a stand, the emulator never counts as a slow terminal.
beforeEach(() => void vi.useFakeTimers({ toFake: ['performance'] }));

const opened = [];
afterEach(async () => {
  for (const closable of opened.splice(0)) await closable.close();
});

async function open({ columns = 80, rows = 25, untimed = false, name = 'auto', isScreen, input } = {}) {
  const screen = new ScreenOutput(columns, rows, { isScreen });
  const terminal = new Terminal({ output: screen, errors: screen, input });
  terminal.setStatus(() => 'status');
  const warnings = [];
  const surface = await SURFACES[name].create({ terminal, untimed, warn: (message) => warnings.push(message) });
  opened.push(surface, terminal);
  const show = async (frame) => {
    const outcome = await surface.queueFrame(frame);
    await screen.settle();
    return outcome;
  };
  return { screen, terminal, surface, show, warnings };
}

test.each([
  ['wide', {}, { left: 0, top: 0, width: 80, height: 46 }, 'null'],
  ['anamorphic', { pixelAspect: 2 }, { left: 0, top: 12, width: 80, height: 22 }, 'null'],
  [
    'rotated',
    { orientation: { rotationDegrees: 90, mirrored: false } },
    { left: 26, top: 0, width: 27, height: 48 },
    'transpose=clock',
  ],
])('the %s picture is centred above the status, and looks as ffmpeg converts it', async (_, facts, box, turn) => {
  const { screen, show } = await open();
  const frame = makeFrame(facts);
  expect(await show(frame)).toBe('shown');
  expect(screen.picture.box).toEqual(box);
  const expected = frame.through(`${turn},scale=${box.width}:${box.height}:flags=area+accurate_rnd+full_chroma_int`);
  expect(meanError(screen.picture.rgb, expected)).toBeLessThan(2);
  expect(screen.rows[24]).toBe('status');
  expect(screen.modes).toEqual({ alternate: true, cursorVisible: false, wraps: false, updating: false, mouse: false });
});

test('it asks for the size on screen, as stored', async () => {
  const { surface } = await open();
  const geometry = { sourceSize: { width: 1920, height: 1080 }, pixelAspect: 1, orientation: { rotationDegrees: 270 } };
  expect(surface.frameRequest(geometry)).toMatchObject({ size: { width: 48, height: 27 } });
});

test('the shape of a cell, as the terminal tells it, sets the aspect', async () => {
  let answer;
  const { screen, show } = await open({ input: { start: (onData) => (answer = onData), stop() {} } });
  expect(screen.written).toContain('\x1b[16t');
  answer(Buffer.from('\x1b[6;20;8t\x1b[0n'));
  await screen.settle();
  // Its questions about graphics and speed.
  answer(Buffer.from('\x1b[0n'.repeat(3)));
  await show(grayFrame(90, 10, 10));
  expect(screen.picture.box).toMatchObject({ width: 60, height: 48 });
});

test('through motion, noise and a slow fade, no pixel strays by more than 5 levels in all', async () => {
  const { screen, show } = await open({ columns: 48, rows: 15 });
  const clip = '-f lavfi -i testsrc2=s=48x28:d=1.6,noise=alls=3:allf=t,fade=out:0:200 -pix_fmt gbrp';
  const [planar, packed] = [
    ffmpeg(`${clip} -f rawvideo -`),
    ffmpeg(`${clip} -vf format=gbrp -pix_fmt rgb24 -f rawvideo -`),
  ];
  const frameBytes = 48 * 28 * 3;
  for (let start = 0; start < planar.length; start += frameBytes) {
    await show(frameOf(planar.subarray(start, start + frameBytes), { width: 48, height: 28, pixelFormat: 'gbrp' }));
    const errors = screen.picture.rgb.map((level, at) => Math.abs(level - packed[start + at]));
    expect(Math.max(...errors.map((error, at) => (at % 3 ? 0 : error + errors[at + 1] + errors[at + 2])))).toBeLessThan(
      6,
    );
  }
  expect(['▀', '▄'].filter((glyph) => screen.written.includes(glyph))).toHaveLength(2);
});

test('only what has changed is written', async () => {
  const { screen, show } = await open({ columns: 20, rows: 6 });
  const frame = grayFrame(50, 20, 10);
  await show(frame);
  screen.written = '';
  await show(grayFrame(51, 20, 10));
  expect(screen.written).toBe('');
  for (const at of [43, 63, 44, 64, 50, 70]) frame.data[at] = 200;
  await show(frame);
  expect(screen.written).toBe('\x1b[?2026h\x1b[2;4H\x1b[48;2;200;200;200m  \x1b[5C \x1b[0m\x1b[?2026l');
});

test('a picture of another shape leaves nothing of the last', async () => {
  const { screen, show } = await open();
  await show(grayFrame(50));
  await show(grayFrame(200, 9, 16));
  expect(screen.picture.box.width).toBe(27);
  expect(screen.rows[24]).toBe('status');
});

test('a resize redraws at once from a copy, and the component hears of it once', async () => {
  const { screen, surface, show } = await open();
  const frame = grayFrame(120);
  await show(frame);
  frame.data.fill(0);
  const changed = vi.fn();
  surface.onFrameRequestChanged(changed);
  screen.resize(60, 20);
  screen.resize(32, 12);
  await screen.settle();
  expect(screen.picture.box).toEqual({ left: 0, top: 2, width: 32, height: 18 });
  expect([screen.pixel(5, 5), screen.rows[11]]).toEqual([[120, 120, 120], 'status']);
  await expect.poll(() => changed.mock.calls.length, { timeout: 30_000 }).toBe(1);
});

test.each([
  [false, ['shown', 'skipped', 'skipped', 'shown']],
  [true, ['shown', 'shown', 'shown', 'shown']],
])('on a busy terminal, untimed: %s gives %j', async (untimed, outcomes) => {
  const { screen, surface } = await open({ untimed });
  await screen.settle();
  // Holds the surface's own timer still; the emulator's has to run.
  const realTimeout = setTimeout;
  const timers = vi
    .spyOn(globalThis, 'setTimeout')
    .mockImplementation((task, ms) => (ms ? undefined : realTimeout(task)));
  screen.stall();
  const queued = [10, 60, 110, 160].map((level) => surface.queueFrame(grayFrame(level)));
  screen.flow();
  expect(await Promise.all(queued).finally(() => timers.mockRestore())).toEqual(outcomes);
  await screen.settle();
  expect(screen.pixel(40, 20)).toEqual([160, 160, 160]);
});

test('a stalled terminal gives the frame back, and still shows it later', async () => {
  const { screen, surface } = await open();
  screen.stall();
  await surface.queueFrame(grayFrame(10));
  expect(await surface.queueFrame(grayFrame(99))).toBe('skipped');
  screen.flow();
  await screen.settle();
  expect(screen.pixel(40, 20)).toEqual([99, 99, 99]);
});

test('closing cuts a frame short, and still restores the screen', async () => {
  const { screen, surface, terminal } = await open();
  screen.stall();
  await surface.queueFrame(makeFrame());
  const closed = terminal.close();
  screen.flow();
  await closed;
  expect([screen.modes, screen.text]).toEqual([RESTORED, '']);
  expect(await surface.queueFrame(grayFrame(1))).toBe('skipped');
});

test.each([
  [1, 1],
  [2, 1],
  [1, 40],
  [200, 2],
])('a terminal of %dx%d shows a picture', async (columns, rows) => {
  const { screen, show } = await open({ columns, rows });
  await show(grayFrame(77));
  expect(new Set(screen.picture.rgb)).toEqual(new Set([77]));
});

test('in 256 colours, each pixel is the nearest that the fixed palette has', async () => {
  vi.stubEnv('FORCE_COLOR', '2');
  const { screen, show } = await open({ columns: 48, rows: 15 }).finally(() => vi.unstubAllEnvs());
  const frame = makeFrame({ width: 48, height: 28, pixelFormat: 'gbrp' });
  await show(frame);
  expect(screen.written).not.toMatch(/[34]8;2;/);
  const [shown, source] = [screen.picture.rgb, frame.through('null')];
  for (let at = 0; at < source.length; at += 3) {
    const off = (color) => Math.hypot(...color.map((level, channel) => level - source[at + channel]));
    expect(off(shown.slice(at, at + 3))).toBeCloseTo(Math.min(...FIXED_PALETTE.map(off)));
  }
});

test('under NO_COLOR, auto draws plain characters whose ink follows the light', async () => {
  vi.stubEnv('NO_COLOR', '1');
  const { screen, surface, show } = await open({ columns: 10, rows: 4 }).finally(() => vi.unstubAllEnvs());
  const levels = Uint8Array.from({ length: 60 }, (_, at) => (at % 10) * 28.3);
  const format = { width: 10, height: 6, pixelFormat: 'gray' };
  await show(frameOf(levels, format));
  expect([surface.name, ...screen.rows]).toEqual(['ascii', ...Array(3).fill(' .:-=+*#%@'), 'status']);
  expect(screen.written).not.toMatch(/[34]8;/);
  screen.written = '';
  await show(
    frameOf(
      levels.map((level, at) => (at === 3 || at === 13 ? 255 : Math.abs(level - 9))),
      format,
    ),
  );
  expect(screen.written).toBe('\x1b[?2026h\x1b[1;4H@\x1b[?2026l');
});

test('a packed format is refused by name', async () => {
  const { show } = await open();
  const frame = grayFrame(1);
  await expect(show({ ...frame, format: { ...frame.format, pixelFormat: 'pal8' } })).rejects.toThrow(/in pal8/);
});

test('into a pipe, auto writes nothing and warns once, at the first frame', async () => {
  const { screen, show, warnings } = await open({ isScreen: false });
  expect(warnings).toEqual([]);
  await show(grayFrame(1));
  await show(grayFrame(2));
  expect([screen.written, warnings]).toEqual(['', [expect.stringContaining('not a terminal')]]);
});

test('into a pipe, blocks draws, and leaves its last picture in view', async () => {
  const { screen, surface, terminal, show } = await open({ isScreen: false, name: 'blocks' });
  await show(grayFrame(33));
  await surface.close();
  await terminal.close();
  expect([screen.modes, screen.pixel(40, 0), screen.text]).toEqual([RESTORED, [33, 33, 33], '']);
});
