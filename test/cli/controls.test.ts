import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { keyHelp } from '../../src/cli/player/key-table.js';
import { Spectrum, SPECTRUM_FRAMES } from '../../src/cli/player/spectrum.js';
import { readMouseReport } from '../../src/output/terminal/mouse.js';
import { acodecInPty, childrenOf, until } from '../support/acodec.js';
import { movie, PICTURE } from '../support/clips.js';
import { ffmpeg, ffprobe, fixture, scratchPath } from '../support/fixtures.js';
import { startDisplay } from '../support/x-display.js';
import { meanError, RESTORED, Screen } from '../support/screen.js';

const [COLUMNS, ROWS] = [100, 30];

function written(name, contents) {
  const path = scratchPath(name);
  writeFileSync(path, contents);
  return path;
}

/** Each step types keys, and waits for what the screen must then show. */
function session(args, env = {}) {
  const cwd = dirname(scratchPath('x'));
  const { pty, exited } = acodecInPty(['play', '--ao=null', '--vo=blocks', '--pause', ...args], {
    cols: COLUMNS,
    rows: ROWS,
    cwd,
    env,
  });
  const screen = new Screen(COLUMNS, ROWS);
  pty.onData((text) => void screen.write(text));
  const step = async (keys, expected) => {
    pty.write(keys);
    await until(() => expected.test(screen.text)).catch(() => expect(screen.text).toMatch(expected));
  };
  const quit = async (code) => {
    pty.write('q');
    expect(await exited).toBe(code);
    await until(() => !screen.modes.alternate);
    expect(screen.modes).toEqual(RESTORED);
  };
  return { cwd, screen, step, quit, pid: pty.pid };
}

test('the pipeline panel shows each layer, who holds the buffers, and a stall', async () => {
  const { screen, step, quit, pid } = session(['--prefer=ffmpeg', movie()]);
  await step('', /Paused/);
  await until(() => screen.pixel(COLUMNS / 2, ROWS));
  const decoders = () => childrenOf(pid).filter(({ command }) => command.includes('rawvideo'));
  // The seek goes on in the spare, which starts a little after the first picture.
  await until(() => decoders().length === 2);
  for (const child of decoders()) process.kill(child.pid, 'SIGSTOP');
  await step('\x1b[1;2C', /warning/);
  await step('d', /stalls 1, recoveries 1[^]*Stall +OMX.ffmpeg.h264.decoder stalled in Executing/);
  await step('', /Video +OMX.ffmpeg.h264.decoder: \d+ packets in, \d+ frames out/);
  await step(
    '',
    /state +MediaCodec STARTED, ACodec Executing, OMX Executing\n +input .*\n +output +D{6} +6 Downstream/,
  );
  await step('', /Renderer +paused; queued: 6 frames.*\nSink +null, paused.*\nClock +0:01.000 at 1x/);
  await quit(0);
});

