import type { AudioFormat } from '../../src/media/media-format.js';

export interface AudioPacket {
  readonly data: Uint8Array;
  readonly frameCount: number;
}

/** An encoder with no delay, knowing nothing of buffers or ports. */
export interface AudioEncoder {
  /** Of the track that it makes. */
  readonly format: AudioFormat;
  /** Gives the packets that are complete. It copies what it keeps of `input`, and keeps nothing if `isLast`. */
  encode(input: Float32Array, isLast: boolean): AudioPacket[];
}

/** Throws a MediaError for a format that the encoder cannot make. */
export type AudioEncoderFactory = (format: AudioFormat) => AudioEncoder;

const INT16_FULL_SCALE = 2 ** 15;

/** Rounds and clips. A float that came from a 16-bit sample gives that sample again. */
export const toInt16 = (sample: number): number =>
  Math.max(-INT16_FULL_SCALE, Math.min(INT16_FULL_SCALE - 1, Math.round(sample * INT16_FULL_SCALE)));
