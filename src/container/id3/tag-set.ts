import { CoverChoice } from '../cover-art.js';
import type { Chapter, CoverArt, MediaMetadata } from '../media-extractor.js';
import { MAX_CHAPTERS, MAX_TAGS } from '../metadata-limits.js';

/** Gathers the tags of a file. The first value of a key stands. */
export class TagSet implements MediaMetadata {
  readonly tags = new Map<string, string>();
  readonly covers = new CoverChoice();
  private readonly chapterTitles = new Map<number, string>();

  get coverArt(): CoverArt | undefined {
    return this.covers.best;
  }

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
}

/** `second` fills in what `first` lacks. */
export function mergeMetadata(first: MediaMetadata, second: MediaMetadata): MediaMetadata {
  return {
    tags: new Map([...first.tags, ...[...second.tags].filter(([key]) => !first.tags.has(key))]),
    chapters: first.chapters.length > 0 ? first.chapters : second.chapters,
    coverArt: first.coverArt ?? second.coverArt,
  };
}
