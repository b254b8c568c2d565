import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { buildAudioSpecificConfig, parseAudioSpecificConfig } from '../../../src/media/codec-config/aac.js';
import { Mime } from '../../../src/media/mime.js';
import { movie, PICTURE, SOUND } from '../../support/clips.js';
import { ffprobePackets, md5 } from '../../support/extractor-checks.js';
import { ffmpeg, fixture, scratchPath } from '../../support/fixtures.js';
import { box, extract, rewrite, words } from './box-tools.js';

const sound = (extension, flags) => fixture(`sound.${extension}`, `${SOUND} -t 0.3 -strict -2 ${flags}`);
const picture = (extension, flags) => fixture(`picture.${extension}`, `${PICTURE} -frames 2 ${flags}`);

test.each([
  ['mp4', 'aac -ac 6 -ar 96000', { mime: Mime.AAC, channelCount: 6, sampleRate: 96_000 }],
  ['mp4', 'aac -af aformat=channel_layouts=6.1', { mime: Mime.AAC, channelCount: 7 }],
  ['mp4', 'mp2', { mime: Mime.MP2 }],
  ['mov', 'libmp3lame', { mime: Mime.MP3 }],
  ['mp4', 'ac3 -ac 6', { mime: Mime.AC3, channelCount: 6 }],
  ['mp4', 'eac3 -ac 6', { mime: Mime.EAC3, channelCount: 6 }],
  ['mp4', 'dca', { mime: Mime.DTS }],
  ['mp4', 'flac -ar 192000', { mime: Mime.FLAC, sampleRate: 192_000, codecConfig: { length: 34 } }],
  ['mov', 'alac -ar 96000 -ac 1', { mime: Mime.ALAC, sampleRate: 96_000, channelCount: 1 }],
  ['mp4', 'vorbis', { mime: Mime.VORBIS, codecConfig: { 0: 2 } }],
])('%s with %s', async (extension, flags, format) => {
  const path = sound(extension, `-c:a ${flags}`);
  const { formats, summary } = await extract(path);
  const { codecConfig, ...rest } = formats[0];
  expect({ ...rest, codecConfig: { length: codecConfig?.length, 0: codecConfig?.[0] } }).toMatchObject(format);
  expect(summary[0]).toEqual(ffprobePackets(path, 0));
});

test.each([
  ['u8', ''],
  ['s16be', ''],
  ['s16le', '-movflags empty_moov'],
  ['s24le', ''],
  ['s24be', '-ar 96000'],
  ['f32le', ''],
  ['f64be', ''],
  ['mulaw', ''],
])('PCM as %s %s comes whole, in short groups', async (encoding, flags) => {
  const path = sound('mov', `-c:a pcm_${encoding} ${flags}`);
  const { formats, tracks } = await extract(path);
  expect(formats[0]).toMatchObject(encoding === 'mulaw' ? { mime: Mime.G711_MLAW } : { pcmEncoding: encoding });
  expect(md5(Buffer.concat(tracks[0].map(({ data }) => data)))).toBe(md5(ffmpeg(`-i ${path} -f ${encoding} -`)));
  expect(tracks[0].length).toBeGreaterThanOrEqual(8);
  expect(tracks[0].length).toBeLessThan(32);
});

test.each([
  ['mov', 'prores', { mime: Mime.PRORES }],
  ['mov', 'mjpeg', { mime: Mime.MJPEG }],
  ['mp4', 'mpeg2video', { mime: Mime.MPEG2 }],
  ['mov', 'mpeg2video -tag:v xdv2', { mime: Mime.MPEG2 }],
  ['3gp', 'h263 -s 176x144', { mime: Mime.H263 }],
  ['mov', 'qtrle', { mime: Mime.VIDEO_UNKNOWN, codecName: 'rle ' }],
  [
    'mp4',
    'mpeg4 -color_primaries bt2020 -color_trc smpte2084 -colorspace bt2020nc -movflags write_colr',
    { mime: Mime.MPEG4, color: { primaries: 'bt2020', transfer: 'pq', matrix: 'bt2020', range: 'limited' } },
  ],
  [
    'mp4',
    `libx264 -encryption_scheme cenc-aes-ctr -encryption_key ${'1'.repeat(32)} -encryption_kid ${'2'.repeat(32)}`,
    { mime: Mime.H264, encrypted: true },
  ],
])('%s with %s', async (extension, flags, format) => {
  expect((await extract(picture(extension, `-c:v ${flags}`))).formats[0]).toMatchObject(format);
});

