import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { openExtractor } from '../../../src/container/open-extractor.js';
import { openDataSource } from '../../../src/datasource/open-data-source.js';
import { MediaPlayer } from '../../../src/player/media-player.js';
import { createCaptionDecoder } from '../../../src/player/subtitles/caption-decoder.js';
import { findSubtitleFiles } from '../../../src/player/subtitles/external-subtitles.js';
import { fixture, scratchPath } from '../../support/fixtures.js';
import { MemorySource } from '../../support/memory-source.js';
import { loadLazyModules, recordingSurface, virtualPipeline } from '../../support/virtual-pipeline.js';
import { plainText, STYLED_CAPTIONS, STYLED_SRT } from './samples.js';

const SECOND = 1_000_000;
const TOLERANCE_US = 3000;
const srtPath = written('styled.srt', STYLED_SRT);

beforeAll(() => Promise.all([loadLazyModules(), import('../../../src/player/subtitles/timed-text-driver.js')]));

function written(name, content) {
  const path = scratchPath(name);
  writeFileSync(path, content);
  return path;
}

/** 40 s with a key frame each second, and the subtitles twice. */
function clip(name, flags) {
  const video = fixture('video.mp4', '-f lavfi -i color=s=16x16:r=2:d=40 -c:v libx264 -bf 0 -g 2');
  const tracks = '-map 0 -map 1 -map 1 -c:v copy -metadata:s:s:1 language=fra -disposition:s:1 default';
  return fixture(name, `-i ${video} -i ${srtPath} ${tracks} ${flags}`);
}

async function prepared(data, sourceOptions?) {
  const pipeline = virtualPipeline();
  const { clock } = pipeline;
  const player = new MediaPlayer({ ...pipeline, outputs: { surface: recordingSurface(clock) } });
  const [events, warnings] = [[], []];
  player.on('timedText', (captions) => events.push({ captions, positionUs: player.positionUs }));
  player.on('warning', (message) => warnings.push(message));
  player.setDataSource(new MemorySource(data, sourceOptions));
  await clock.wait(player.prepare());
  const seek = async (seconds) => {
    player.seekTo(seconds * SECOND, 'closest');
    await clock.advance(SECOND / 2);
    return plainText(player.subtitles.captions);
  };
  return { clock, player, subtitles: player.subtitles, events, warnings, seek };
}

const MKV = '-cluster_time_limit 1000 -c:s';
describe.each([
  ['tx3g in MP4', 'a.mp4', '-c:s mov_text -movflags faststart', 30],
  ['SRT in Matroska', 'a.mkv', `${MKV} srt`, 30],
  ['ASS in Matroska', 'a.mkv', `${MKV} ass`, 30],
  ['WebVTT in Matroska', 'a.mkv', `${MKV} webvtt`, 30],
  ['SRT in Matroska with no index', 'a.mkv', `-live 1 ${MKV} srt`, 18],
])('%s', (_, name, flags, seekSeconds) => {
  test.each([true, false])('shows on time and across a pause (seekable: %s)', async (seekable) => {
    const { clock, player, subtitles, events } = await prepared(readFileSync(clip(name, flags)), { seekable });
    expect(subtitles.automatic).toMatchObject({ id: 2, language: 'fra' });
    await subtitles.select(2);
    player.start();
    await clock.advance(2 * SECOND);
    player.pause();
    await clock.advance(5 * SECOND);
    player.start();
    await clock.advance(5 * SECOND);
    const [first, second] = STYLED_CAPTIONS;
    expect(events.slice(0, 5).map(({ captions }) => captions)).toEqual([[], first, [], second, []]);
    expect(events.slice(5).map(({ captions }) => plainText(captions))).toEqual(['long']);
    for (const [index, seconds] of [1, 2.5, 3, 4.25, 6].entries()) {
      expect(Math.abs(events[index + 1].positionUs - seconds * SECOND)).toBeLessThan(TOLERANCE_US);
    }
    await clock.wait(player.release());
    expect([subtitles.captions, subtitles.tracks, clock.idle]).toEqual([[], [], true]);
  });

  test('a cue that began before the target of a seek shows, also in a track chosen afterwards', async () => {
    const { clock, subtitles, seek } = await prepared(readFileSync(clip(name, flags)));
    await subtitles.select(1);
    expect(await seek(seekSeconds)).toBe('long');
    await subtitles.select(2);
    await clock.advance(1000);
    expect(plainText(subtitles.captions)).toBe('long');
    expect([await seek(39), await seek(2), await seek(5)]).toEqual(['', 'Plain/two lines', '']);
  });
});

