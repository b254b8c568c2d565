import { legacyDecoder } from '../../foundation/legacy-text.js';
import { asPicture } from '../cover-art.js';
import type { Chapter, CoverArt, MediaMetadata } from '../media-extractor.js';

export const MAX_TEXT_BYTES = 1024 * 1024;
/** How much of each field counts towards guessing the code page. */
const MAX_SAMPLED_BYTES = 1024;
const MAX_TAGS = 1024;
const MAX_CHAPTERS = 10_000;

/** Gathers the tags of a file. The first value of a key stands. */
export class TagSet implements MediaMetadata {
  readonly tags = new Map<string, string>();
  coverArt: CoverArt | undefined;
  private hasFrontCover = false;
  private readonly chapterTitles = new Map<number, string>();

  get chapters(): Chapter[] {
    return [...this.chapterTitles]
      .map(([startUs, title]) => ({ startUs, title }))
      .sort((a, b) => a.startUs - b.startUs);
  }

  add(name: string, text: string | undefined): void {
    const [key, value] = [name.toLowerCase(), text?.trim()];
    if (key && value && !this.tags.has(key) && this.tags.size < MAX_TAGS) this.tags.set(key, value);
  }

  addChapter(startUs: number, title: string): void {
    if (!this.chapterTitles.has(startUs) && this.chapterTitles.size < MAX_CHAPTERS)
      this.chapterTitles.set(startUs, title);
  }

  /** `statedMime` counts only where the content does not tell. */
  addPicture(data: Uint8Array, isFrontCover: boolean, statedMime = ''): void {
    const picture = asPicture(data) ?? (statedMime.startsWith('image/') ? { mime: statedMime, data } : undefined);
    if (!picture || this.hasFrontCover || (this.coverArt && !isFrontCover)) return;
    this.coverArt = picture;
    this.hasFrontCover = isFrontCover;
  }
}

/** `second` fills in what `first` lacks. */
export function mergeMetadata(first: MediaMetadata, second: MediaMetadata): MediaMetadata {
  return {
    tags: new Map([...first.tags, ...[...second.tags].filter(([key]) => !first.tags.has(key))]),
    chapters: first.chapters.length > 0 ? first.chapters : second.chapters,
    coverArt: first.coverArt ?? second.coverArt,
  };
}

export type FieldDecoder = (field: Uint8Array) => string;

/** Decodes the fields of one tag, each up to its first NUL. They should be Latin-1, but taggers write any code page. */
export function fieldDecoder(fields: readonly Uint8Array[]): FieldDecoder {
  const decode = legacyDecoder(fields.map((field) => field.subarray(0, MAX_SAMPLED_BYTES)));
  return (field) => {
    const nul = field.indexOf(0);
    return decode(field.subarray(0, Math.min(nul < 0 ? field.length : nul, MAX_TEXT_BYTES)));
  };
}
