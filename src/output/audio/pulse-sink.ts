import { setTimeout as sleep } from 'node:timers/promises';
import type { Clock } from '../../foundation/clock.js';
import { MediaError } from '../../foundation/errors.js';
import { US_PER_MS, US_PER_SECOND, usToTicks } from '../../foundation/time.js';
import type { PcmFormat } from '../../media/decoded-format.js';
import type { Handle } from '../native-library.js';
import * as pa from './libpulse.js';
import { deviceFormat, PacedSink } from './paced-sink.js';

const QUEUE_US = 250_000;
/** Each poll is a round trip to the server. At 20 ms they took a twentieth of all the CPU of playing 720p. */
const TICK_US = 50_000;
/** Asked of the server, so that a pause is quick. Our own queue lies on top of it. */
const SERVER_LATENCY_US = 60_000;
const CONNECT_TIMEOUT_US = 2 * US_PER_SECOND;
const SERVER_DEFAULT = 0xffff_ffff;

/** PulseAudio, or PipeWire's stand-in for it. libpulse's main loop is turned from ours. */
export class PulseAudioSink extends PacedSink {
  readonly name = 'pulse';
  private readonly lib = pa.loadLibPulse();
  private connection: { readonly mainloop: Handle; readonly context: Handle } | undefined;
  private stream: Handle | undefined;
  private timingRequest: Handle | undefined;
  /** Written in this turn, or while the stream was still connecting. */
  private unsent: Float32Array[] = [];
  private corked = true;
  /** How much the server had taken at the last poll. */
  private readBytes = 0;

  constructor(clock: Clock) {
    super(clock, QUEUE_US, TICK_US);
  }

  protected async openDevice(wanted: PcmFormat): Promise<PcmFormat> {
    const { lib } = this;
    const mainloop = lib.newMainloop();
    const context = lib.newContext(lib.mainloopApi(mainloop), 'acodec');
    this.connection = { mainloop, context };
    this.format = deviceFormat(wanted);
    lib.connect(context, null, pa.CONTEXT_NO_AUTOSPAWN, null);
    const deadlineUs = this.clock.nowUs() + CONNECT_TIMEOUT_US;
    while (!this.service()) {
      if (this.clock.nowUs() > deadlineUs) throw new MediaError('unavailable', 'PulseAudio does not answer');
      await sleep(1);
    }
    return this.format;
  }

  protected send(samples: Float32Array): void {
    if (samples.length === 0) return;
    // To wait for the next poll would use up that much of the queue.
    if (this.unsent.push(samples.slice()) === 1) queueMicrotask(() => this.connection && this.serviceOrFail());
  }

  protected override onPauseChanged(): void {
    // A reading asked for before the change would describe the wrong state.
    this.dropTimingRequest();
    this.serviceOrFail();
  }

  /** A new stream counts from 0 again, where a flushed one would not. */
  protected override onFlush(): void {
    this.closeStream();
    this.onPauseChanged();
  }

  protected poll(): void {
    const { lib } = this;
    if (!this.service() || !this.stream) return;
    const isAwaited = this.timingRequest && lib.operationState(this.timingRequest) === pa.OPERATION_RUNNING;
    const timing = this.timingRequest && !isAwaited ? lib.timing(this.stream) : undefined;
    const readBytes = timing?.readIndexBytes ?? this.readBytes;
    const hasTakenAll = readBytes >= this.writtenFrames * this.frameBytes;
    const hasFrozen = this.hasFrozen(readBytes !== this.readBytes || (hasTakenAll && !isAwaited));
    this.readBytes = readBytes;
    if (isAwaited) return;
    if (timing && !hasFrozen) this.takeReading(timing);
    this.dropTimingRequest();
    this.timingRequest = lib.updateTiming(this.stream, null, null) ?? undefined;
    this.turnMainloop();
  }

  protected override closeDevice(): Promise<void> {
    this.closeStream();
    if (this.connection) {
      this.lib.disconnect(this.connection.context);
      this.lib.unrefContext(this.connection.context);
      this.lib.freeMainloop(this.connection.mainloop);
    }
    this.connection = undefined;
    return Promise.resolve();
  }

