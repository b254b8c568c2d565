import type { MediaFormat } from './media-format.js';

/**
 * A stretch of a track that one decoder can take without a break. Most tracks are a single segment; an edit or a new
 * sample description starts another. Samples of one segment share the same object.
 */
export interface TrackSegment {
  /** The same object as in the segment before, unless the decoder has to be configured anew. */
  readonly format: MediaFormat;
  /** Decoded output before this time is pre-roll or encoder delay, and is cut: sound to the sample. May be -Infinity. */
  readonly startUs: number;
  /** Decoded output from this time on is cut likewise. Infinity where the container sets no end. */
  readonly endUs: number;
}

/** One compressed access unit, as the container stores it. */
export interface MediaSample {
  readonly kind: 'sample';
  readonly trackIndex: number;
  readonly segment: TrackSegment;
  /** Never overwritten by a later read. */
  readonly data: Uint8Array;
  /** When the first thing decoded from it is presented, with edits and encoder delay applied. It may be negative. */
  readonly timeUs: number;
  /** Decoding can start here. */
  readonly isSync: boolean;
  /**
   * For containers that state the end as a count and not as a time: so many audio frames at the end of this segment
   * are padding. Set on the first sample that decodes to any of them.
   */
  readonly paddingFrames?: number;
}

/** Limits on what a file may declare, shared by every extractor. */
export const MAX_SAMPLE_BYTES = 128 * 1024 * 1024;
export const MAX_TRACKS = 256;
export const MAX_CHANNELS = 64;
export const MAX_SAMPLE_RATE = 1_536_000;
export const MAX_PICTURE_SIDE = 16_384;
