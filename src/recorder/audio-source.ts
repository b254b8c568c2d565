import type { Clock } from '../foundation/clock.js';
import type { MediaError } from '../foundation/errors.js';
import { ticksToUs, US_PER_SECOND, usToTicks } from '../foundation/time.js';
import { AudioAligner } from './audio-aligner.js';
import { BufferQueue } from './buffer-queue.js';
import type { MicrophoneDevice, SoundShape } from './capture/capture-device.js';
import { IdleWatch } from './idle-watch.js';
import type { MediaSource, RawBuffer, SourceListener } from './media-source.js';
import { RateCheck } from './rate-check.js';
import type { Timeline } from './timeline.js';

/** A minute or more of blocks. Those that an encoder leaves waiting beyond that become silence. */
const QUEUE_BLOCKS = 4096;
/** Sound that is this late is given up on. */
const PATIENCE_US = 2 * US_PER_SECOND;
/** Smaller buffers cost CPU, and larger ones add to what a crash loses. */
const BUFFER_US = 50_000;

/** Sound for the recording, from a frame of it on. What lies between two pieces is silence. */
interface Piece {
  readonly frame: number;
  readonly samples: Float32Array;
}

/** Sound from a microphone, unbroken and on the capture clock whatever the device does. */
export class AudioSource implements MediaSource {
  private readonly pieces = new BufferQueue<Piece>(QUEUE_BLOCKS);
  private readonly rateCheck = new RateCheck();
  private readonly watch: IdleWatch;
  private running: { readonly timeline: Timeline; readonly aligner: AudioAligner } | undefined;
  private deviceRate: number;
  private deviceHasEnded = false;
  private lastBlockEndUs: number | undefined;
  /** How far the aligner has come, from the timeline's origin; then how far the recording has been queued, and read. */
  private framesCaptured = 0;
  private framesQueued = 0;
  private framesRead = 0;
  private nextPiece: Piece | undefined;
  private peak = 0;
  private readonly warned = new Set<string>();

  constructor(
    private readonly clock: Clock,
    private readonly device: MicrophoneDevice,
    private readonly shape: SoundShape,
    private readonly listener: SourceListener,
  ) {
    this.deviceRate = shape.sampleRate;
    this.watch = new IdleWatch(clock, (idleUs) => this.onIdle(idleUs));
  }

  async open(): Promise<void> {
    await this.device.open(this.shape, {
      onBuffer: (block) => this.onBlock(block),
      onEnd: (error) => this.onDeviceEnded(error),
      note: (text) => this.listener.note(text),
    });
  }

  /** The largest sample since the last call, with full scale at 1. */
  takePeak(): number {
    const { peak } = this;
    this.peak = 0;
    return peak;
  }

  start(timeline: Timeline): void {
    const aligner = new AudioAligner(this.shape, timeline.originUs, {
      onSound: (samples) => this.record(timeline, samples.length / this.shape.channelCount, samples),
      onSilence: (frames) => this.record(timeline, frames, new Float32Array(0)),
      note: (text) => this.listener.note(text),
    });
    this.running = { timeline, aligner };
    this.device.start?.(timeline.originUs);
    this.watch.start();
  }

  async read(): Promise<RawBuffer | undefined> {
    const { sampleRate, channelCount } = this.shape;
    const from = this.framesRead;
    const to = from + usToTicks(BUFFER_US, sampleRate);
    const output = new Float32Array((to - from) * channelCount);
    for (let piece; this.framesRead < to && (piece = this.nextPiece ??= await this.pieces.acquire());) {
      const { frame, samples } = piece;
      const offsetOf = (position: number): number => Math.max(0, position - frame) * channelCount;
      if (frame < to)
        output.set(samples.subarray(offsetOf(from), offsetOf(to)), Math.max(0, frame - from) * channelCount);
      const endFrame = frame + samples.length / channelCount;
      if (endFrame <= to) this.nextPiece = undefined;
      this.framesRead = Math.min(to, endFrame);
    }
    const sizeBytes = (this.framesRead - from) * channelCount * Float32Array.BYTES_PER_ELEMENT;
    if (sizeBytes === 0) return undefined;
    return { timeUs: ticksToUs(from, sampleRate), data: new Uint8Array(output.buffer, 0, sizeBytes) };
  }

  close(): Promise<void> {
    this.finish();
    return this.device.close();
  }

  private onBlock(block: RawBuffer): void {
    const samples = new Float32Array(block.data.buffer);
    const frames = samples.length / this.shape.channelCount;
    this.peak = peakOf(samples, this.peak);
    this.watch.reset();
    const rate = this.rateCheck.measure(block.timeUs, frames) ?? this.deviceRate;
    if (rate !== this.deviceRate) this.listener.note(`it delivers ${rate} frames a second, not ${this.deviceRate}`);
    this.deviceRate = rate;
    this.lastBlockEndUs = block.timeUs + ticksToUs(frames, rate);
    if (!this.running || this.pieces.isClosed) return;
    this.running.aligner.deviceRate = rate;
    this.running.aligner.push({ timeUs: block.timeUs, samples });
  }

  /** Queues the parts of the next `frames` that the timeline keeps. Silence has no samples. */
  private record(timeline: Timeline, frames: number, samples: Float32Array): void {
    const { sampleRate, channelCount } = this.shape;
    const frameAt = (timeUs: number): number => usToTicks(timeUs - timeline.originUs, sampleRate);
    const first = this.framesCaptured;
    this.framesCaptured += frames;
    for (const { fromUs, toUs, mediaUs } of timeline.spans) {
      const shift = first - frameAt(fromUs) + usToTicks(mediaUs, sampleRate);
      // Sound that was stamped ahead of the clock may have been queued past the start of a pause.
      const from = Math.max(0, frameAt(fromUs) - first, this.framesQueued - shift);
      const to = Math.min(frames, frameAt(toUs) - first);
      if (to <= from) continue;
      const kept = samples.subarray(from * channelCount, to * channelCount);
      this.framesQueued = to + shift;
      const dropped = this.pieces.queue({ frame: this.framesQueued - kept.length / channelCount, samples: kept });
      if (dropped) this.warnOnce('the sound encoder cannot keep up, so some sound is replaced by silence');
    }
    if (this.framesCaptured >= frameAt(timeline.endUs)) this.finish();
  }

  private onIdle(idleUs: number): void {
    const { timeline, aligner } = this.running!;
    const nowUs = this.clock.nowUs();
    if (this.deviceHasEnded) return aligner.fillTo(nowUs);
    if (idleUs < PATIENCE_US) return;
    this.warnOnce(`${this.device.label} has stopped giving sound; recording silence until it goes on`);
    aligner.fillTo(nowUs >= timeline.endUs ? timeline.endUs : nowUs - PATIENCE_US);
  }

  private onDeviceEnded(error: MediaError | undefined): void {
    if (this.pieces.isClosed) return;
    this.deviceHasEnded = true;
    const atUs = this.lastBlockEndUs ?? this.clock.nowUs();
    this.listener.onDeviceEnded(atUs, error);
    this.running?.aligner.fillTo(atUs);
  }

  private warnOnce(message: string): void {
    if (!this.warned.has(message)) this.listener.onWarning(message);
    this.warned.add(message);
  }

  private finish(): void {
    this.watch.stop();
    this.pieces.close();
  }
}

function peakOf(samples: Float32Array, atLeast: number): number {
  let peak = atLeast;
  for (let index = 0; index < samples.length; index++) peak = Math.max(peak, Math.abs(samples[index]!));
  return peak;
}
