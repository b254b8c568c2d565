import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { UPRIGHT } from '../../../src/media/decoded-format.js';
import { SdlSurface } from '../../../src/output/sdl/sdl-surface.js';
import { InputParser } from '../../../src/output/terminal/input-parser.js';
import { acodec, childrenOf, until } from '../../support/acodec.js';
import { movie } from '../../support/clips.js';
import { ffmpeg, fixture } from '../../support/fixtures.js';
import { meanError } from '../../support/screen.js';
import { startDisplay } from '../../support/x-display.js';
import { grayFrame, makeFrame, padded } from '../video/frames.js';

const EXACT = 'flags=bilinear+accurate_rnd+full_chroma_int';
let display;
let surface;

beforeAll(async () => {
  display = await startDisplay(640, 400);
  Object.assign(process.env, display.env);
});
afterAll(() => display.stop());

const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 50 });
const openWindow = async () => (surface = await SdlSurface.open({ untimed: false, warn: expect.unreachable }));
const windowProcess = () => childrenOf(process.pid).find(({ command }) => command.includes('window-child'));

async function closeWindow() {
  await surface.close();
  await until(() => display.screenshot().width === 0);
}

function expectOnScreen(width, height, expected, tolerance = 2) {
  return eventually(() => {
    const shot = display.screenshot();
    expect([shot.width, shot.height]).toEqual([width, height]);
    expect(meanError(shot.rgb, expected)).toBeLessThan(tolerance);
  });
}

describe.each(['opengl', 'software'])('with the %s renderer', (driver) => {
  beforeAll(async () => {
    vi.stubEnv('SDL_RENDER_DRIVER', driver);
    await (await openWindow()).queueFrame(grayFrame(90, 320, 180));
    await expectOnScreen(320, 180, Array(320 * 180 * 3).fill(90));
  });
  afterAll(closeWindow);

  /** The screen is cleared first, so that the picture of the case before cannot pass for this one. */
  async function show(frame) {
    await surface.queueFrame(grayFrame(0, 320, 180));
    await until(() => display.screenshot().width === 0);
    await surface.queueFrame(frame);
  }

  test.each([
    ['bt601', 'limited', 'yuv420p'],
    ['bt709', 'limited', 'yuv420p'],
    ['bt601', 'full', 'yuvj420p'],
    ['bt709', 'full', 'yuvj420p'],
    ['bt709', 'limited', 'yuv420p10le'],
    ['bt2020', 'limited', 'yuv420p10le'],
    ['bt709', 'limited', 'yuv444p'],
  ])('%s in %s range as %s has the colours that went in', async (matrix, range, pixelFormat) => {
    const filter = `scale=out_color_matrix=${matrix}:out_range=${range}:${EXACT}`;
    const frame = makeFrame({ pixelFormat, filter, color: { matrix, range } });
    await show(pixelFormat.endsWith('p') ? padded(frame) : frame);
    await expectOnScreen(320, 180, makeFrame({ pixelFormat: 'gbrp' }).through('null'));
  });

  test.runIf(ffmpeg('-filters').includes(' zscale '))(
    'HDR midtones come back, and the component is asked anew',
    async () => {
      const dim = 'lutrgb=r=30+val*0.55:g=30+val*0.55:b=30+val*0.55';
      const filter = `${dim},zscale=tin=bt709:pin=bt709:t=smpte2084:p=bt2020:m=bt2020nc:r=tv:npl=203`;
      const onChange = vi.fn();
      surface.onFrameRequestChanged(onChange);
      await show(makeFrame({ pixelFormat: 'yuv420p10le', filter, color: { transfer: 'pq' } }));
      await expectOnScreen(320, 180, makeFrame({ pixelFormat: 'gbrp' }).through(dim));
      expect(onChange).toHaveBeenCalled();
    },
  );

  test.each([
    ['turned right', { orientation: { rotationDegrees: 90, mirrored: false } }, 102, 180, 'transpose=clock'],
    [
      'mirrored and turned left',
      { orientation: { rotationDegrees: 270, mirrored: true } },
      102,
      180,
      'hflip,transpose=cclock',
    ],
    ['of wide pixels', { pixelAspect: 2 }, 320, 90, 'null'],
    ['of odd size', { width: 161, height: 91 }, 318, 180, 'null'],
  ])('a picture %s keeps its shape', async (_, facts, width, height, turn) => {
    const frame = makeFrame({ ...facts, ...(facts.orientation && { pixelAspect: 180 / 102 / (320 / 180) }) });
    await show(frame);
    await expectOnScreen(width, height, frame.through(`${turn},scale=${width}:${height}:${EXACT}`), 3);
  });
});

