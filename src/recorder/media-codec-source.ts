import type { BufferInfo, MediaCodec } from '../codec/media-codec.js';
import type { EncodedSample } from '../container/media-writer.js';
import type { Clock } from '../foundation/clock.js';
import { MediaError, toMediaError, withContext } from '../foundation/errors.js';
import { AHandler } from '../foundation/handler.js';
import { ALooper } from '../foundation/looper.js';
import { US_PER_SECOND } from '../foundation/time.js';
import type { MediaFormat, TrackKind } from '../media/media-format.js';
import { BufferFlag } from '../omx/omx-component.js';
import { IdleWatch } from './idle-watch.js';
import type { MediaSource } from './media-source.js';
import { Puller } from './puller.js';
import { sampleTiming, type SampleTiming } from './sample-timing.js';

/** An encoder that has work, and neither takes nor gives a buffer for this long, has hung. */
const PATIENCE_US = 15 * US_PER_SECOND;

export interface EncodedTrackListener {
  /** Before the first sample. */
  onFormat(format: MediaFormat): void;
  onSample(sample: EncodedSample): void;
  /** Once, after the last sample: with the cause if the encoder failed. */
  onEnd(error: MediaError | undefined): void;
}

/** An encoded track: pairs what its Puller reads from a source with the free input buffers of an encoder. */
export class MediaCodecSource extends AHandler<{ readonly what: 'feed' }> {
  private readonly puller: Puller;
  private readonly watch: IdleWatch;
  private readonly freeInputs: number[] = [];
  private readonly inputTimesUs: number[] = [];
  private timing: SampleTiming | undefined;
  private inputEnded = false;
  private ended = false;

  /** `encoder` is configured, and is this object's to release. */
  constructor(
    clock: Clock,
    private readonly kind: TrackKind,
    source: MediaSource,
    private readonly encoder: MediaCodec,
    private readonly listener: EncodedTrackListener,
  ) {
    super(new ALooper(clock));
    this.puller = new Puller(source, () => this.post({ what: 'feed' }));
    this.watch = new IdleWatch(clock, (idleUs) => this.onIdle(idleUs));
    encoder.setCallback({
      onInputBufferAvailable: (index) => {
        this.freeInputs.push(index);
        this.post({ what: 'feed' });
      },
      onOutputBufferAvailable: (index, info) => this.onOutput(index, info),
      onOutputFormatChanged: (format) => {
        if (format.kind !== 'encoded') return;
        this.timing = sampleTiming(format.track, this.inputTimesUs);
        listener.onFormat(format.track);
      },
      onError: (error) => this.onFailure(error),
    });
  }

  /** A failure goes to the listener. */
  async start(): Promise<void> {
    this.watch.start();
    this.puller.pull();
    await this.encoder.start().catch((error: unknown) => this.onFailure(toMediaError(error)));
  }

  /** Gives up whatever is still in the encoder. The listener hears nothing more. */
  release(): Promise<void> {
    this.halt();
    return this.encoder.release();
  }

  protected onMessage(): void {
    this.feedEncoderInputBuffers();
  }

  protected onFailure(error: MediaError): void {
    this.end(withContext(`the encoder ${this.encoder.name} failed`, error));
  }

  private feedEncoderInputBuffers(): void {
    const { next } = this.puller;
    if (next === undefined || this.inputEnded || this.freeInputs.length === 0) return;
    const index = this.freeInputs.shift()!;
    this.watch.reset();
    if (next === 'end') {
      this.inputEnded = true;
      this.encoder.queueInputBuffer(index, { sizeBytes: 0, timeUs: 0, flags: BufferFlag.END_OF_STREAM });
      return;
    }
    const { data, timeUs } = next;
    this.encoder.getInputBuffer(index, data.length).set(data);
    next.release?.();
    if (this.kind === 'video') this.inputTimesUs.push(timeUs);
    this.encoder.queueInputBuffer(index, { sizeBytes: data.length, timeUs, flags: 0 });
    this.puller.pull();
  }

  private onOutput(index: number, { sizeBytes, timeUs, flags }: BufferInfo): void {
    const data = this.encoder.getOutputBuffer(index).slice();
    this.encoder.releaseOutputBuffer(index);
    this.watch.reset();
    if (sizeBytes > 0 && this.timing && !this.ended) {
      const isSync = (flags & BufferFlag.SYNC_FRAME) !== 0;
      this.listener.onSample({ data, timeUs, isSync, ...this.timing(data, timeUs) });
    }
    if (flags & BufferFlag.END_OF_STREAM) this.end(undefined);
  }

  private onIdle(idleUs: number): void {
    if (this.puller.next === undefined) this.watch.reset();
    else if (idleUs >= PATIENCE_US) this.onFailure(new MediaError('codec', 'it has stopped answering'));
  }

  private end(error: MediaError | undefined): void {
    if (this.ended) return;
    this.halt();
    this.listener.onEnd(error);
  }

  private halt(): void {
    this.ended = true;
    this.watch.stop();
    this.unregister();
  }
}
