import type { MediaCodec } from '../codec/media-codec.js';
import type { MediaExtractor, MediaTrack } from '../container/media-extractor.js';
import { MediaError, toMediaError } from '../foundation/errors.js';
import { codecLabel } from '../media/describe-format.js';
import type { MediaFormat, TrackKind } from '../media/media-format.js';
import type { Surface } from '../media/surface.js';
import { configureFirstCandidate } from './decoder-candidates.js';
import type { PlayerContext } from './player-context.js';

export interface PreparedTrack {
  readonly index: number;
  readonly format: MediaFormat;
  readonly codec: MediaCodec;
}

export interface TrackFailure {
  readonly format: MediaFormat;
  readonly error: MediaError;
}

/**
 * Picks a track of each wanted kind and configures a codec for it: the default track if it can be decoded, else the
 * first that can. The track at `wantedIndex` comes before all others. Rejects if that leaves nothing to play.
 */
export async function prepareTracks(
  context: PlayerContext,
  extractor: MediaExtractor,
  kinds: readonly TrackKind[],
  surface: Surface | undefined,
  wantedIndex: number | undefined,
): Promise<{ tracks: PreparedTrack[]; failures: TrackFailure[] }> {
  const choices = inOrderOfChoice(extractor.tracks).sort(([a], [b]) => +(b === wantedIndex) - +(a === wantedIndex));
  const outcomes = await Promise.all(
    kinds.map(async (kind) => {
      const failures: TrackFailure[] = [];
      for (const [index, { format }] of choices) {
        if (format.kind !== kind) continue;
        try {
          const codec = await configureFirstCandidate(context, format, surface);
          return { tracks: [{ index, format, codec }], failures };
        } catch (error) {
          failures.push({ format, error: toMediaError(error) });
        }
      }
      return { tracks: [], failures };
    }),
  );
  const tracks = outcomes.flatMap((outcome) => outcome.tracks);
  const failures = outcomes.flatMap((outcome) => outcome.failures);
  if (tracks.length > 0) return { tracks, failures };
  throw failures.length > 0
    ? undecodable(failures)
    : new MediaError('unsupported', `it has no ${kinds.join(' or ')} track`);
}

export function audioTrackIndexes(tracks: readonly MediaTrack[]): number[] {
  return tracks.flatMap(({ format }, index) => (format.kind === 'audio' ? [index] : []));
}

/** With their indexes: the default tracks, then the rest. */
export function inOrderOfChoice<Track extends Pick<MediaTrack, 'isDefault'>>(
  tracks: readonly Track[],
): [number, Track][] {
  return [...tracks.entries()].sort(([, a], [, b]) => +b.isDefault - +a.isDefault);
}

/** One line for any number of tracks, which gives each cause once. */
export function undecodable(failures: readonly TrackFailure[]): MediaError {
  const tracksByCause = new Map<string, Set<string>>();
  for (const { format, error } of failures) {
    const labels = tracksByCause.get(error.message) ?? new Set();
    tracksByCause.set(error.message, labels.add(`the ${format.kind} (${codecLabel(format)})`));
  }
  const clauses = [...tracksByCause].map(([cause, labels]) => `cannot decode ${[...labels].join(' or ')}: ${cause}`);
  return new MediaError(failures[0]?.error.kind ?? 'codec', clauses.join('; '));
}