test('tx3g in fragments shows in order from a pipe, and after a seek', async () => {
  // In fragments, ffmpeg lets each cue last until the next.
  const data = readFileSync(clip('a.mp4', '-c:s mov_text -movflags empty_moov+frag_keyframe+delay_moov'));
  const piped = await prepared(data, { seekable: false });
  await piped.subtitles.select(1);
  piped.player.start();
  await piped.clock.advance(7 * SECOND);
  expect(piped.events.map(({ captions }) => plainText(captions)).filter(Boolean)).toEqual([
    'Plain/two lines',
    '漢字 bold é',
    'long',
  ]);
  const { subtitles, seek } = await prepared(data);
  await subtitles.select(1);
  expect([await seek(18), await seek(2)]).toEqual(['long', 'Plain/two lines']);
});

test('wvtt gives each cue of a sample', async () => {
  const box = (type, ...parts) => {
    const bytes = Buffer.concat([Buffer.from(`....${type}`), ...parts.map((part) => Buffer.from(part))]);
    bytes.writeUInt32BE(bytes.length);
    return bytes;
  };
  const sample = Buffer.concat([
    box('vttc', box('sttg', 'line:0'), box('payl', 'top')),
    box('vttc', box('payl', '<i>low')),
  ]);
  // ffmpeg cannot write wvtt, so a tx3g sample of the same size makes way for it.
  const filler = 'x'.repeat(sample.length - 2);
  const text = written('a.srt', `1\n00:00:01,000 --> 00:00:03,000\n${filler}\n`);
  const data = readFileSync(
    fixture('a.mp4', `-i ${clip('a.mkv', `${MKV} srt`)} -i ${text} -map 0:v -map 1 -c:v copy -c:s mov_text`),
  );
  sample.copy(data, data.indexOf(filler) - 2);
  data.write('wvtt', data.indexOf('tx3g'));
  const { subtitles, seek } = await prepared(data);
  await subtitles.select(1);
  await seek(2);
  expect(subtitles.captions).toEqual([
    { isAtTop: true, lines: [[{ text: 'top' }]] },
    { isAtTop: false, lines: [[{ text: 'low', italic: true }]] },
  ]);
});

test('subtitles keep to the picture in a file that starts late', async () => {
  const { subtitles, seek } = await prepared(readFileSync(clip('a.mkv', `-output_ts_offset 100 ${MKV} srt`)));
  await subtitles.select(1);
  expect([await seek(2), await seek(5)]).toEqual(['Plain/two lines', '']);
});

test('the fallback extractor has ffmpeg convert a text track', async () => {
  const source = await openDataSource(clip('a.nut', '-c:s text'));
  const extractor = await openExtractor(source, { warn: expect.unreachable });
  const [{ startUs, data }] = await extractor.readSubtitles(2, SECOND, 1.1 * SECOND);
  expect([startUs, createCaptionDecoder(extractor.tracks[2].textFormat)(data)]).toEqual([SECOND, STYLED_CAPTIONS[0]]);
  await extractor.close();
  await source.close();
});

test('a file comes before the tracks, shows overlaps together and repeats once; bad choices only warn', async () => {
  const data = readFileSync(clip('a.mkv', `${MKV} webvtt`));
  data.write('S_HDMV/PGS'.padEnd(18, '\0'), data.indexOf('D_WEBVTT/SUBTITLES'));
  const { subtitles, seek, warnings } = await prepared(data);
  const cue = (from, to, text) => `00:00:0${from},000 --> 00:00:0${to},000\n${text}\n\n`;
  await subtitles.addFile(written('b.srt', cue(1, 9, 'one') + cue(2, 4, 'two') + cue(2, 4, 'two')));
  expect(subtitles.automatic).toEqual({ id: 3, title: 'b.srt', isExternal: true });
  await subtitles.select(3);
  expect([await seek(3), await seek(5)]).toEqual(['one|two', 'one']);
  await expect(subtitles.addFile('missing.srt')).rejects.toThrow(/^missing.srt: .*no such file/);
  for (const id of [1, 4]) await subtitles.select(id);
  expect([subtitles.selected, subtitles.captions]).toEqual([undefined, []]);
  expect(warnings).toEqual([expect.stringContaining('made of pictures'), 'cannot show subtitle track 4: it has 3']);
});

test('files beside an input are those named after it', async () => {
  const folder = dirname(scratchPath('x'));
  const names = ['A (1).en.forced.vtt', 'a (1).SRT', 'A (1).pt-BR.ass', 'A (1).part2.srt', 'A (1)b.srt', 'A (1).txt'];
  for (const name of names) writeFileSync(join(folder, name), '');
  mkdirSync(join(folder, 'A (1).ssa'));
  expect(await findSubtitleFiles(join(folder, 'A (1).mkv'))).toEqual([
    { path: join(folder, names[1]) },
    { path: join(folder, names[2]), language: 'pt-br' },
    { path: join(folder, names[0]), language: 'en' },
  ]);
});
