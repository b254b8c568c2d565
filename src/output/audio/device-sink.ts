import type { Cancel, Clock } from '../../foundation/clock.js';
import { describeError } from '../../foundation/errors.js';
import { US_PER_MS, US_PER_SECOND } from '../../foundation/time.js';
import { samePcmFormat, type PcmFormat } from '../../media/decoded-format.js';
import type { AudioSink, AudioSinkListener, DeviceChange, PlayedPosition } from './audio-sink.js';
import { NullAudioSink } from './null-sink.js';

/** The pause before each try to get a device back. The last repeats, since a device may be plugged in at any time. */
const RETRY_DELAYS_US = [100, 200, 300, 400, 300, 1000, 1000, 2000, 4000].map((ms) => ms * US_PER_MS);
/** For this long playback waits, and only the lost device is tried: another might take its hardware. */
const WAIT_US = 1_200_000;
/** A device that fails again sooner than this gets no new warning, no wait, and the longer pauses. */
const SETTLED_US = 10 * US_PER_SECOND;

export type OpenableDevice = () => Promise<AudioSink>;

export interface DeviceSinkOptions {
  readonly clock: Clock;
  readonly warn: (message: string) => void;
  /** Where no device opens at the start: play in silence with a warning, instead of failing. */
  readonly toleratesNone?: boolean;
}

/** Plays on the first device that opens. When that is lost it keeps time in silence, until it or another opens again. */
export class DeviceSink implements AudioSink {
  private current: AudioSink;
  /** What made `current`; or, during an outage, what made the device that was lost. */
  private device: OpenableDevice | undefined;
  private format!: PcmFormat;
  private listener!: AudioSinkListener;
  private next: { readonly sink: AudioSink; readonly change: DeviceChange } | undefined;
  /** The latest. Its cause is kept until the user has been told. */
  private outage: { cause: string | undefined; tries: number; endedAtUs?: number } | undefined;
  private cancelRetry: Cancel | undefined;
  /** Set for as long as playback waits for the lost device. */
  private cancelWait: Cancel | undefined;
  /** Every sink that has been made and not closed. */
  private readonly sinks = new Set<AudioSink>();
  private closing: Promise<unknown> = Promise.resolve();
  private closed = false;

  /** `devices` are in order of choice. */
  constructor(
    private readonly devices: readonly OpenableDevice[],
    private readonly options: DeviceSinkOptions,
  ) {
    this.current = this.silence();
  }

  get name(): string {
    return this.current.name;
  }

  get wantsData(): boolean {
    return this.current.wantsData;
  }

  async open(wanted: PcmFormat, listener: AudioSinkListener): Promise<PcmFormat> {
    this.listener = listener;
    const errors: unknown[] = [];
    const opened = await this.openFirst(this.devices, wanted, errors);
    if (opened) {
      this.current = opened.sink;
      return (this.format = opened.format);
    }
    if (!this.closed && !this.options.toleratesNone) throw errors[0];
    if (!this.closed)
      this.options.warn(`no sound device, so playing without sound (${errors.map(describeError).join('; ')})`);
    return this.current.open(wanted, listener);
  }

  write(samples: Float32Array): void {
    this.current.write(samples);
  }

  position(): PlayedPosition | undefined {
    return this.current.position();
  }

  pause(): void {
    this.current.pause();
  }

  resume(): void {
    if (!this.cancelWait) this.current.resume();
  }

  flush(): void {
    this.current.flush();
  }

  drain(): Promise<void> {
    return this.current.drain();
  }

  replaceDevice(cause: string): void {
    const { clock } = this.options;
    const { outage } = this;
    const lastEndUs = outage ? outage.endedAtUs : -Infinity;
    if (!this.device || lastEndUs === undefined) return;
    if (outage && clock.nowUs() < lastEndUs + SETTLED_US) {
      outage.endedAtUs = undefined;
    } else {
      this.outage = { cause, tries: 0 };
      this.cancelWait = clock.schedule(clock.nowUs() + WAIT_US, () => {
        this.endWait();
        this.standIn('no sound device is back yet: playing in silence');
      });
    }
    this.standIn(`the sound device is lost: ${cause}`);
    this.scheduleRetry();
  }

