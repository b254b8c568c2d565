import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseSubtitleFile, readSubtitleFile } from '../../../src/container/subtitles/subtitle-file.js';
import { MediaError } from '../../../src/foundation/errors.js';
import { createCaptionDecoder } from '../../../src/player/subtitles/caption-decoder.js';
import { ffprobe, fixture, scratchPath } from '../../support/fixtures.js';
import { MemorySource } from '../../support/memory-source.js';
import { plainText, STYLED_CAPTIONS, STYLED_SRT } from './samples.js';

function cuesOf(content, encoding?) {
  const { format, samples } = parseSubtitleFile(Buffer.from(content), encoding);
  const decode = createCaptionDecoder(format);
  return samples.map(({ startUs, endUs, data }) => ({ startUs, endUs, captions: decode(data) }));
}
const brief = (content, encoding?) =>
  cuesOf(content, encoding).map(({ startUs, endUs, captions }) => [startUs / 1000, endUs / 1000, plainText(captions)]);

function converted(extension) {
  const path = scratchPath('in.srt');
  writeFileSync(path, STYLED_SRT);
  return extension === 'srt' ? path : fixture(`out.${extension}`, `-i ${path}`);
}

test.each(['srt', 'ass', 'vtt'])('%s has the times that ffprobe reads, and its styles', (extension) => {
  const path = converted(extension);
  const cues = cuesOf(readFileSync(path));
  const { packets } = ffprobe(path, '-show_packets');
  expect(cues.map(({ startUs, endUs }) => [startUs, endUs - startUs])).toEqual(
    packets.map((packet) => [packet.pts_time, packet.duration_time].map((time) => Math.round(time * 1e6))),
  );
  // ffmpeg writes no colour into WebVTT.
  const count = extension === 'vtt' ? 2 : 3;
  expect(cues.slice(0, count).map(({ captions }) => captions)).toEqual(STYLED_CAPTIONS.slice(0, count));
});

const TWO = '1\n00:00:01,000 --> 00:00:02,500\nDéjà\nvu\n\n2\n00:00:03,000 --> 00:00:04,000\n1984\n';
test.each(
  Object.entries({
    CRLF: TWO.replaceAll('\n', '\r\n'),
    'CRLF converted twice': TWO.replaceAll('\n', '\r\r\n'),
    CR: TWO.replaceAll('\n', '\r'),
    'no indexes': TWO.replace(/^\d\n/gm, ''),
    'no blank lines': TWO.replace('\n\n', '\n'),
    'blank lines everywhere': TWO.replaceAll('\n', '\n\n'),
    'an index at the end': `${TWO}\n3\n`,
    'loose times': TWO.replace('00:00:01,000 --> 00:00:02,500', '0:0:1->00:02.5 X1:10 X2:20'),
    'cues out of order': TWO.split('\n\n').reverse().join('\n\n'),
    'a byte-order mark': `\ufeff${TWO}`,
    'UTF-16LE': Buffer.from(`\ufeff${TWO}`, 'utf16le'),
    'UTF-16BE without a mark': Buffer.from(TWO, 'utf16le').swap16(),
    'Latin-1': Buffer.from(TWO, 'latin1'),
  }),
)('SubRip with %s', (_, content) => {
  expect(brief(content)).toEqual([
    [1000, 2500, 'Déjà/vu'],
    [3000, 4000, '1984'],
  ]);
});

test('a cue with bad times is left out by its line, and does not leak into the one before', () => {
  const content = `${TWO}\n3\n00:00:05,000 --> soon\nlost\n\n4\n00:00:09,000 --> 00:00:08,000\nlost\n`;
  expect(brief(content).map(([, , text]) => text)).toEqual(['Déjà/vu', '1984']);
  expect(parseSubtitleFile(Buffer.from(content)).badLines).toEqual([11, 15]);
});

const srt = (text) => `1\n00:00:01,000 --> 00:00:02,000\n${text}`;
const vtt = (text, settings = '') =>
  `WEBVTT\n\nNOTE a\n\nname\n00:01.000 --> 00:02.000 ${settings}\n${text}\n\nNOTE b\n`;
const ass = (text, styles = '') => `[Script Info]\n${styles}\n[Events]\nComment: 0,0:00:00.00,0:00:09.00,,,0,0,0,,no
Format: Start, End, Style, Text\nDialogue: 0:00:01.00,0:00:02.00,*Sign,${text}`;
const SSA_STYLES = '[V4 Styles]\nFormat: Name, Fontname, PrimaryColour, Bold, Alignment\nStyle: Sign,Arial,65535,-1,6';

