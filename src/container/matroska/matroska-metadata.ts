import type { SourceReader } from '../../datasource/source-reader.js';
import { Id } from '../../media/ebml/element-ids.js';
import { asPicture } from '../cover-art.js';
import type { Chapter, CoverArt } from '../media-extractor.js';
import { MAX_ELEMENT_BYTES, readHeader, readText, type Element, type ElementHeader } from './ebml.js';
import { nsToUs } from './nanoseconds.js';

const MAX_ENTRIES = 10_000;
const MAX_ATTACHMENT_FIELDS = 16;
const MAX_NAME_BYTES = 1024;
const TargetLevel = { TRACK: 30, ALBUM: 50 } as const;
const PART_TARGET_IDS = [Id.TAG_TRACK_UID, Id.TAG_EDITION_UID, Id.TAG_CHAPTER_UID, Id.TAG_ATTACHMENT_UID];
const TAG_NAMES: ReadonlyMap<string, string> = new Map(
  Object.entries({ part_number: 'track', date_released: 'date', date_recorded: 'date', lead_performer: 'performer' }),
);
const ALBUM_TAG_NAMES: ReadonlyMap<string, string> = new Map(
  Object.entries({ title: 'album', artist: 'album_artist', part_number: 'disc' }),
);

/** The tags of the whole file. */
export function readTags(info: Element, lists: readonly Element[]): Map<string, string> {
  const levelOf = (tag: Element): number => tag.child(Id.TARGETS)?.uint(Id.TARGET_TYPE_VALUE) ?? TargetLevel.ALBUM;
  const groups = lists
    .flatMap((list) => list.children(Id.TAG, MAX_ENTRIES))
    .filter((tag) => !PART_TARGET_IDS.some((id) => tag.child(Id.TARGETS)?.uint(id)))
    .sort((a, b) => levelOf(a) - levelOf(b));
  // A film and an album share a level: only tags for a song show that it is an album.
  const isSong = groups.some((tag) => levelOf(tag) === TargetLevel.TRACK);
  const tags = new Map<string, string>();
  let left = MAX_ENTRIES;
  for (const group of groups) {
    const isAlbum = isSong && levelOf(group) === TargetLevel.ALBUM;
    for (const tag of group.children(Id.SIMPLE_TAG, left)) {
      left--;
      const stored = tag.text(Id.TAG_NAME)?.toLowerCase() ?? '';
      const name = (isAlbum ? ALBUM_TAG_NAMES.get(stored) : undefined) ?? TAG_NAMES.get(stored) ?? stored;
      const value = tag.text(Id.TAG_STRING);
      if (name && value && !tags.has(name)) tags.set(name, value);
    }
  }
  const title = tags.get('title') ?? info.text(Id.TITLE);
  return title ? tags.set('title', title) : tags;
}

/** The top-level chapters of the default edition. */
export function readChapters(list: Element | undefined): Chapter[] {
  const editions = list?.children(Id.EDITION_ENTRY, MAX_ENTRIES) ?? [];
  const edition = editions.find((entry) => entry.uint(Id.EDITION_FLAG_DEFAULT)) ?? editions[0];
  return (edition?.children(Id.CHAPTER_ATOM, MAX_ENTRIES) ?? [])
    .filter((atom) => !atom.uint(Id.CHAPTER_FLAG_HIDDEN) && atom.uint(Id.CHAPTER_FLAG_ENABLED) !== 0)
    .map((atom) => ({
      startUs: nsToUs(atom.uint(Id.CHAPTER_TIME_START) ?? 0),
      title: atom.child(Id.CHAPTER_DISPLAY)?.text(Id.CHAP_STRING) ?? '',
    }))
    .sort((a, b) => a.startUs - b.startUs);
}

/** The picture named `cover`, or else the first. Other attachments, which may be many fonts, are stepped over. */
export async function findCoverArt(reader: SourceReader, attachments: ElementHeader): Promise<CoverArt | undefined> {
  let art: CoverArt | undefined;
  for await (const file of childHeaders(reader, attachments, MAX_ENTRIES)) {
    if (file.id !== Id.ATTACHED_FILE) continue;
    let isCover = false;
    let mime: string | undefined;
    let data: Uint8Array | undefined;
    for await (const { id, bodyPosition, end } of childHeaders(reader, file, MAX_ATTACHMENT_FIELDS)) {
      const read = (limit: number): Promise<Uint8Array> =>
        reader.read(bodyPosition, Math.min(limit, end - bodyPosition));
      if (id === Id.FILE_NAME) isCover = /^cover\./i.test(readText(await read(MAX_NAME_BYTES)));
      if (id === Id.FILE_MEDIA_TYPE) mime = readText(await read(MAX_NAME_BYTES));
      const isWanted = (mime?.startsWith('image/') ?? true) && (isCover || !art);
      if (id === Id.FILE_DATA && isWanted && end - bodyPosition <= MAX_ELEMENT_BYTES) data = await read(Infinity);
    }
    if (!data || !mime?.startsWith('image/')) continue;
    art = asPicture(data, mime);
    if (isCover) break;
  }
  return art;
}

async function* childHeaders(reader: SourceReader, parent: ElementHeader, limit: number): AsyncIterable<ElementHeader> {
  for (let position = parent.bodyPosition, count = 0; position < parent.end && count < limit; count++) {
    const header = await readHeader(reader, position);
    if (!header || header.end > parent.end) return;
    yield header;
    position = header.end;
  }
}
