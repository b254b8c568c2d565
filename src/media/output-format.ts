import type { DecodedFormat } from './decoded-format.js';
import type { MediaFormat } from './media-format.js';

/** What an encoder puts out: a track, with its final codecConfig and, for pictures, `reorderFrames`. */
export interface EncodedFormat {
  readonly kind: 'encoded';
  readonly track: MediaFormat;
}

/** What comes out of a codec of either direction. */
export type OutputFormat = DecodedFormat | EncodedFormat;
