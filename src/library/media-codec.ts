import { componentFor } from '../codec/list/android-names.js';
import { MediaCodec as Codec } from '../codec/media-codec.js';
import type { BufferInfo, DequeuedOutput, MediaCodecCallback } from '../codec/media-codec.js';
import type { MediaFormat } from '../media/media-format.js';
import type { FrameOutcome, Surface } from '../media/surface.js';
import { configureFirstCandidate } from '../player/decoder-candidates.js';
import { configureFirstEncoder } from '../recorder/encoder-candidates.js';
import { codecContext, codecNamed, type CodecOptions } from './codec-options.js';

export interface DecoderOptions extends CodecOptions {
  /** Where `renderOutputBuffer` sends pictures. It stays the caller's to close. */
  readonly surface?: Surface;
}

/**
 * A decoder or encoder, with buffers by index. A call in the wrong state fails with an `invalid-operation` MediaError.
 * After any other failure, only giving output back and `release` work.
 */
export interface MediaCodec {
  /** Of the component. */
  readonly name: string;
  /** What does the work, such as `TypeScript` or `ffmpeg 6.1, VAAPI`. */
  readonly backend: string;

  /** For decoding. The format's `codecConfig` is sent by itself, at the start and after each flush. */
  configure(format: MediaFormat, surface?: Surface): Promise<void>;
  /** To make a track of `format` from tightly packed yuv420p pictures, or from interleaved floats. */
  configureEncoder(format: MediaFormat): Promise<void>;
  /** Chooses callbacks in place of the dequeue calls, before `start`. */
  setCallback(callback: MediaCodecCallback): void;
  /** Starts a configured codec, or with callbacks resumes a flushed one. */
  start(): Promise<void>;

  /** The index of a free input buffer, or undefined after `timeoutUs`. A negative timeout waits without limit. */
  dequeueInputBuffer(timeoutUs: number): Promise<number | undefined>;
  /** The buffer grows to `minBytes` if need be. */
  getInputBuffer(index: number, minBytes?: number): Uint8Array;
  queueInputBuffer(index: number, info: BufferInfo): void;

  /** As `dequeueInputBuffer`. A change of format comes before the first buffer that has it. */
  dequeueOutputBuffer(timeoutUs: number): Promise<DequeuedOutput | undefined>;
  /** The bytes, valid until the buffer is given back. */
  getOutputBuffer(index: number): Uint8Array;
  releaseOutputBuffer(index: number): void;
  /** Gives a buffer back by way of the Surface, and settles as its `queueFrame` does. */
  renderOutputBuffer(index: number): Promise<FrameOutcome>;

  /** Takes back every buffer and forgets the stream, as a seek needs. */
  flush(): Promise<void>;
  /** Keeps the component, to be configured again. */
  stop(): Promise<void>;
  /** Ends any process that the component runs. Works in every state, and never rejects. */
  release(): Promise<void>;
}

export const MediaCodec = Object.freeze({
  /** The first decoder of the list that accepts the track, configured and ready to start. */
  async createDecoder(format: MediaFormat, options: DecoderOptions = {}): Promise<MediaCodec> {
    return configureFirstCandidate(await codecContext(options), format, options.surface, new Map());
  },

  /** The first encoder of the list that can make the track, configured and ready to start. */
  async createEncoder(format: MediaFormat, options: CodecOptions = {}): Promise<MediaCodec> {
    return configureFirstEncoder(await codecContext(options), format, () => undefined);
  },

  /** One component, by its name or an alias, still to be configured. */
  async createByCodecName(
    name: string,
    options: Pick<CodecOptions, 'codecList' | 'onWarning'> = {},
  ): Promise<MediaCodec> {
    const context = await codecContext(options);
    return Codec.createByComponentName(componentFor(codecNamed(context, name).name), context.environment);
  },
});
