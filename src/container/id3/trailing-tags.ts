import type { SourceReader } from '../../datasource/source-reader.js';
import { asBuffer, latin1 } from '../../foundation/byte-reader.js';
import { ID3_GENRES } from '../../media/id3-genres.js';
import { MAX_TEXT_BYTES } from '../metadata-limits.js';
import { fieldDecoder } from './field-decoder.js';
import { addId3v2 } from './id3v2.js';
import {
  APE_HEADER_BYTES,
  ApeFlag,
  ID3V1_BYTES,
  ID3V2_HEADER_BYTES,
  id3v2Bytes,
  MAX_TAG_BYTES,
  type ByteRange,
} from './tag-bounds.js';
import { TagSet } from './tag-set.js';

const MAX_TRAILING_TAGS = 8;
/** The longest that a Lyrics3 tag of version 1, which states no size, can be. */
const LYRICS3_V1_BYTES = 5120;
const MAX_APE_ITEMS = 10_000;
const ApeItemType = { MASK: 6, TEXT: 0, BINARY: 2 } as const;
const APE_KEYS: ReadonlyMap<string, string> = new Map(
  Object.entries({ year: 'date', 'album artist': 'album_artist', albumartist: 'album_artist' }),
);

interface TrailingTag extends ByteRange {
  readonly kind: 'id3v1' | 'id3v2' | 'ape' | 'lyrics3';
}

/** The tags that a source ends with, in their order. None where its end is out of reach. */
export async function findTrailingTags(reader: SourceReader, notBefore: number): Promise<TrailingTag[]> {
  const { seekable, sizeBytes } = reader.source;
  const tags: TrailingTag[] = [];
  for (let end = sizeBytes; seekable && end !== undefined && end > notBefore && tags.length < MAX_TRAILING_TAGS;) {
    const from = Math.max(notBefore, end - LYRICS3_V1_BYTES);
    const tag = tagEnding(Buffer.from(await reader.read(from, end - from)));
    if (!tag || end - tag.sizeBytes < notBefore) break;
    tags.unshift({ kind: tag.kind, start: end - tag.sizeBytes, end });
    end -= tag.sizeBytes;
  }
  return tags;
}

/** ID3v1 comes last in a file, and so only fills in what richer tags leave out. */
export async function readTrailingTags(reader: SourceReader, notBefore: number): Promise<TagSet> {
  const tagSet = new TagSet();
  for (const { kind, start, end } of await findTrailingTags(reader, notBefore)) {
    if (kind === 'lyrics3' || end - start > MAX_TAG_BYTES) continue;
    ({ id3v1: addId3v1, id3v2: addId3v2, ape: addApe })[kind](tagSet, await reader.read(start, end - start));
  }
  return tagSet;
}

function tagEnding(tail: Buffer): { kind: TrailingTag['kind']; sizeBytes: number } | undefined {
  const text = latin1(tail);
  const has = (marker: string, fromEnd: number): boolean =>
    text.length >= fromEnd && text.startsWith(marker, text.length - fromEnd);
  if (has('APETAGEX', APE_HEADER_BYTES)) {
    const footer = tail.subarray(-APE_HEADER_BYTES);
    const headerBytes = footer.readUInt32LE(20) & ApeFlag.HAS_HEADER ? APE_HEADER_BYTES : 0;
    return { kind: 'ape', sizeBytes: Math.max(APE_HEADER_BYTES, footer.readUInt32LE(12)) + headerBytes };
  }
  const lyricsFooter = /\d{6}LYRICS200$/.exec(text)?.[0];
  if (lyricsFooter) return { kind: 'lyrics3', sizeBytes: parseInt(lyricsFooter, 10) + lyricsFooter.length };
  const lyricsStart = text.endsWith('LYRICSEND') ? text.lastIndexOf('LYRICSBEGIN') : -1;
  if (lyricsStart >= 0) return { kind: 'lyrics3', sizeBytes: text.length - lyricsStart };
  const appendedBytes = id3v2Bytes(tail.subarray(-ID3V2_HEADER_BYTES), '3DI');
  if (appendedBytes) return { kind: 'id3v2', sizeBytes: appendedBytes };
  return has('TAG', ID3V1_BYTES) ? { kind: 'id3v1', sizeBytes: ID3V1_BYTES } : undefined;
}

function addId3v1(tagSet: TagSet, tag: Uint8Array): void {
  const fields = { title: [3, 33], artist: [33, 63], album: [63, 93], date: [93, 97], comment: [97, 127] };
  // The comment may end in a track number.
  const decode = fieldDecoder(Object.values(fields).map(([start, end = 0]) => tag.subarray(start, Math.min(end, 125))));
  for (const [key, [start, end]] of Object.entries(fields)) tagSet.add(key, decode(tag.subarray(start, end)));
  // Version 1.1 takes the track number out of the comment.
  const [commentEnd, track, genre = -1] = tag.subarray(125);
  if (commentEnd === 0 && track) tagSet.add('track', String(track));
  tagSet.add('genre', ID3_GENRES[genre]);
}

function addApe(tagSet: TagSet, tag: Uint8Array): void {
  const first = latin1(tag, 0, 8) === 'APETAGEX' ? APE_HEADER_BYTES : 0;
  let rest = asBuffer(tag).subarray(first, -APE_HEADER_BYTES);
  for (let count = 0; count < MAX_APE_ITEMS; count++) {
    // The size of the value, the flags, then the key.
    const keyEnd = rest.indexOf(0, 8);
    if (keyEnd < 0 || keyEnd + 1 + rest.readUInt32LE(0) > rest.length) return;
    const key = latin1(rest, 8, Math.min(keyEnd, MAX_TEXT_BYTES)).toLowerCase();
    const value = rest.subarray(keyEnd + 1, keyEnd + 1 + rest.readUInt32LE(0));
    const type = rest.readUInt32LE(4) & ApeItemType.MASK;
    if (type === ApeItemType.TEXT) {
      tagSet.add(
        APE_KEYS.get(key) ?? key,
        value.toString('utf8', 0, MAX_TEXT_BYTES).split('\0').filter(Boolean).join('; '),
      );
    } else if (type === ApeItemType.BINARY && key.startsWith('cover art')) {
      // A file name comes first.
      tagSet.covers.offer(value.subarray(value.indexOf(0) + 1), key.includes('front'));
    }
    rest = rest.subarray(keyEnd + 1 + value.length);
  }
}
