import type { MediaTrack } from '../container/media-extractor.js';
import type { MediaFormat } from '../media/media-format.js';

/** A track of sound or pictures. */
export interface Track<Format extends MediaFormat = MediaFormat> {
  /** Its place among all the container's tracks, subtitles and data included. */
  readonly index: number;
  /** Of its first segment. */
  readonly format: Format;
  readonly language?: string;
  readonly title?: string;
  /** The container marks it as the one to play. */
  readonly isDefault: boolean;
}

/** @internal */
export function describeTracks(tracks: readonly MediaTrack[]): Track[] {
  return tracks.flatMap(({ format, language, title, isDefault }, index) =>
    'mime' in format ? [{ index, format, language, title, isDefault }] : [],
  );
}
