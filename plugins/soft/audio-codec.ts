import { MediaError } from '../../src/foundation/errors.js';
import type { PcmFormat } from '../../src/media/decoded-format.js';
import type { AudioFormat } from '../../src/media/media-format.js';
import { MAX_CHANNELS, MAX_SAMPLE_RATE } from '../../src/media/media-sample.js';
import type { PcmOutput } from './pcm-output.js';

/** The first `sizeBytes` of `data`. */
export interface Packet {
  readonly data: Uint8Array;
  readonly sizeBytes: number;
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
  decode(packet: Packet, output: PcmOutput): void;

  /** Stands in for the packet that `decode` has just refused. Without it, that packet gives no output. */
  conceal?(output: PcmOutput): void;

  /** The next packet does not follow the last. */
  flush?(): void;
}

/** Throws a MediaError for a format that the codec cannot decode. */
export type AudioCodecFactory = (format: AudioFormat) => AudioCodec;

/** Throws a `limit` MediaError unless the pipeline can carry such sound. */
export function checkSoundLimits({ sampleRate, channelCount }: Pick<PcmFormat, 'sampleRate' | 'channelCount'>): void {
  if (channelCount >= 1 && channelCount <= MAX_CHANNELS && sampleRate >= 1 && sampleRate <= MAX_SAMPLE_RATE) return;
  throw new MediaError('limit', `${channelCount} channels at ${sampleRate} Hz are out of range`);
}

/** The output of a codec whose packets do not describe themselves. */
export function pcmFormatOf({ sampleRate, channelCount, channelMask }: AudioFormat): PcmFormat {
  return { kind: 'pcm', sampleRate, channelCount, channelMask };
}
