import type { BufferInfo, MediaCodec } from '../codec/media-codec.js';
import type { MediaError } from '../foundation/errors.js';
import type { DecodedFormat } from '../media/decoded-format.js';
import type { MediaFormat } from '../media/media-format.js';
import type { MediaSample, TrackSegment } from '../media/media-sample.js';
import type { FrameOutcome, Surface } from '../media/surface.js';
import { BufferFlag } from '../omx/omx-component.js';

/** An output buffer that holds data. Exactly one of `render` and `release` is called. */
export interface DecodedBuffer {
  readonly timeUs: number;
  readonly format: DecodedFormat;
  readonly data: Uint8Array;
  readonly render: () => Promise<FrameOutcome>;
  readonly release: () => void;
}

/** It hears nothing once the session has been retired. */
export interface SessionListener {
  /** `wantsInput` may have become true. */
  onWantsInput(): void;
  onOutput(buffer: DecodedBuffer): void;
  /** Comes before the first output of that format. */
  onFormat(format: DecodedFormat): void;
  /** All that was queued before the end of the stream has come out. */
  onDrained(): void;
  onWarning(message: string): void;
  onError(error: MediaError): void;
}

/** One MediaCodec in callback mode, decoding one segment of a track at a time. */
export class DecoderSession {
  /** That of the samples queued since the start or the last flush. */
  segment: TrackSegment | undefined;
  outputFormat: DecodedFormat | undefined;
  private freeInputs: number[] = [];
  private inputEnded = false;
  private outputsLent = 0;
  /** A flush or the release, which has to wait for the last DecodedBuffer. */
  private whenAllAreBack: (() => void) | undefined;
  private restarting: Promise<void> | undefined;

  /** `codec` is configured with `format`. */
  constructor(
    readonly codec: MediaCodec,
    readonly format: MediaFormat,
    private listener: SessionListener | undefined,
  ) {
    codec.setCallback({
      onInputBufferAvailable: (index) => {
        this.freeInputs.push(index);
        this.listener?.onWantsInput();
      },
      onOutputBufferAvailable: (index, info) => this.onOutputBuffer(index, info),
      onOutputFormatChanged: (outputFormat) => {
        if (outputFormat.kind === 'encoded') return;
        this.outputFormat = outputFormat;
        this.listener?.onFormat(outputFormat);
      },
      onWarning: (message) => this.listener?.onWarning(message),
      onError: (error) => this.listener?.onError(error),
    });
    this.restart(codec.start());
  }

  get wantsInput(): boolean {
    return this.freeInputs.length > 0 && !this.inputEnded && !this.whenAllAreBack;
  }

  queueSample({ data, timeUs, isSync, segment }: MediaSample): void {
    this.segment = segment;
    this.queueInput(data, timeUs, isSync ? BufferFlag.SYNC_FRAME : 0);
  }

  queueEndOfStream(): void {
    this.inputEnded = true;
    this.queueInput(new Uint8Array(0), 0, BufferFlag.END_OF_STREAM);
  }

  /** A codec that is still starting takes it once it has started. */
  setSurface(surface: Surface): void {
    this.restart(Promise.resolve(this.restarting).then(() => this.listener && this.codec.setOutputSurface(surface)));
  }

  /** Gives no more of what was queued so far. The codec itself is flushed once every DecodedBuffer has been given back. */
  flush(): void {
    if (!this.segment && !this.inputEnded) return;
    this.segment = undefined;
    this.inputEnded = false;
    this.afterLastOutput(() => {
      this.freeInputs = [];
      this.restart(this.codec.flush().then(() => this.codec.start()));
    });
  }

  /** Goes silent, and releases the codec once its last DecodedBuffer has been given back. */
  async retire(): Promise<void> {
    this.listener = undefined;
    if (this.outputsLent > 0) await new Promise<void>((resolve) => this.afterLastOutput(resolve));
    await Promise.all([this.codec.release(), this.restarting]);
  }

  private afterLastOutput(action: () => void): void {
    if (this.outputsLent === 0) action();
    else this.whenAllAreBack = action;
  }

  private restart(started: Promise<void>): void {
    this.restarting = started.catch((error: unknown) => this.listener?.onError(error as MediaError));
  }

  private queueInput(data: Uint8Array, timeUs: number, flags: number): void {
    const index = this.freeInputs.shift()!;
    this.codec.getInputBuffer(index, data.length).set(data);
    this.codec.queueInputBuffer(index, { sizeBytes: data.length, timeUs, flags });
  }

  private onOutputBuffer(index: number, { sizeBytes, timeUs, flags }: BufferInfo): void {
    const { codec, outputFormat: format } = this;
    if (sizeBytes > 0 && format && this.listener && !this.whenAllAreBack) {
      this.outputsLent++;
      this.listener.onOutput({
        timeUs,
        format,
        data: codec.getOutputBuffer(index),
        render: () => this.givenBack(codec.renderOutputBuffer(index)),
        release: () => {
          codec.releaseOutputBuffer(index);
          this.givenBack(undefined);
        },
      });
    } else {
      codec.releaseOutputBuffer(index);
    }
    if (flags & BufferFlag.END_OF_STREAM && !this.whenAllAreBack) this.listener?.onDrained();
  }

  private givenBack<Result>(result: Result): Result {
    if (--this.outputsLent > 0) return result;
    const action = this.whenAllAreBack;
    this.whenAllAreBack = undefined;
    action?.();
    return result;
  }
}