  takeDeviceChange(): DeviceChange | undefined {
    const { next } = this;
    if (!next) return undefined;
    this.next = undefined;
    this.discard(this.current);
    this.current = next.sink;
    return next.change;
  }

  async close(): Promise<void> {
    this.closed = true;
    if (this.outage) this.tell('playback ended before a device was back');
    this.cancelRetry?.();
    this.endWait();
    for (const sink of this.sinks) this.discard(sink);
    await this.closing;
  }

  private scheduleRetry(): void {
    const { clock } = this.options;
    const delayUs = RETRY_DELAYS_US[this.outage!.tries] ?? RETRY_DELAYS_US.at(-1)!;
    this.cancelRetry = clock.schedule(clock.nowUs() + delayUs, () => void this.retry());
  }

  private async retry(): Promise<void> {
    const outage = this.outage!;
    const triesAll = !this.cancelWait;
    const others = this.devices.filter((device) => triesAll && device !== this.device);
    const opened = await this.openFirst([this.device!, ...others], this.format, []);
    if (this.closed) return;
    outage.tries++;
    if (opened && samePcmFormat(opened.format, this.format)) {
      outage.endedAtUs = this.options.clock.nowUs();
      this.endWait();
      this.tell(`going on with ${opened.sink.name}`);
      return this.offer(opened.sink, { isRecovery: true, text: `the sound goes on with ${opened.sink.name}` });
    }
    if (opened) this.discard(opened.sink);
    if (triesAll) this.tell('playing without sound until a device is back');
    this.scheduleRetry();
  }

  private endWait(): void {
    this.cancelWait?.();
    this.cancelWait = undefined;
  }

  private tell(outcome: string): void {
    const outage = this.outage!;
    if (outage.cause !== undefined) this.options.warn(`the sound was cut off: ${outage.cause}; ${outcome}`);
    outage.cause = undefined;
  }

  private standIn(text: string): void {
    const sink = this.silence();
    void sink.open(this.format, this.listener).then(() => this.offer(sink, { isRecovery: false, text }));
  }

  private offer(sink: AudioSink, change: DeviceChange): void {
    if (this.next) this.discard(this.next.sink);
    this.next = { sink, change };
    this.listener.onWantsData();
  }

  private async openFirst(
    devices: readonly OpenableDevice[],
    wanted: PcmFormat,
    errors: unknown[],
  ): Promise<{ sink: AudioSink; format: PcmFormat } | undefined> {
    for (const device of devices) {
      let sink: AudioSink | undefined;
      try {
        sink = await device();
        if (this.closed) return undefined;
        this.sinks.add(sink);
        const format = await sink.open(wanted, this.listenTo(sink));
        this.device = device;
        return { sink, format };
      } catch (error) {
        errors.push(error);
        if (sink) this.discard(sink);
      }
    }
    return undefined;
  }

  private listenTo(sink: AudioSink): AudioSinkListener {
    return {
      onWantsData: () => this.listener.onWantsData(),
      onUnderrun: () => this.listener.onUnderrun(),
      onError: (error) => this.sinks.has(sink) && this.replaceDevice(error.message),
    };
  }

  private silence(): AudioSink {
    const sink = new NullAudioSink(this.options.clock, false);
    this.sinks.add(sink);
    return sink;
  }

  private discard(sink: AudioSink): void {
    if (!this.sinks.delete(sink)) return;
    // A device that is gone has nothing to complete, so a failure to close it is of no interest.
    this.closing = Promise.all([this.closing, sink.close().catch(() => undefined)]).then(() => undefined);
  }
}
