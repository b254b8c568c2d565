import { MediaError } from '../../src/foundation/errors.js';
import type { PcmFormat } from '../../src/media/decoded-format.js';
import type { AudioFormat } from '../../src/media/media-format.js';

/** Where a codec puts what one packet decodes to. */
export interface PcmOutput {
  /**
   * Gives an array whose start the codec fills with `frameCount` interleaved frames. It holds stale samples, and may
   * be longer. Another call for the same packet keeps what is there, so a packet of several frames can grow its output.
   */
  reserve(format: PcmFormat, frameCount: number): Float32Array;
}

/** Decodes packets to floats, knowing nothing of buffers or ports. */
export interface AudioCodec {
  /** Each packet's output leaves at once, instead of waiting for more to fill a buffer. */
  readonly isUnbatched?: boolean;

  /** Something that the user should know about the output. It is said once. */
  readonly notice?: string;

  /**
   * Decodes a packet, which is never empty and may give no output. Throws a MediaError: `malformed` for a damaged
   * packet, which is then concealed, or `unsupported` to give the stream to the next component.
   */
  decode(packet: Uint8Array, output: PcmOutput): void;

  /** Stands in for the packet that `decode` has just refused. Without it, silence as long as the last packet does. */
  conceal?(output: PcmOutput): void;

  /** The next packet does not follow the last. */
  flush?(): void;
}

/** Throws a MediaError for a format that the codec cannot decode. */
export type AudioCodecFactory = (format: AudioFormat) => AudioCodec;

export const damaged = (cause: string): MediaError => new MediaError('malformed', cause);

/** The output of a codec whose packets do not describe themselves. */
export function pcmFormatOf({ sampleRate, channelCount, channelMask }: AudioFormat): PcmFormat {
  return { kind: 'pcm', sampleRate, channelCount, channelMask };
}