test.each([
  ['2b920800', { sampleRate: 44_100, channelCount: 2, hasSbr: true, hasPs: false }],
  ['eb098800', { sampleRate: 48_000, channelCount: 2, hasSbr: true, hasPs: true }],
  ['138856e5a54880', { sampleRate: 44_100, channelCount: 2, hasSbr: true, hasPs: true }],
  ['121056e500', { sampleRate: 44_100, channelCount: 2, hasSbr: false, hasPs: false }],
])('the AAC configuration %s is read', (hex, expected) => {
  expect(parseAudioSpecificConfig(Buffer.from(hex, 'hex'))).toMatchObject({ objectType: 2, ...expected });
});

test('AAC configurations are built, also for a rate that has no index', () => {
  expect([...buildAudioSpecificConfig(2, 44_100, 2)]).toEqual([0x12, 0x10]);
  const config = parseAudioSpecificConfig(buildAudioSpecificConfig(1, 50_000, 7));
  expect(config).toMatchObject({ objectType: 1, sampleRate: 50_000, channelCount: 8 });
});

test.each([
  ['m4a', ''],
  ['mov', ''],
  ['3gp', '-c:a aac'],
  ['mp4', '-movflags use_metadata_tags'],
])('tags in %s %s', async (extension, flags) => {
  const { extractor } = await extract(sound(extension, `-metadata title=Día -metadata album=夜 ${flags}`));
  expect(Object.fromEntries((await extractor.readMetadata()).tags)).toMatchObject({ title: 'Día', album: '夜' });
});

test('numbered tags and cover art are read, and the cover is no track', async () => {
  const cover = picture('apng', '');
  const item = (type, dataType, data) => box(type, box('data', words(dataType, 0), data));
  const items = [item('trkn', 0, words(3, 12 << 16)), item('gnre', 0, '\0\x50'), item('covr', 13, readFileSync(cover))];
  const udta = () => box('udta', box('meta', words(0), box('ilst', ...items)));
  const { extractor } = await extract(rewrite(readFileSync(sound('m4a', '')), { udta }));
  const { tags, coverArt } = await extractor.readMetadata();
  expect(Object.fromEntries(tags)).toEqual({ track: '3/12', genre: 'Hard Rock' });
  expect([coverArt.mime, md5(coverArt.data)]).toEqual(['image/png', md5(readFileSync(cover))]);
  expect(extractor.tracks).toHaveLength(1);
});

test.each(['tref', 'chpl'])('chapters are read without %s, and subtitles are listed', async (removed) => {
  const [list, subtitles] = [scratchPath('chapters.txt'), scratchPath('words.srt')];
  const chapter = (start, title) => `[CHAPTER]\nTIMEBASE=1/1000\nSTART=${start}\nEND=${start + 1500}\ntitle=${title}\n`;
  writeFileSync(list, `;FFMETADATA1\n${chapter(0, 'One')}${chapter(1500, 'Два')}`);
  writeFileSync(subtitles, '1\n00:00:00,000 --> 00:00:01,000\nHello\n');
  const path = fixture('chapters.mp4', `-i ${movie()} -i ${list} -i ${subtitles} -c copy -c:s mov_text`);
  const { extractor, formats } = await extract(rewrite(readFileSync(path), { [removed]: () => box('free') }));
  expect((await extractor.readMetadata()).chapters).toEqual([
    { startUs: 0, title: 'One' },
    { startUs: 1_500_000, title: 'Два' },
  ]);
  expect(formats[2]).toEqual({ kind: 'subtitle', codecName: 'tx3g' });
});
