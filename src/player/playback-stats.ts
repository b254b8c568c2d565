import type { DecodedFormat } from '../media/decoded-format.js';
import type { MediaFormat } from '../media/media-format.js';

/** How a track is being decoded just now. */
export interface TrackFigures {
  readonly format: MediaFormat;
  readonly outputFormat: DecodedFormat | undefined;
  readonly component: string;
  readonly backend: string;
  /** Over the last few seconds. */
  readonly bitsPerSecond: number | undefined;
}

export interface LiveFigures {
  readonly container: string;
  readonly tracks: readonly TrackFigures[];
  /** How long after its time the latest picture had been shown. With sound playing, that is the error in sync. */
  readonly pictureLagUs: number | undefined;
}

/** Counts since the player was made. */
export interface PlaybackStats {
  framesRendered: number;
  /** Late for the screen, passed over by a slow Surface, or not decoded in order to catch up. */
  framesDropped: number;
  audioUnderruns: number;
  /** Damaged ones, by the components that count them. A component's are added when it is released. */
  packetsConcealed: number;
  /** Each component that was used, and what it ran on. */
  readonly backends: Map<string, string>;
}

export function emptyStats(): PlaybackStats {
  return { framesRendered: 0, framesDropped: 0, audioUnderruns: 0, packetsConcealed: 0, backends: new Map() };
}