test.each([
  [srt('<sighs> 1 < 2 & 3'), [{ text: '<sighs> 1 < 2 & 3' }]],
  [
    srt('<I>a<b>b</I>c'),
    [
      { text: 'a', italic: true },
      { text: 'b', italic: true, bold: true },
      { text: 'c', bold: true },
    ],
  ],
  [srt('{\\an8}<font color=black>a</font><font color="white">b'), [{ text: 'ab' }], true],
  [srt('\x1b]0;x\x07a\u202eb\x9b'), [{ text: '\ufffd]0;x\ufffdab\ufffd' }]],
  [
    vtt('<v Ann><c.x.lime>&lt;a&gt;</c><00:01.500>&#27;', 'line:0'),
    [{ text: '<a>', color: 0xff00 }, { text: '\ufffd' }],
    true,
  ],
  [vtt('<ruby>漢<rt>kan</rt></ruby>', 'line:-1'), [{ text: '漢(kan)' }]],
  [ass('a, {note}b\\nc{\\p1}m 0 0 l 9 9{\\p0\\blur2\\be1\\clip(1,2)\\t(\\i1)}\\hd'), [{ text: 'a, b c\u00a0d' }]],
  [
    ass('a{\\b0\\c&HFF00FF&}b{\\r}c', SSA_STYLES),
    [
      { text: 'a', bold: true, color: 0xffff00 },
      { text: 'b', color: 0xff00ff },
      { text: 'c', bold: true, color: 0xffff00 },
    ],
    true,
  ],
])('the markup of %j', (content, line, isAtTop = false) => {
  expect(cuesOf(content)).toEqual([{ startUs: 1e6, endUs: 2e6, captions: [{ lines: [line], isAtTop }] }]);
});

test.each([
  ['Now{\\alpha&HFF&} and later', 'Now'],
  ['{\\alpha&HFF&}Gone {\\alpha&H00&}back', 'back'],
  ['{\\alphaFF}Gone {\\r}back', 'back'],
  ['{\\alpha&HFF&\\t(0,200,\\alpha&H00&)}Fades in', 'Fades in'],
  ['{\\1a&HFF&}Outline', 'Outline'],
])('transparent ASS text is left out of %s', (text, shown) => {
  const script = `[Script Info]\n[Events]\nDialogue: 0,0:00:01.00,0:00:02.00,Default,,0,0,0,,${text}\n`;
  expect(
    cuesOf(script)[0]
      .captions[0].lines.flat()
      .map((span) => span.text)
      .join(''),
  ).toBe(shown);
});

test('a named encoding overrides the guess', () => {
  expect(brief(Buffer.from(srt('\xe8'), 'latin1'), 'cp1250')[0][2]).toBe('č');
});

test('what is too large, or is not subtitles, is refused', async () => {
  await expect(readSubtitleFile({ sizeBytes: 2 ** 40 })).rejects.toMatchObject({ kind: 'limit' });
  await expect(readSubtitleFile(new MemorySource(Buffer.from('notes')))).rejects.toThrow('it has no SRT');
  expect(plainText(cuesOf(srt('x'.repeat(5000)))[0].captions)).toHaveLength(1000);
});

test('mutated files and samples give printable captions or a MediaError', () => {
  const seeds = [STYLED_SRT, vtt('<c.red>&amp;é</c>', 'line:5%'), ass('{\\i1\\pos(1,2)}a\\Nb', SSA_STYLES)];
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(8), fc.uint8Array({ maxLength: 3 })), { maxLength: 8 });
  const check = (captions) => expect(plainText(captions)).not.toMatch(/[\p{Cc}\p{Cs}\u202a-\u202e]/u);
  const property = fc.property(fc.constantFrom(...seeds), edits, (seed, changes) => {
    let data = Buffer.from(seed);
    for (const [place, removed, added] of changes) {
      const at = place % (data.length + 1);
      data = Buffer.concat([data.subarray(0, at), added, data.subarray(at + removed)]);
    }
    try {
      for (const { startUs, endUs, captions } of cuesOf(data)) {
        expect(Number.isSafeInteger(startUs) && endUs >= startUs).toBe(true);
        check(captions);
      }
    } catch (error) {
      if (!(error instanceof MediaError)) throw error;
    }
    const tx3g = Buffer.concat([Buffer.from('\0\x08'), data.subarray(0, 8), Buffer.from('\0\0\0\0styl\0\x02'), data]);
    const wvtt = Buffer.concat([Buffer.from('\0\0\0\0vttc\0\0\0\0payl'), data]);
    for (const [syntax, sample] of [
      ['tx3g', tx3g],
      ['tx3g', data],
      ['wvtt', wvtt],
      ['wvtt', data],
    ]) {
      check(createCaptionDecoder({ syntax, config: data })(sample));
    }
  });
  fc.assert(property, { seed: 5, numRuns: 200 });
});
