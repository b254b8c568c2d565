import type { Clock } from '../foundation/clock.js';
import { MediaError } from '../foundation/errors.js';
import { US_PER_SECOND } from '../foundation/time.js';
import type { Surface } from '../media/surface.js';
import { DROPPED_FRAME_NOTE } from '../trace/tracer.js';
import { BufferQueue } from './buffer-queue.js';
import type { CameraDevice, PictureRequest, PictureShape } from './capture/capture-device.js';
import { FRAME_JITTER_US, FrameTimer } from './frame-timer.js';
import { IdleWatch } from './idle-watch.js';
import type { MediaSource, RawBuffer, SourceListener } from './media-source.js';
import { Preview } from './preview.js';
import type { Timeline } from './timeline.js';

/**
 * What the queue holds, within a limit on memory. It rides out a hiccup of the machine, but an encoder that has not
 * caught up after that long is simply too slow, and a long queue would only add to what a crash costs.
 */
const QUEUE_SECONDS = { hiccup: 3, overload: 0.25 };
const QUEUE_BYTES = 128 * 1024 * 1024;
const MIN_QUEUE_FRAMES = 2;
/** How long a device may give no picture: beyond its frame period while recording, and once only the end is missing. */
const PATIENCE_US = { recording: 10 * US_PER_SECOND, ending: 2 * US_PER_SECOND };

/** Pictures from a camera or a screen. The device never waits: when the encoder is behind, frames are dropped here. */
export class CameraSource implements MediaSource {
  /** Both count only frames that belong in the recording. */
  framesCaptured = 0;
  framesDropped = 0;
  private readonly watch: IdleWatch;
  private readonly frames = new BufferQueue<RawBuffer>(MIN_QUEUE_FRAMES);
  private capacities = { hiccup: MIN_QUEUE_FRAMES, overload: MIN_QUEUE_FRAMES };
  private behindSinceUs: number | undefined;
  private timer: FrameTimer | undefined;
  private timeline: Timeline | undefined;
  private preview: Preview | undefined;
  private lastCaptureUs: number | undefined;
  private hasBeenRead = false;

  constructor(
    private readonly clock: Clock,
    private readonly device: CameraDevice,
    private readonly listener: SourceListener,
  ) {
    this.watch = new IdleWatch(clock, (idleUs) => this.onIdle(idleUs));
  }

  async open(request: PictureRequest, previewSurface: Surface | undefined): Promise<PictureShape> {
    const shape = await this.device.open(request, {
      onBuffer: (frame) => this.onFrame(frame),
      onEnd: (error) => this.onDeviceEnded(error),
      note: (text) => this.listener.note(text),
    });
    const fitting = QUEUE_BYTES / (shape.width * shape.height * 1.5);
    const framesIn = (seconds: number): number =>
      Math.max(MIN_QUEUE_FRAMES, Math.floor(Math.min(shape.frameRate * seconds, fitting)));
    const capacity = framesIn(QUEUE_SECONDS.hiccup);
    this.capacities = { hiccup: capacity, overload: framesIn(QUEUE_SECONDS.overload) };
    this.timer = new FrameTimer(shape.frameRate);
    this.preview = previewSurface && new Preview(previewSurface, shape, request.matrix);
    this.listener.note(`${shape.width}x${shape.height} at ${shape.frameRate} fps, into a queue of ${capacity} frames`);
    return shape;
  }

  get periodUs(): number {
    return this.timer?.periodUs ?? 0;
  }

  /** When the device will next take a picture, so that a recording can begin with one. */
  get nextFrameUs(): number {
    const nowUs = this.clock.nowUs();
    const { lastCaptureUs = nowUs, periodUs } = this;
    return lastCaptureUs + Math.round(Math.ceil((nowUs - lastCaptureUs) / periodUs) * periodUs);
  }

  start(timeline: Timeline): void {
    this.timeline = timeline;
    this.device.start?.(timeline.originUs);
    this.watch.start();
  }

  async read(): Promise<RawBuffer | undefined> {
    const frame = await this.frames.acquire();
    const isFirst = !this.hasBeenRead;
    this.hasBeenRead = true;
    // A recording never begins without a picture.
    return frame && isFirst ? { ...frame, timeUs: 0 } : frame;
  }

  close(): Promise<void> {
    this.finish();
    return this.device.close();
  }

  private onFrame(frame: RawBuffer): void {
    this.lastCaptureUs = frame.timeUs;
    this.watch.reset();
    this.preview?.offer(frame);
    const { timeline, timer } = this;
    if (!timeline || !timer || this.frames.isClosed) return frame.release?.();
    if (frame.timeUs + FRAME_JITTER_US >= timeline.endUs) return this.finish();
    const timeUs = timer.timeOf(frame.timeUs, timeline);
    if (timeUs === undefined) return frame.release?.();
    this.framesCaptured++;
    this.fitQueueToEncoder();
    const dropped = this.frames.queue({ ...frame, timeUs });
    if (!dropped) return;
    dropped.release?.();
    this.framesDropped++;
    this.listener.note(`the queue is full: ${DROPPED_FRAME_NOTE} at ${dropped.timeUs} us`);
  }

  private fitQueueToEncoder(): void {
    const nowUs = this.clock.nowUs();
    if (this.frames.length === 0) this.behindSinceUs = undefined;
    else if (this.frames.length >= this.capacities.overload) this.behindSinceUs ??= nowUs;
    const isOverloaded = nowUs - (this.behindSinceUs ?? nowUs) > QUEUE_SECONDS.hiccup * US_PER_SECOND;
    this.frames.capacity = this.capacities[isOverloaded ? 'overload' : 'hiccup'];
  }

  private onIdle(idleUs: number): void {
    const isEnding = this.clock.nowUs() >= this.timeline!.endUs;
    if (idleUs < (isEnding ? PATIENCE_US.ending : this.periodUs + PATIENCE_US.recording)) return;
    if (isEnding) this.finish();
    else this.onDeviceEnded(new MediaError('io', `${this.device.label} has stopped giving pictures`));
  }

  private onDeviceEnded(error: MediaError | undefined): void {
    if (this.frames.isClosed) return;
    const nowUs = this.clock.nowUs();
    const afterLastFrameUs = (this.lastCaptureUs ?? nowUs) + this.periodUs - FRAME_JITTER_US;
    this.listener.onDeviceEnded(error ? nowUs : afterLastFrameUs, error);
    this.finish();
  }

  private finish(): void {
    this.watch.stop();
    this.frames.close();
  }
}
