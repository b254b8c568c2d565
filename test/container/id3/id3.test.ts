import { readFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { flacFormat } from '../../../src/container/flac/flac-format.js';
import { readLeadingTags } from '../../../src/container/id3/id3v2.js';
import { readTrailingTags } from '../../../src/container/id3/trailing-tags.js';
import { mp3Format } from '../../../src/container/mp3/mp3-format.js';
import { SourceReader } from '../../../src/datasource/source-reader.js';
import { openBytes } from '../../support/extractor-checks.js';
import { ffprobe, fixture } from '../../support/fixtures.js';
import { MemorySource } from '../../support/memory-source.js';
import { bareMp3, encoded, saved } from '../frames/streams.js';
import { ape, be32, bytes, frame, id3v1, id3v2, JPEG, LYRICS3, syncSafe, unsynchronise } from './build-tags.js';

async function metadataOf(data, container = mp3Format) {
  const { tags, chapters, coverArt } = await (await openBytes(container, data)).extractor.readMetadata();
  return { tags: Object.fromEntries(tags), chapters, cover: coverArt && [coverArt.mime, Buffer.from(coverArt.data)] };
}
const around = (before, after = '') => metadataOf(bytes(before, bareMp3(), after));
const utf16 = (text) => bytes('\x01\xff\xfe', Buffer.from(text, 'utf16le'));
const COVER = ['image/jpeg', JPEG];

test.each([3, 4])("version 2.%d gives ffprobe's tags and chapters", async (version) => {
  const chapter = (start, title) => `[CHAPTER]\nTIMEBASE=1/1000\nSTART=${start}\nEND=${start + 400}\ntitle=${title}\n`;
  const tags = 'title=Über 東京\nartist=A\nalbum_artist=B\ndate=1999\ntrack=3/9\ngenre=Dub\nmood=calm\n';
  const list = saved(`;FFMETADATA1\n${tags}${chapter(0, 'One')}${chapter(400, 'Två')}`);
  const path = fixture('a.mp3', `-i ${saved(bareMp3())} -i ${list} -map_metadata 1 -c copy -id3v2_version ${version}`);
  const { format, chapters } = ffprobe(path, '-show_format -show_chapters');
  expect(chapters).toHaveLength(2);
  expect(await metadataOf(readFileSync(path))).toEqual({
    tags: format.tags,
    chapters: chapters.map(({ start, tags: { title } }) => ({ startUs: start * 1000, title })),
  });
});

const picture = (type, data) => bytes('\0image/png\0', [type], 'words\0', data);
const plain = (version) => [frame(version, 'TIT2', utf16('Tÿ')), frame(version, 'APIC', picture(3, JPEG))];
const flagged = (version, flags, wrap) => [
  frame(version, 'TIT2', wrap(utf16('Tÿ')), flags),
  frame(version, 'APIC', wrap(picture(3, JPEG)), flags),
];
const FORMS = {
  'version 2.2': id3v2(2, [frame(2, 'TT2', '\0T\xff'), frame(2, 'PIC', bytes('\0JPG\x03\0', JPEG))]),
  'an unsynchronised tag': id3v2(3, [unsynchronise(bytes(...plain(3)))], 0x80),
  'unsynchronised frames': id3v2(
    4,
    flagged(4, 3, (body) => bytes(syncSafe(body.length), unsynchronise(body))),
  ),
  'compressed frames': id3v2(
    3,
    flagged(3, 0x80, (body) => bytes(be32(body.length), deflateSync(body))),
  ),
  'an extended header in 2.3': id3v2(3, [be32(6), Buffer.alloc(6), ...plain(3)], 0x40),
  'an extended header and a footer in 2.4': id3v2(4, [syncSafe(6), [1, 0], ...plain(4)], 0x50),
  'plain sizes in 2.4': id3v2(4, [frame(3, 'PRIV', Buffer.alloc(260, 1)), ...plain(4)]),
  'two tags': bytes(id3v2(3, [plain(3)[0]]), id3v2(4, [frame(4, 'TIT2', '\0Later'), plain(4)[1]])),
  'a front cover after another picture': id3v2(3, [frame(3, 'APIC', picture(4, '\x89PNG')), ...plain(3)]),
};
test.each(Object.entries(FORMS))('%s', async (_, tag) =>
  expect(await around(tag)).toEqual({ tags: { title: 'Tÿ' }, chapters: [], cover: COVER }),
);

test.each([
  ['TCON', '\x0017', { genre: 'Rock' }],
  ['TCON', '\0(9)(RX)Own', { genre: 'Metal; Remix; Own' }],
  ['TCON', '\0(17)Rock', { genre: 'Rock' }],
  ['TCON', '\0((sic)', { genre: '(sic)' }],
  ['TPE1', '\x03One\0Two\0', { artist: 'One; Two' }],
  ['TPE1', '\x02\0A\x01\0', { artist: 'AĀ' }],
  ['TPE1', '\0Bj\xc3\xb6rk', { artist: 'Björk' }],
  ['TPE1', '\0Bj\xf6rk', { artist: 'Björk' }],
  ['COMM', '\x01eng\xff\xfe\0\0\xfe\xff\0h\0i', { comment: 'hi' }],
])('%s %j', async (id, body, tags) => expect((await around(id3v2(4, [frame(4, id, body)]))).tags).toEqual(tags));

const TAIL = bytes(
  id3v2(4, [frame(4, 'TALB', '\0Appended')], 0x10),
  ape({ Artist: 'Ä', Year: '2001', 'Cover Art (Front)': bytes('a.jpg\0', JPEG) }),
  LYRICS3,
  id3v1('Short', 7, 8),
);
test('tags at the end fill in what those at the start lack', async () => {
  const tags = { title: 'Short', album: 'Appended', artist: 'Ä', date: '2001', track: '7', genre: 'Jazz' };
  expect(await around('', TAIL)).toEqual({ tags, chapters: [], cover: COVER });
  expect((await around(id3v2(3, plain(3)), TAIL)).tags).toEqual({ ...tags, title: 'Tÿ' });
});

test("a tag before FLAC fills in what FLAC's comments lack", async () => {
  const flac = readFileSync(encoded('a.flac', '-metadata artist=Own'));
  const tag = id3v2(3, [...plain(3), frame(3, 'TPE1', '\0Other')]);
  expect(await metadataOf(bytes(tag, flac), flacFormat)).toMatchObject({ tags: { title: 'Tÿ', artist: 'Own' } });
});

test('a frame that inflates past the limit is passed over', async () => {
  const bomb = frame(3, 'TALB', bytes(be32(1), deflateSync(Buffer.alloc(17 * 1024 * 1024, 65))), 0x80);
  expect((await around(id3v2(3, [bomb, ...plain(3)]))).tags).toEqual({ title: 'Tÿ' });
});

test('damaged tags never fail', () => {
  const chapter = id3v2(3, [frame(3, 'CHAP', bytes('c\0', Buffer.alloc(16), plain(3)[0]))]);
  const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 1, 2, 3, 0x40, 0x7f, 0x80, 0xff)), { maxLength: 8 });
  return fc.assert(
    fc.asyncProperty(fc.constantFrom(...Object.values(FORMS), chapter, TAIL), edits, async (tag, changes) => {
      const data = Buffer.from(tag);
      for (const [offset, value] of changes) data[offset % data.length] = value;
      const reader = new SourceReader(new MemorySource(data));
      await expect(Promise.all([readLeadingTags(reader), readTrailingTags(reader, 0)])).resolves.toHaveLength(2);
    }),
    { seed: 1, numRuns: 200 },
  );
});
