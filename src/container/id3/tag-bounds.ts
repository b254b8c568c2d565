import { STREAM_REWIND_BYTES } from '../../datasource/data-source.js';
import type { SourceReader } from '../../datasource/source-reader.js';
import { latin1 } from '../../foundation/byte-reader.js';
import { MediaError } from '../../foundation/errors.js';

export const ID3V2_HEADER_BYTES = 10;
export const ID3V1_BYTES = 128;
export const APE_HEADER_BYTES = 32;
export const ApeFlag = { HAS_HEADER: 0x8000_0000, IS_HEADER: 0x2000_0000 } as const;
/** Larger tags are passed over unread. */
export const MAX_TAG_BYTES = 64 * 1024 * 1024;
const MAX_LEADING_TAGS = 64;
const HAS_FOOTER = 0x10;
/** Leaves room for what sniffing reads beyond the tags. */
const MAX_UNKEPT_BYTES = STREAM_REWIND_BYTES / 2;

export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

/** A number with seven bits in each byte. */
export const syncSafe = (bytes: Uint8Array): number => bytes.reduce((size, byte) => size * 128 + (byte & 0x7f), 0);

/** The whole size of the ID3v2 tag with this header, or with this footer if `marker` is `3DI`. */
export function id3v2Bytes(header: Uint8Array, marker = 'ID3'): number | undefined {
  if (header.length < ID3V2_HEADER_BYTES || latin1(header, 0, 3) !== marker) return undefined;
  const size = header.subarray(6, ID3V2_HEADER_BYTES);
  if (header[3]! < 2 || header[3]! > 9 || size.some((byte) => byte > 0x7f)) return undefined;
  return syncSafe(size) + ID3V2_HEADER_BYTES * (header[3]! >= 4 && header[5]! & HAS_FOOTER ? 2 : 1);
}

/** The ID3v2 tags that a source starts with. Afterwards even a pipe can still go back to its start. */
export async function findLeadingTags(reader: SourceReader): Promise<ByteRange[]> {
  const { source } = reader;
  const tags: ByteRange[] = [];
  for (let start = 0; tags.length < MAX_LEADING_TAGS;) {
    const sizeBytes = id3v2Bytes(await reader.read(start, ID3V2_HEADER_BYTES));
    if (sizeBytes === undefined) break;
    tags.push({ start, end: (start += sizeBytes) });
    if (source.seekable || start <= MAX_UNKEPT_BYTES) continue;
    if (!source.keepEverything) throw new MediaError('limit', 'its ID3 tag is too large for a pipe; save it to a file');
    await source.keepEverything();
  }
  return tags;
}

/** Where the stream starts, after any ID3v2 tags. */
export async function skipLeadingTags(reader: SourceReader): Promise<number> {
  return (await findLeadingTags(reader)).at(-1)?.end ?? 0;
}

/** How far to skip for the tag that starts at a position, if one does. Lyrics3 states no size there, but is only text. */
export async function tagBytesAt(reader: SourceReader, position: number): Promise<number | undefined> {
  const head = Buffer.from(await reader.read(position, APE_HEADER_BYTES));
  const text = latin1(head);
  if (text.startsWith('TAG')) return ID3V1_BYTES;
  if (text.startsWith('LYRICSBEGIN')) return 'LYRICSBEGIN'.length;
  if (text.startsWith('APETAGEX') && head.length === APE_HEADER_BYTES)
    return APE_HEADER_BYTES + (head.readUInt32LE(20) & ApeFlag.IS_HEADER ? head.readUInt32LE(12) : 0);
  return id3v2Bytes(head);
}
