import type { FileHandle } from 'node:fs/promises';
import type { MediaError } from '../foundation/errors.js';
import type { MediaFormat } from '../media/media-format.js';

/** One encoded access unit, laid out as MediaFormat.codecConfig describes. */
export interface EncodedSample {
  /** The writer may keep it: it is never changed afterwards. */
  readonly data: Uint8Array;
  /** Presentation time on the file's timeline. Sound before 0 is encoder delay, which the writer marks as such. */
  readonly timeUs: number;
  /** Never above `timeUs`, and rising within a track. */
  readonly decodeTimeUs: number;
  /** Exact for sound. For a picture it is an estimate, which counts only for the last one. */
  readonly durationUs: number;
  readonly isSync: boolean;
}

export interface WriterTrack {
  /** With its final codecConfig. H.264 and HEVC may come in Annex B form, configuration and samples alike. */
  readonly format: MediaFormat;
}

export interface FinishedFile {
  /** 0 if it holds nothing. */
  readonly durationUs: number;
  readonly sizeBytes: number;
  /** If not, there was no room for the index. The file plays, and `acodec repair` makes an ordinary copy of it. */
  readonly isIndexed: boolean;
  /** The first write that failed, in `finish` or before it. The samples from then on are not in the file. */
  readonly failure?: MediaError;
}

/**
 * Puts tracks into a file that is playable at every moment: a crash costs no more than the last half second given to it.
 * The caller awaits each call before the next. Every failure is a MediaError.
 */
export interface MediaWriter {
  /** What the file would weigh if it were finished now, and never less. */
  readonly sizeBytes: number;

  /** Each track in decoding order, starting with a sync sample; the tracks close together in time. */
  writeSample(trackIndex: number, sample: EncodedSample): Promise<void>;

  /**
   * Leaves an ordinary indexed file, and closes it. Sound from `endUs` on is encoder padding; Matroska is sure to
   * mark it only if it lies within the last packet.
   * It also works after a failed write, and then keeps all that reached the disk whole. It gives the length kept.
   */
  finish(endUs?: number): Promise<FinishedFile>;
}

/** A container that acodec writes. */
export interface WriterFormat {
  /** With the dot, in lower case. */
  readonly extensions: readonly string[];
  /** The types that a file with this extension can hold, the default of each kind first. */
  types(extension: string): readonly string[];
  /** Takes over `file`, which is empty and open for reading and writing. A track that gets no sample is left out. */
  create(file: FileHandle, extension: string, tracks: readonly WriterTrack[]): Promise<MediaWriter>;
}