test('the keys and the mouse drive a film', async () => {
  const chapter = (start, title) => `[CHAPTER]\nTIMEBASE=1/1\nSTART=${start}\nEND=${start + 10}\ntitle=${title}\n`;
  const tags = written('tags.txt', `;FFMETADATA1\ntitle=A \x1b[31mfilm\n${chapter(0, 'One')}${chapter(10, 'Two')}`);
  const cues = written('cues.srt', '1\n00:00:00,000 --> 00:00:20,000\nHello there\n');
  const film = fixture(
    'film.mkv',
    `-f lavfi -i testsrc2=s=64x36:r=5 -f lavfi -i sine=r=8000 -i ${tags} -i ${cues} -map 0 -map 1 -map 1 -map 3
     -map_metadata 2 -metadata:s:a:1 language=fra -t 20 -c:v libx264 -g 10 -c:a pcm_s16le`,
  );
  const { screen, step, quit } = session(['--sid=no', '--volume=50', film]);
  await step('', /Paused +0:00 \/ 0:20 +A \ufffd\[31mfilm +vol 50% +\? keys/);
  expect(screen.modes.mouse).toBe(true);
  await step('..', /Frame at 0:00.400/);
  await step(',', /Frame at 0:00.200/);
  await step('\x1b[5~', /0:10 \/ 0:20 +Chapter 2 of 2: Two/);
  await step(`\x1b[<0;76;${ROWS - 1}M\x1b[<0;76;${ROWS - 1}m`, /━{20}╋━{25}─{24}\n.*0:15 \/ 0:20/);
  await step(`\x1b[<0;10;3M\x1b[<32;11;${ROWS - 1}M0}+L`, /0:15 .*loop +delay 100 ms +2x +vol 55%/);
  await step('\x7fm-L', /Loop off +muted/);
  await step('#', /Audio 2 of 2: fra/);
  await step('l\x1b[Dl', /Loop from 0:10.\d+ to 0:15.\d+/);
  await step('j', /Hello there/);
  await step('v', /^(?![^]*Hello)[^]*Subtitles hidden/);
  await step('i', /Audio +audio\/raw, 8000 Hz, 1 ch.*\n +OMX.acodec.raw.decoder/);
  await step('?', /step a frame/);
  for (const [keys, meaning] of keyHelp()) expect(screen.text.replace(/ +/g, ' ')).toContain(`${keys} ${meaning}`);
  await quit(0);
});

test('the next item gets the tracks that the keys chose, by their language', async () => {
  const episode = (name, languages) => {
    const cues = languages.map(
      (code) => `-i ${written('cues.srt', `1\n00:00:00,000 --> 00:00:20,000\n${name} in ${code}\n`)}`,
    );
    const tracks = languages.map(
      (code, at) =>
        `-map 0 -map ${at + 1} -metadata:s:a:${at} language=${code} -metadata:s:s:${at} language=${code} -ar:a:${at} ${code === 'fra' ? 11_025 : 8000}`,
    );
    return fixture(`${name}.mkv`, `-f lavfi -i sine ${cues.join(' ')} ${tracks.join(' ')} -t 20 -c:a pcm_s16le`);
  };
  const { step, quit } = session([episode('one', ['eng', 'fra']), episode('two', ['eng', 'deu', 'fra'])]);
  await step('', /one in eng/);
  await step('#', /Audio 2 of 2: fra, .*1 ch/);
  await step('j', /one in fra/);
  await step('>', /two in fra/);
  await step('i', /11025 Hz/);
  await step('\x1b', /^(?![^]*11025 Hz)/);
  await quit(0);
});

test('a screenshot is the frame on show, upright at its own size, under a new name', async () => {
  const bytes = readFileSync(fixture('picture.mp4', `${PICTURE} -t 1 -c:v libx264 -pix_fmt yuv444p`));
  [0, 0x10000, 0, -0x10000, 0].forEach((value, index) =>
    bytes.writeInt32BE(value, bytes.lastIndexOf('tkhd') + 44 + 4 * index),
  );
  const input = written('my clip.mp4', bytes);
  const { cwd, step, quit } = session(['--start=0.6', input]);
  writeFileSync(join(cwd, 'my-clip-0001.png'), 'precious');
  await step('', /▄/);
  await step('s', /Saved my-clip-0002.png/);
  await step('s', /./);
  await quit(0);
  expect([readdirSync(cwd).length, readFileSync(join(cwd, 'my-clip-0001.png'), 'utf8')]).toEqual([3, 'precious']);
  const shot = join(cwd, 'my-clip-0003.png');
  expect(ffprobe(shot, '-show_streams').streams[0]).toMatchObject({ width: 90, height: 160 });
  const rgb = (...args) => [...ffmpeg([...args, '-frames:v', '1', '-pix_fmt', 'rgb24', '-f', 'rawvideo', '-'])];
  expect(meanError(rgb('-i', shot), rgb('-i', input, '-ss', '0.6'))).toBeLessThan(1);
});

test('sound shows its tags and cover, and the keys walk the playlist past a bad item', async () => {
  const song = (name, color) =>
    fixture(`${name}.flac`, [
      ...[
        '-f',
        'lavfi',
        '-i',
        'sine=r=8000:d=30',
        '-i',
        fixture(name, `-f lavfi -i color=${color}:s=32x16 -frames:v 1`),
      ],
      ...`-map 0 -map 1 -c:v copy -disposition:v attached_pic -metadata title=${color} -metadata artist=歌手`.split(
        ' ',
      ),
    ]);
  const { screen, step, quit } = session([song('a.png', 'red'), scratchPath('none.mp3'), song('b.jpg', 'blue')]);
  await step('', /red\n +歌手[^]*1\/3 +red/);
  await until(() => screen.pixel(50, 10)?.[0] > 240);
  await step('<', /This is the first item/);
  await step('>', /none.mp3: no such file[^]*Paused.*3\/3 +blue/);
  await until(() => screen.pixel(50, 10)?.[2] > 240);
  await step(' ', /██/);
  await step('<', /Playing.*1\/3 +red/);
  await quit(1);
});

const redClip = () => fixture('red.mp4', '-f lavfi -i color=red:s=320x180:r=5 -t 60 -c:v libx264 -g 5');

test('w moves the picture to a window, whose keys work and bring it back', async () => {
  const display = await startDisplay(640, 480);
  try {
    const { screen, step, quit } = session([redClip()], display.env);
    await step('', /\? keys/);
    await step('w', /^[^▀▄]*Paused/);
    await until(() => display.screenshot().rgb[0] > 240 && !screen.modes.alternate);
    expect(screen.modes.mouse).toBe(false);
    await display.xdotool('key Right');
    await step('', /Paused +0:05/);
    await display.xdotool('key space w');
    await until(() => screen.pixel(50, 10)?.[0] > 240 && display.screenshot().width === 0);
    await step('', /Playing +0:\d\d/);
    await quit(0);
  } finally {
    await display.stop();
  }
});

test('with no display, w says so and the picture stays', async () => {
  const { screen, step, quit } = session([redClip()], { DISPLAY: '', SDL_VIDEODRIVER: 'x11' });
  await step('', /\? keys/);
  await step('w', /There is no display/);
  expect(screen.pixel(50, 10)[0]).toBeGreaterThan(240);
  await quit(0);
});

test.each([100, 1000, 10_000])('the spectrum puts %d Hz at its place and level', (hertz) => {
  const samples = Float32Array.from(
    { length: SPECTRUM_FRAMES },
    (_, at) => 0.01 * Math.sin((2 * Math.PI * hertz * at) / 48_000),
  );
  const rows = new Spectrum().draw({ samples, sampleRate: 48_000 }, 119, 22, false);
  const top = rows.findIndex((row) => row !== '');
  // 40 bars from 40 Hz to 16 kHz, and 3 dB a row from -9 dB down, tilted by 3 dB an octave.
  expect(Math.abs(rows[top].search(/\S/) / 3 + 0.5 - (40 * Math.log(hertz / 40)) / Math.log(400))).toBeLessThan(1);
  expect(Math.abs(top + 0.5 - ((40 - 9) / 3 - Math.log2(hertz / 1000)))).toBeLessThan(1.2);
});

test('both forms of mouse report are read, and a release is nothing', () => {
  const press = { action: 'press', column: 9, rowFromBottom: 1 };
  const reports = ['\x1b[<0;10;23M', '\x1b[M *7', '\x1b[<0;10;23m', '\x1b[M#*7'];
  expect(reports.map((report) => readMouseReport(report, 24))).toEqual([press, press, undefined, undefined]);
});
