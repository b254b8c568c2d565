import { copyFileSync, writeFileSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { SubtitleDisplay } from '../../src/cli/player/subtitle-display.js';
import { SURFACES } from '../../src/output/output-registry.js';
import { Terminal } from '../../src/output/terminal/terminal.js';
import { MediaPlayer } from '../../src/player/media-player.js';
import { makeFrame } from '../output/video/frames.js';
import { acodec, acodecInPty, until } from '../support/acodec.js';
import { movie } from '../support/clips.js';
import { fixture, scratchPath } from '../support/fixtures.js';
import { Screen, ScreenOutput } from '../support/screen.js';
import { virtualPipeline } from '../support/virtual-pipeline.js';

const opened = [];
afterEach(async () => {
  vi.unstubAllEnvs();
  for (const closable of opened.splice(0).reverse()) await closable.close();
});

function srtFile(text, path = scratchPath('a.srt')) {
  writeFileSync(path, `1\n00:00:00,000 --> 00:01:00,000\n${text}\n`);
  return path;
}

/** A terminal of 20 by 15 that shows one cue, under a picture if there is a `vo`. */
async function showing(text, vo?) {
  const screen = new ScreenOutput(20, 15);
  const terminal = new Terminal({ output: screen, errors: screen });
  terminal.setStatus(() => 'status');
  const pipeline = virtualPipeline();
  const player = new MediaPlayer({ ...pipeline, outputs: {} });
  const display = new SubtitleDisplay(terminal);
  display.attach(player);
  await player.subtitles.addFile(srtFile(text));
  await player.subtitles.select(1);
  await pipeline.clock.advance(1000);
  const surface = vo && (await SURFACES[vo].create({ terminal, untimed: true, warn: expect.unreachable }));
  opened.push(terminal, ...(surface ? [surface] : []));
  await surface?.queueFrame(makeFrame());
  await until(() => screen.rows.some((row) => /^ *[^ ▀▄]/.test(row) && row !== 'status'));
  await screen.settle();
  return { screen, terminal, display };
}

test.each(['blocks', 'ascii', 'sixel', 'kitty', 'iterm2'])('with %s they are text under the picture', async (vo) => {
  const { screen, terminal, display } = await showing('Hello\nthere', vo);
  await until(() => screen.rows[12].includes('Hello'));
  expect(screen.rows.slice(12)).toEqual(['       Hello', '       there', 'status']);
  expect(terminal.pictureArea.rows).toBe(12);
  display.setHidden(true);
  await screen.settle();
  expect([screen.text.includes('Hello'), terminal.pictureArea.rows]).toEqual([false, 14]);
});

test.each([
  ['one two three four five six', [' one two three four', '      five six']],
  ['a\nb\nc', ['       a b c', '']],
  ['漢字の字幕も折り返し。終', [' 漢字の字幕も折り返', '       し。終']],
  ['x'.repeat(45), ['x'.repeat(20), 'x'.repeat(20), '       xxxxx']],
  ['\x1b[2J\x07', ['       \ufffd[2J\ufffd', '']],
])('with no picture, %j is wrapped above the status', async (text, rows) => {
  const { screen, terminal } = await showing(text);
  expect(screen.rows.slice(0, rows.length + 1)).toEqual([...rows, 'status']);
  await terminal.close();
  expect(screen.text).toBe('');
});

test('styles reach their own cells and no others', async () => {
  vi.stubEnv('NO_COLOR', '');
  vi.stubEnv('FORCE_COLOR', '3');
  const { screen } = await showing('<b>b</b><i>i</i><font color=#ff8000>c</font>p');
  const cell = (x, y = 0) => screen.emulator.buffer.active.getLine(y).getCell(x);
  expect([cell(8).isBold(), cell(9).isItalic(), cell(9).isBold()].map(Boolean)).toEqual([true, true, false]);
  expect(cell(10).getFgColor()).toBe(0xff8000);
  expect([cell(11).isAttributeDefault(), cell(0, 2).isAttributeDefault()]).toEqual([true, true]);
});

test('play shows the file beside a film, and --sid and --sub choose otherwise', async () => {
  const film = scratchPath('film.mp4');
  copyFileSync(movie(), film);
  srtFile('beside', film.replace(/mp4$/, 'en.srt'));
  const shown = async (...flags) => {
    const { pty, exited } = acodecInPty(['play', '--no-audio', '--duration', '1', ...flags, film]);
    const screen = new Screen(80, 25);
    const seen = new Set();
    pty.onData((text) => screen.write(text).then(() => seen.add(/beside|named/.exec(screen.text)?.[0])));
    expect(await exited).toBe(0);
    return [...seen].filter(Boolean);
  };
  expect([await shown(), await shown('--sid', 'no'), await shown('--sub', srtFile('named'))]).toEqual([
    ['beside'],
    [],
    ['named'],
  ]);
});

test('a --sub that cannot be read fails in one line, and one that would be overwritten is refused', async () => {
  const play = (...flags) => acodec(['play', '--vo', 'null', '--no-audio', ...flags, movie()]);
  expect(await play('--sub', movie())).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^acodec: .*no SRT.*\n$/),
  });
  const path = srtFile('kept');
  expect((await play('--sub', path, '--stats', path)).code).toBe(2);
});

test('probe tells which subtitle track shows', async () => {
  const flags = '-map 0 -map 0 -c:s srt -disposition:s:0 0 -disposition:s:1 forced -default_mode passthrough';
  const { stdout } = await acodec(['probe', '--json', fixture('a.mkv', `-i ${srtFile('a')} ${flags}`)]);
  expect(JSON.parse(stdout).tracks).toMatchObject([
    { kind: 'subtitle', sid: 1, drawable: true, plays: false },
    { kind: 'subtitle', sid: 2, drawable: true, plays: true, isForced: true },
  ]);
});

test.each([
  [[], 'C.UTF-8', 'in ar'],
  [[], 'en_US.UTF-8', 'in eng'],
  [['--slang', 'fr,ger'], 'en_US.UTF-8', 'in de'],
])('of files in several languages, %j under %s shows the one %s', async (flags, locale, wanted) => {
  const path = scratchPath('film.wav');
  copyFileSync(fixture('long.wav', '-f lavfi -i anullsrc=r=8000:cl=mono -t 60'), path);
  for (const language of ['ar', 'de', 'eng']) srtFile(`in ${language}`, path.replace(/wav$/, `${language}.srt`));
  const { pty, exited } = acodecInPty(['play', '--ao', 'null', ...flags, path], { env: { LC_ALL: locale } });
  let output = '';
  pty.onData((data) => (output += data));
  await until(() => /in (ar|de|eng)/.test(output));
  pty.write('q');
  await exited;
  expect(/in (ar|de|eng)/.exec(output)[0]).toBe(wanted);
});
