import type { SourceReader } from '../../datasource/source-reader.js';
import { latin1, readBigEndian } from '../../foundation/byte-reader.js';
import { US_PER_MS } from '../../foundation/time.js';
import { ID3_GENRES } from '../../media/id3-genres.js';
import { byCode } from '../code-table.js';
import { FRONT_COVER_TYPE } from '../cover-art.js';
import { MAX_TEXT_BYTES } from '../metadata-limits.js';
import { fieldDecoder, type FieldDecoder } from './field-decoder.js';
import { Id3FrameSplitter, type Id3Frame } from './id3v2-frames.js';
import { findLeadingTags, MAX_TAG_BYTES } from './tag-bounds.js';
import { TagSet } from './tag-set.js';

/** The other two are Latin-1 and UTF-8. */
const Encoding = { UTF16: 1, UTF16_BE: 2 } as const;
const LANGUAGE_BYTES = 3;
/** The start and end of a chapter, as times and as positions. */
const CHAPTER_FIELD_BYTES = 16;
const MAX_VALUES = 256;
const GENRE_WORDS: Readonly<Record<string, string>> = { RX: 'Remix', CR: 'Cover' };

/** The ids of three letters are version 2.2's. Other text frames go by their id. */
const KEYS = byCode({
  title: 'TIT2 TT2',
  artist: 'TPE1 TP1',
  album: 'TALB TAL',
  album_artist: 'TPE2 TP2',
  performer: 'TPE3 TP3',
  date: 'TDRC TYER TYE',
  track: 'TRCK TRK',
  disc: 'TPOS TPA',
  genre: 'TCON TCO',
  comment: 'COMM COM',
  lyrics: 'USLT ULT',
  composer: 'TCOM TCM',
  copyright: 'TCOP TCR',
  encoder: 'TSSE TSS',
  encoded_by: 'TENC TEN',
  grouping: 'TIT1 TT1',
  language: 'TLAN TLA',
  publisher: 'TPUB TPB',
  compilation: 'TCMP TCP',
  bpm: 'TBPM TBP',
});

/** Reads the ID3v2 tags that a source starts with, and tells where they end. */
export async function readLeadingTags(reader: SourceReader): Promise<{ tagSet: TagSet; end: number }> {
  const tagSet = new TagSet();
  const splitter = new Id3FrameSplitter();
  const ranges = await findLeadingTags(reader);
  for (const { start, end } of ranges) {
    if (end <= MAX_TAG_BYTES) addId3v2(tagSet, await reader.read(start, end - start), splitter);
  }
  return { tagSet, end: ranges.at(-1)?.end ?? 0 };
}

/** Adds what an ID3v2.2, 2.3 or 2.4 tag says. `tag` starts at its header. */
export function addId3v2(tagSet: TagSet, tag: Uint8Array, splitter = new Id3FrameSplitter()): void {
  const frames = splitter.framesOfTag(tag);
  const narrow = frames.filter(({ id, body }) => /^(T|COM|US?LT)/.test(id) && unitBytesOf(body[0]) === 1);
  const decode = fieldDecoder(narrow.map(({ body }) => body.subarray(1)));
  for (const frame of frames) {
    if (frame.id === 'APIC' || frame.id === 'PIC') addPicture(tagSet, frame);
    else if (frame.id === 'CHAP') addChapter(tagSet, frame.body, splitter, decode);
    else addText(tagSet, frame, decode);
  }
}

function addText(tagSet: TagSet, { id, body }: Id3Frame, decode: FieldDecoder): void {
  const key = KEYS.get(id) ?? id;
  if (key === 'comment' || key === 'lyrics') {
    const [description, text] = readStrings(body, decode, 1 + LANGUAGE_BYTES);
    // Programs keep their own data, such as iTunSMPB, in comments with a description.
    tagSet.add((key === 'comment' && description) || key, text);
  } else if (id === 'TXXX' || id === 'TXX') {
    const [description = '', ...values] = readStrings(body, decode);
    tagSet.add(description || id, joinValues(values));
  } else if (id.startsWith('T')) {
    const values = readStrings(body, decode);
    tagSet.add(key, joinValues(key === 'genre' ? values.flatMap(genreNames) : values));
  }
}

const joinValues = (values: readonly string[]): string => [...new Set(values.filter(Boolean))].join('; ');

/** From `17`, `(17)`, `(17)(RX)Own words` or `((Own words)`. */
function genreNames(text: string): string[] {
  const [, references = '', words = ''] = /^((?:\((?:\d{1,3}|RX|CR)\)){0,16})(.*)$/s.exec(text)!;
  const nameOf = (code: string): string =>
    /^(\d+|RX|CR)$/.test(code) ? (GENRE_WORDS[code] ?? ID3_GENRES[Number(code)] ?? code) : code;
  return [...(references.match(/\w+/g) ?? []), words.replace(/^\(\(/, '(')].map(nameOf);
}

function addPicture(tagSet: TagSet, { id, body }: Id3Frame): void {
  // Version 2.2 has three letters in place of a MIME type.
  const typeOffset = id === 'PIC' ? 4 : terminatorAt(body, 1, 1) + 1;
  const unitBytes = unitBytesOf(body[0]);
  const data = body.subarray(terminatorAt(body, typeOffset + 1, unitBytes) + unitBytes);
  const mime = latin1(body, 1, Math.min(typeOffset - 1, MAX_TEXT_BYTES));
  if (data.length > 0) tagSet.covers.offer(data, body[typeOffset] === FRONT_COVER_TYPE, mime);
}

function addChapter(tagSet: TagSet, body: Uint8Array, splitter: Id3FrameSplitter, decode: FieldDecoder): void {
  const fields = body.subarray(terminatorAt(body, 0, 1) + 1);
  if (fields.length < CHAPTER_FIELD_BYTES) return;
  const title = splitter.framesIn(fields.subarray(CHAPTER_FIELD_BYTES)).find(({ id }) => id === 'TIT2');
  tagSet.addChapter(
    readBigEndian(fields.subarray(0, 4)) * US_PER_MS,
    title ? joinValues(readStrings(title.body, decode)) : '',
  );
}

const unitBytesOf = (encoding?: number): number =>
  encoding === Encoding.UTF16 || encoding === Encoding.UTF16_BE ? 2 : 1;

/** Where the string that starts at `from` ends. */
function terminatorAt(data: Uint8Array, from: number, unitBytes: number): number {
  let offset = from;
  while (offset + unitBytes <= data.length && (data[offset] || data[offset + unitBytes - 1])) offset += unitBytes;
  return offset;
}

/** The strings of a frame whose first byte names their encoding. */
function readStrings(body: Uint8Array, decode: FieldDecoder, from = 1): string[] {
  const data = body.subarray(0, MAX_TEXT_BYTES);
  const unitBytes = unitBytesOf(data[0]);
  const strings: string[] = [];
  // A string without a byte-order mark goes by the one before it.
  let utf16 = data[0] === Encoding.UTF16_BE ? 'utf-16be' : 'utf-16le';
  for (let start = from; start < data.length && strings.length < MAX_VALUES;) {
    const text = data.subarray(start, terminatorAt(data, start, unitBytes));
    utf16 = { 0xfeff: 'utf-16be', 0xfffe: 'utf-16le' }[readBigEndian(text.subarray(0, 2))] ?? utf16;
    strings.push(unitBytes === 2 ? new TextDecoder(utf16).decode(text) : decode(text));
    start += text.length + unitBytes;
  }
  return strings;
}
