import type { DataSource } from '../datasource/data-source.js';
import { SourceReader } from '../datasource/source-reader.js';
import { MediaError } from '../foundation/errors.js';
import type { MediaFormat } from '../media/media-format.js';
import { isUnknownType } from '../media/mime.js';
import { CONTAINER_FORMATS } from './container-formats.js';
import { CERTAIN_SCORE, type ContainerFormat, type MediaExtractor, type MediaTrack } from './media-extractor.js';

export interface OpenExtractorOptions {
  readonly warn: (message: string) => void;
  /** Never start ffmpeg. */
  readonly softOnly?: boolean;
  readonly signal?: AbortSignal;
}

/**
 * Opens a source with the extractor that its content calls for. ffmpeg takes over where there is none, and where ours
 * meets a feature or a codec that it does not know.
 */
export async function openExtractor(source: DataSource, options: OpenExtractorOptions): Promise<MediaExtractor> {
  const { warn, softOnly, signal } = options;
  const context = { reader: new SourceReader(source), warn };
  if ((await context.reader.read(0, 1)).length === 0) throw new MediaError('malformed', 'it is empty');
  const openFallback = async (): Promise<MediaExtractor | undefined> => {
    if (softOnly) throw new MediaError('unavailable', '--soft-only rules out ffmpeg');
    return (await import('./fallback/fallback-extractor.js')).openFallback(context, signal);
  };
  /** The fallback, if it can play more kinds of track than that. */
  const openBetterThan = async (kindCount: number): Promise<MediaExtractor | undefined> => {
    const fallback = await openFallback().catch(() => undefined);
    if (fallback && knownKindCount(fallback.tracks) > kindCount) return fallback;
    await fallback?.close?.();
    return undefined;
  };

  const format = await sniff(context.reader);
  if (!format) {
    const fallback = await openFallback().catch((error: unknown) => {
      if (!(error instanceof MediaError) || error.kind !== 'unavailable') throw error;
      throw new MediaError('unavailable', `it is in no format that acodec reads by itself, and ${error.message}`);
    });
    if (!fallback)
      throw new MediaError('unsupported', 'it is not audio or video in a format that acodec or ffmpeg knows');
    return fallback;
  }
  let own: MediaExtractor;
  try {
    own = await format.open(context);
  } catch (error) {
    const mayDoBetter = error instanceof MediaError && (error.kind === 'unsupported' || error.kind === 'malformed');
    const fallback = mayDoBetter && (await openBetterThan(0));
    if (!fallback) throw error;
    return fallback;
  }
  const kindCount = knownKindCount(own.tracks);
  const lacksKind = kindCount < new Set(mediaFormats(own.tracks).map(({ kind }) => kind)).size;
  return (lacksKind && (await openBetterThan(kindCount))) || own;
}

function mediaFormats(tracks: readonly MediaTrack[]): MediaFormat[] {
  return tracks.flatMap(({ format }) => ('mime' in format ? [format] : []));
}

/** Of sound and picture, how many have a track whose codec is known. An encrypted one counts: ffmpeg would give noise. */
function knownKindCount(tracks: readonly MediaTrack[]): number {
  const known = mediaFormats(tracks).filter((format) => format.encrypted === true || !isUnknownType(format.mime));
  return new Set(known.map(({ kind }) => kind)).size;
}

async function sniff(reader: SourceReader): Promise<ContainerFormat | undefined> {
  let best: ContainerFormat | undefined;
  let bestScore = 0;
  for (const format of CONTAINER_FORMATS) {
    const score = await format.sniff(reader);
    if (score > bestScore) [best, bestScore] = [format, score];
    if (score >= CERTAIN_SCORE) break;
  }
  return best;
}
