import { readLeadingTags } from '../id3/id3v2.js';
import { mergeMetadata } from '../id3/tag-set.js';
import { findTrailingTags, readTrailingTags } from '../id3/trailing-tags.js';
import type { ExtractorContext, MediaExtractor } from '../media-extractor.js';
import { locateStream } from './find-stream.js';
import type { FrameSyntax, StreamSummary } from './frame-syntax.js';
import { openFramedStream } from './framed-extractor.js';

/** Opens a run of packets with tags on either side, as MP3 and ADTS files are. */
export async function openTaggedStream(
  context: ExtractorContext,
  container: string,
  syntax: FrameSyntax,
  summaryFromTags?: (tags: ReadonlyMap<string, string>) => StreamSummary | undefined,
): Promise<MediaExtractor> {
  const { reader } = context;
  const { tagSet } = await readLeadingTags(reader);
  const start = await locateStream(reader, syntax);
  // Over a network the end is not worth a request: reading passes over tags when it gets to them.
  const trailing = reader.source.location?.kind === 'url' ? [] : await findTrailingTags(reader, start);
  return openFramedStream(context, {
    container,
    syntax,
    start,
    end: trailing[0]?.start,
    summary: summaryFromTags?.(tagSet.tags),
    readMetadata: async () => mergeMetadata(tagSet, await readTrailingTags(reader, start)),
  });
}
