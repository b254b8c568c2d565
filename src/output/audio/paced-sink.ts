import type { Cancel, Clock } from '../../foundation/clock.js';
import { toMediaError } from '../../foundation/errors.js';
import { ticksToUs, usToTicks } from '../../foundation/time.js';
import type { PcmFormat } from '../../media/decoded-format.js';
import type { AudioSink, AudioSinkListener, PlayedPosition } from './audio-sink.js';

const USUAL_TICK_US = 20_000;
const STARTUP_TICK_US = 3_000;
/** It is counted in polls, which leaves out any time in which this process itself did not run. */
const MAX_SILENCE_US = 1_500_000;

/** The bookkeeping of a sink: what was written, what has been heard, and the events that follow from the two. */
export abstract class PacedSink implements AudioSink {
  abstract readonly name: string;
  protected format!: PcmFormat;
  protected listener: AudioSinkListener | undefined;
  protected writtenFrames = 0;
  protected paused = true;
  /** The latest reading of a running device. Subclasses set it. */
  protected reading: PlayedPosition | undefined;
  /** Where it stood when it last stopped running. */
  private restingFrames = 0;
  private drains: (() => void)[] = [];
  private cancelTick: Cancel | undefined;
  private silentPolls = 0;

  constructor(
    protected readonly clock: Clock,
    private readonly queueUs: number,
    private readonly tickUs = USUAL_TICK_US,
  ) {}

  protected abstract openDevice(wanted: PcmFormat): Promise<PcmFormat>;
  protected abstract send(samples: Float32Array): void;
  /** Called often while there is something to play, to renew `reading`. A throw is reported as the sink's error. */
  protected abstract poll(): void;
  protected onPauseChanged?(): void;
  protected onFlush?(): void;
  protected closeDevice?(): Promise<void>;

  async open(wanted: PcmFormat, listener: AudioSinkListener): Promise<PcmFormat> {
    this.format = await this.openDevice(wanted);
    this.listener = listener;
    return this.format;
  }

  get wantsData(): boolean {
    return this.writtenFrames - this.playedFrames < usToTicks(this.queueUs, this.format.sampleRate);
  }

  write(samples: Float32Array): void {
    this.checkForEnd();
    this.writtenFrames += samples.length / this.format.channelCount;
    this.send(samples);
    this.wake();
  }

  position(): PlayedPosition | undefined {
    return this.reading && { frames: this.playedFrames, atUs: this.clock.nowUs() };
  }

  pause(): void {
    if (this.paused) return;
    this.rest(this.playedFrames);
    this.paused = true;
    this.onPauseChanged?.();
  }

  resume(): void {
    if (!this.paused) return;
    this.paused = false;
    this.onPauseChanged?.();
    this.wake();
  }

  flush(): void {
    this.rest(0);
    this.silentPolls = 0;
    if (this.writtenFrames > 0) this.onFlush?.();
    this.writtenFrames = 0;
    this.finishDrains();
  }

  drain(): Promise<void> {
    this.wake();
    return new Promise((resolve) => this.drains.push(resolve));
  }

  async close(): Promise<void> {
    this.stop();
    await this.closeDevice?.();
  }

  protected get playedFrames(): number {
    if (!this.reading) return this.restingFrames;
    const frames = this.reading.frames + usToTicks(this.clock.nowUs() - this.reading.atUs, this.format.sampleRate);
    return Math.max(0, Math.min(frames, this.writtenFrames));
  }

  protected get draining(): boolean {
    return this.drains.length > 0;
  }

  /** For `poll`. A reading runs on by itself, so it is withdrawn when the device gives no sign of playing. */
  protected hasFrozen(showsProgress: boolean): boolean {
    const maxSilentPolls = MAX_SILENCE_US / this.tickUs;
    if (showsProgress) this.silentPolls = 0;
    else if (this.reading && ++this.silentPolls > maxSilentPolls) this.rest(this.playedFrames);
    return this.silentPolls > maxSilentPolls;
  }

  protected fail(error: unknown): void {
    const { listener } = this;
    this.stop();
    this.clock.schedule(0, () => listener?.onError(toMediaError(error, 'io')));
  }

  protected rest(frames: number): void {
    this.restingFrames = frames;
    this.reading = undefined;
  }

  /** Asks for a poll and the events that are due. */
  protected wake(delayUs = 0): void {
    if (this.paused || !this.listener || (this.cancelTick && this.reading)) return;
    this.cancelTick?.();
    this.cancelTick = this.clock.schedule(this.clock.nowUs() + delayUs, () => this.tick());
  }

  private tick(): void {
    this.cancelTick = undefined;
    if (this.paused) return;
    try {
      if (this.playedFrames < this.writtenFrames) this.poll();
    } catch (error) {
      this.fail(error);
      return;
    }
    this.checkForEnd();
    if (this.playedFrames < this.writtenFrames) this.wake(this.delayUntilTickUs);
    else this.finishDrains();
    if (this.wantsData) this.listener?.onWantsData();
  }

  /** A long tick is cut short where the sound is about to end. */
  private get delayUntilTickUs(): number {
    if (!this.reading) return this.silentPolls > 0 ? this.tickUs : STARTUP_TICK_US;
    const leftUs = ticksToUs(this.writtenFrames - this.playedFrames, this.format.sampleRate);
    return leftUs < this.tickUs ? USUAL_TICK_US : this.tickUs;
  }

  private checkForEnd(): void {
    if (!this.reading || this.playedFrames < this.writtenFrames) return;
    this.rest(this.writtenFrames);
    if (!this.draining) this.clock.schedule(0, () => this.listener?.onUnderrun());
  }

  private finishDrains(): void {
    for (const resolve of this.drains.splice(0)) resolve();
  }

  private stop(): void {
    this.listener = undefined;
    this.cancelTick?.();
    this.finishDrains();
  }
}

/** Stereo at one of the two rates that every device takes. */
export function deviceFormat({ sampleRate }: PcmFormat): PcmFormat {
  return { kind: 'pcm', channelCount: 2, sampleRate: sampleRate === 44_100 ? sampleRate : 48_000 };
}