describe('a window', () => {
  const scaledTo = (width, height) => [width, height, makeFrame().through(`scale=${width}:${height}:${EXACT}`), 3];
  const openShowing = async () => {
    await (await openWindow()).queueFrame(makeFrame());
    await expectOnScreen(...scaledTo(320, 180));
    await display.xdotool('getactivewindow windowfocus --sync');
  };
  afterEach(closeWindow);

  test('draws its last picture again after a resize and in full screen, and asks for frames to match', async () => {
    await openShowing();
    const hd = { sourceSize: { width: 1920, height: 1080 }, pixelAspect: 1, orientation: UPRIGHT };
    const requests = [];
    surface.onFrameRequestChanged(() => requests.push(surface.frameRequest(hd)));
    await display.xdotool('getactivewindow windowsize 160 200');
    await expectOnScreen(...scaledTo(160, 90));
    await eventually(() =>
      expect(requests.at(-1)).toMatchObject({ size: { width: 160, height: 90 }, deinterlace: true }),
    );
    surface.toggleFullScreen();
    await expectOnScreen(...scaledTo(640, 360));
    await display.xdotool('key Escape');
    await expectOnScreen(...scaledTo(160, 90));
    await display.xdotool('getactivewindow mousemove --window %1 50 50 click --repeat 2 --delay 20 1');
    await expectOnScreen(...scaledTo(640, 360));
  });

  test('names keys as a terminal does, has a title, and tells of its close button', async () => {
    await openShowing();
    const inTerminal = {
      ...{ q: 'q', 'shift+q': 'Q', space: ' ', Return: '\r', BackSpace: '\x7f', bracketleft: '[', question: '?' },
      ...{ Left: '\x1b[D', 'shift+Right': '\x1b[1;2C', 'ctrl+Up': '\x1b[1;5A', Prior: '\x1b[5~', Home: '\x1b[H' },
      ...{ 'ctrl+c': '\x03', 'alt+x': '\x1bx', 'shift+Tab': '\x1b[Z', 9: '9' },
    };
    const expected = new InputParser().feed(Buffer.from(Object.values(inTerminal).join(''))).map(({ name }) => name);
    const keys = [];
    surface.onKey((key) => keys.push(key));
    await display.xdotool(`key ${Object.keys(inTerminal).join(' ')}`);
    await eventually(() => expect(keys).toEqual(expected));
    surface.setTitle('a\x1b.mp4');
    await eventually(async () =>
      expect(await display.xdotool('getactivewindow getwindowname')).toMatch(/^a\P{Cc}+\.mp4$/u),
    );
    const closed = new Promise((resolve) => surface.onClose(resolve));
    await display.xdotool('key alt+F4');
    await closed;
  });

  test('draws subtitles and messages in their places and colours, and takes markup for text', async () => {
    await (await openWindow()).queueFrame(grayFrame(90, 320, 180));
    /** The rows in which some pixel passes a test. */
    const rowsWith = (passes) => {
      const { rgb, width } = display.screenshot();
      const rows = rgb.flatMap((red, at) =>
        at % 3 === 0 && passes(red, rgb[at + 2]) ? Math.floor(at / 3 / width) : [],
      );
      return [...new Set(rows)];
    };
    const white = () => rowsWith((red, blue) => red > 150 && blue > 150);
    const yellow = () => rowsWith((red, blue) => red > 150 && blue < 50);
    surface.showCaptions([
      { isAtTop: false, lines: [[{ text: '<span size="0"> & <oops', bold: true }]] },
      { isAtTop: true, lines: [[{ text: 'Sign', color: 0xffff00 }]] },
    ]);
    await eventually(() => expect(Math.min(white().length, yellow().length)).toBeGreaterThan(5));
    expect(Math.min(...white())).toBeGreaterThan(150);
    expect(Math.max(...yellow())).toBeLessThan(30);
    surface.showCaptions([]);
    surface.showMessage('Volume 50');
    await eventually(() => expect(white()[0]).toBeLessThan(30));
    await expectOnScreen(320, 180, Array(320 * 180 * 3).fill(90), 0.01);
  });

  test('that stalls holds no frame for long and then shows the newest; one that is lost fails', async () => {
    await openShowing();
    const { pid } = windowProcess();
    process.kill(pid, 'SIGSTOP');
    const outcomes = await Promise.all([10, 20, 30].map((level) => surface.queueFrame(grayFrame(level, 320, 180))));
    expect(outcomes.slice(1)).toEqual(['skipped', 'skipped']);
    process.kill(pid, 'SIGCONT');
    await expectOnScreen(320, 180, Array(320 * 180 * 3).fill(30), 0.01);
    process.kill(pid, 'SIGKILL');
    await eventually(() => expect(surface.queueFrame(grayFrame(0))).rejects.toThrow('the window was lost'));
  });
});

test('play --vo sdl pauses on a frame of the file, and ends with 0 when the window is closed', async () => {
  const path = movie('', 30);
  const playing = acodec(['play', '--vo', 'sdl', '--no-audio', path]);
  await until(() => display.screenshot().width === 320);
  expect(await display.xdotool('getactivewindow getwindowname')).toBe('movie.mp4');
  await display.xdotool('key space Home');
  await expectOnScreen(
    320,
    180,
    ffmpeg(`-i ${path} -frames 1 -vf scale=320:180:${EXACT} -pix_fmt rgb24 -f rawvideo -`),
    4,
  );
  await display.xdotool('key alt+F4');
  expect(await playing).toMatchObject({ code: 0, stderr: '' });
  await until(() => display.screenshot().width === 0);
});

test('play --fullscreen fills the screen, and ? lists the keys over the picture', async () => {
  const dark = fixture('dark.mp4', '-f lavfi -i color=0x404040:s=160x90:r=5:d=60 -c:v libx264 -pix_fmt yuv420p');
  const playing = acodec(['play', '--fullscreen', dark]);
  const hasText = () => display.screenshot().rgb.some((level) => level > 200);
  await until(() => display.screenshot().width > 400);
  expect(hasText()).toBe(false);
  await display.xdotool('key question');
  await until(hasText);
  await display.xdotool('key question');
  await until(() => !hasText());
  await display.xdotool('key q');
  expect(await playing).toMatchObject({ code: 0, stderr: '' });
});

test('with no display, --vo sdl says so in one line', async () => {
  expect(await acodec(['play', '--vo', 'sdl', movie()], { DISPLAY: '', SDL_VIDEODRIVER: 'x11' })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^acodec: there is no display for a window; .*\n$/),
  });
});
