import type { Clock } from '../foundation/clock.js';
import type { MediaError } from '../foundation/errors.js';
import type { OutputFormat } from '../media/output-format.js';
import { DequeueQueue } from './dequeue-queue.js';

export interface BufferInfo {
  readonly sizeBytes: number;
  readonly timeUs: number;
  /** Bits of BufferFlag. */
  readonly flags: number;
}

/** Callback mode. A buffer's index is the client's until it gives the buffer back, or calls flush, stop or release. */
export interface MediaCodecCallback {
  onInputBufferAvailable(index: number): void;
  onOutputBufferAvailable(index: number, info: BufferInfo): void;
  /** Comes before the first buffer of that format. */
  onOutputFormatChanged(format: OutputFormat): void;
  onWarning?(message: string): void;
  /** From here on, output buffers can still be given back, and the codec can be released; all else throws. */
  onError(error: MediaError): void;
}

export type DequeuedOutput =
  | { readonly kind: 'buffer'; readonly index: number; readonly info: BufferInfo }
  | { readonly kind: 'formatChanged'; readonly format: OutputFormat };

/** MediaCodec's way to its client: the callback if there is one, and else the queues behind the dequeue calls. */
export class CodecClient {
  callback: MediaCodecCallback | undefined;
  readonly inputs: DequeueQueue<number>;
  readonly outputs: DequeueQueue<DequeuedOutput>;
  private announcedFormat: OutputFormat | undefined;

  constructor(clock: Clock) {
    this.inputs = new DequeueQueue(clock);
    this.outputs = new DequeueQueue(clock);
  }

  offerInput(index: number): void {
    if (this.callback) this.callback.onInputBufferAvailable(index);
    else this.inputs.push(index);
  }

  /** Does nothing if the client has been told of that format. */
  announce(format: OutputFormat): void {
    if (format === this.announcedFormat) return;
    this.announcedFormat = format;
    if (this.callback) this.callback.onOutputFormatChanged(format);
    else this.outputs.push({ kind: 'formatChanged', format });
  }

  offerOutput(index: number, info: BufferInfo): void {
    if (this.callback) this.callback.onOutputBufferAvailable(index, info);
    else this.outputs.push({ kind: 'buffer', index, info });
  }

  /** The next format is announced, even if it is the same. */
  forgetFormat(): void {
    this.announcedFormat = undefined;
  }

  /** Drops what has not been dequeued. A dequeue call that waits times out at once. */
  withdrawOffers(): void {
    this.inputs.clear();
    this.outputs.clear();
    // The client may not have seen a format change that was waiting in the queue.
    if (!this.callback) this.forgetFormat();
  }

  fail(error: MediaError): void {
    this.inputs.clear(error);
    this.outputs.clear(error);
    this.callback?.onError(error);
  }
}
