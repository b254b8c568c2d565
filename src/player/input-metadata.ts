import type { MediaExtractor, MediaMetadata } from '../container/media-extractor.js';

/** An input's metadata, with its chapters counted from the start of playback. Empty where its format has none. */
export async function readInputMetadata(extractor: MediaExtractor): Promise<MediaMetadata> {
  const metadata = (await extractor.readMetadata?.()) ?? { tags: new Map<string, string>(), chapters: [] };
  const chapters = metadata.chapters.map((chapter) => ({
    ...chapter,
    startUs: Math.max(0, chapter.startUs - extractor.startUs),
  }));
  return { ...metadata, chapters };
}
