import { AudioTrackReader } from './audio-track-reader.js';
import type { Block } from './block.js';
import type { TrackEntry } from './track-entry.js';
import { VideoTrackReader } from './video-track-reader.js';

export type TrackReader = AudioTrackReader | VideoTrackReader;

/** Undefined for a track that is neither sound nor picture. `firstBlocks` are those of all tracks. */
export function createTrackReader(
  entry: TrackEntry,
  trackIndex: number,
  firstBlocks: readonly Block[],
  tickNs: number,
): TrackReader | undefined {
  const { format } = entry.track;
  const own = firstBlocks.filter(({ trackNumber }) => trackNumber === entry.number);
  if (format.kind === 'audio') return new AudioTrackReader(entry, trackIndex, format, own, tickNs);
  return format.kind === 'video' ? new VideoTrackReader(entry, trackIndex, format, own) : undefined;
}
