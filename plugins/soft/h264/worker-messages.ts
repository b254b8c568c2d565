// What the component and its worker thread say to each other.
import type { MediaErrorKind } from '../../../src/foundation/errors.js';
import type { PictureFormat } from '../../../src/media/decoded-format.js';
import type { VideoFormat } from '../../../src/media/media-format.js';

export interface WorkerSetup {
  readonly track: VideoFormat;
  /** One shared number: the flushes so far. The worker sees it change at once, and drops the input of earlier runs. */
  readonly run: Int32Array;
}

export type Input =
  | { readonly what: 'packet'; readonly run: number; readonly data: Uint8Array; readonly timeUs: number }
  | { readonly what: 'end'; readonly run: number };

/** Lets the worker send one more picture: in `data`, or in a new buffer if that is missing or of the wrong size. */
export interface Room {
  readonly what: 'room';
  readonly data: Uint8Array | undefined;
}

export interface SharedPicture {
  readonly what: 'picture';
  readonly run: number;
  /** All of a SharedArrayBuffer, which the worker leaves alone until it comes back as Room. */
  readonly data: Uint8Array;
  readonly format: PictureFormat;
  readonly timeUs: number;
}

/** The last of a run's output. */
export type Outcome =
  | { readonly what: 'ended'; readonly run: number }
  | { readonly what: 'failed'; readonly run: number; readonly kind: MediaErrorKind; readonly message: string };

export type Report =
  SharedPicture | Outcome | { readonly what: 'decoded'; readonly run: number; readonly damage: string | undefined };