  private get frameBytes(): number {
    return this.format.channelCount * Float32Array.BYTES_PER_ELEMENT;
  }

  private takeReading({ readIndexBytes, sinkUs, playing, seconds, microseconds }: pa.TimingInfo): void {
    const takenFrames = readIndexBytes / this.frameBytes;
    // Once the server has taken everything, its latency counts silence too, and only a first reading is of use.
    if (takenFrames >= this.writtenFrames ? this.reading : !playing) return;
    const frames = takenFrames - usToTicks(sinkUs, this.format.sampleRate);
    if (!this.reading && frames < this.playedFrames && takenFrames < this.writtenFrames) return;
    // Date.now() is cut to whole milliseconds, and so is half of one early on average.
    const ageUs = (Date.now() + 0.5) * US_PER_MS - (seconds * US_PER_SECOND + microseconds);
    this.reading = { frames, atUs: this.clock.nowUs() - Math.round(ageUs) };
  }

  private serviceOrFail(): void {
    try {
      this.service();
    } catch (error) {
      this.fail(error);
    }
  }

  /** Brings the server up to date with this sink. False while the stream is not ready; throws if it is lost. */
  private service(): boolean {
    const { lib, connection } = this;
    if (!connection) throw new MediaError('io', 'PulseAudio is closed');
    this.turnMainloop();
    const contextState = lib.contextState(connection.context);
    if (contextState === pa.ContextState.READY) this.stream ??= this.createStream(connection.context);
    const streamState = this.stream ? lib.streamState(this.stream) : 0;
    if (contextState >= pa.ContextState.FAILED || streamState >= pa.StreamState.FAILED) {
      throw new MediaError(
        'io',
        `PulseAudio: ${lib.describeError(lib.contextError(connection.context)).toLowerCase()}`,
      );
    }
    const ready = streamState === pa.StreamState.READY;
    const hasNews = !ready || this.unsent.length > 0 || this.corked !== this.paused;
    if (this.stream && ready) {
      for (const samples of this.unsent.splice(0)) lib.write(this.stream, samples, samples.byteLength, null, 0, 0);
      const corking = this.corked === this.paused ? null : lib.cork(this.stream, Number(this.paused), null, null);
      if (corking) lib.unrefOperation(corking);
      this.corked = this.paused;
    }
    if (hasNews) this.turnMainloop();
    return ready;
  }

  private createStream(context: Handle): Handle {
    const { sampleRate, channelCount } = this.format;
    const stream = this.lib.newStream(
      context,
      'playback',
      Uint32Array.of(pa.SAMPLE_FLOAT32LE, sampleRate, channelCount),
      null,
    );
    if (!stream) throw new MediaError('unavailable', 'PulseAudio refuses the format');
    const targetBytes = usToTicks(SERVER_LATENCY_US, sampleRate) * this.frameBytes;
    // The most it holds, what it aims to hold, what it needs in order to start, and two sizes left to the server.
    const attributes = Uint32Array.of(SERVER_DEFAULT, targetBytes, this.frameBytes, SERVER_DEFAULT, SERVER_DEFAULT);
    this.lib.connectPlayback(stream, null, attributes, pa.STREAM_START_CORKED | pa.STREAM_ADJUST_LATENCY, null, null);
    this.corked = true;
    return stream;
  }

  private turnMainloop(): void {
    while (this.connection && this.lib.iterate(this.connection.mainloop, 0, null) > 0);
  }

  private dropTimingRequest(): void {
    if (this.timingRequest) this.lib.unrefOperation(this.timingRequest);
    this.timingRequest = undefined;
  }

  private closeStream(): void {
    this.dropTimingRequest();
    this.unsent = [];
    if (!this.stream) return;
    this.lib.disconnectStream(this.stream);
    this.lib.unrefStream(this.stream);
    this.stream = undefined;
  }
}
