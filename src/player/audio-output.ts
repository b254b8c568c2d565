import { toMediaError } from '../foundation/errors.js';
import { US_PER_SECOND } from '../foundation/time.js';
import { samePcmFormat, type PcmFormat } from '../media/decoded-format.js';
import type { AudioSink, AudioSinkListener } from '../output/audio/audio-sink.js';
import { PcmConverter } from '../output/audio/pcm-converter.js';
import { TimeStretcher } from './time-stretcher.js';
import { Volume } from './volume.js';

/** Containers round audio times to a millisecond or so; only a larger step is a real jump. */
const TIME_JITTER_US = 3_000;

/** From `streamUs` of sound written, media time counts on from `mediaUs`. */
interface TimeMark {
  readonly streamUs: number;
  mediaUs: number;
}

/** From `sinkUs` of sound in the sink, it is the sound written from `streamUs` on, played at `speed`. */
interface SpeedMark {
  readonly sinkUs: number;
  readonly streamUs: number;
  readonly speed: number;
}

/**
 * An AudioSink that takes any PCM format at any speed, and answers in media time. It opens at the first sound, and stays
 * open from one player to the next, so that several inputs go into one device or file.
 */
export class AudioOutput {
  /** The Renderer that is using it. */
  listener: AudioSinkListener | undefined;
  readonly volume = new Volume();

  private opening = false;
  private deviceFormat: PcmFormat | undefined;
  private conversion: { readonly from: PcmFormat; readonly converter: PcmConverter } | undefined;
  private marks: TimeMark[] = [];
  private speedMarks: SpeedMark[] = [];
  private stretcher: TimeStretcher | undefined;
  private streamUs = 0;
  private sinkFrames = 0;

  constructor(readonly sink: AudioSink) {}

  get isOpen(): boolean {
    return this.deviceFormat !== undefined;
  }

  /** The media time just after the last sample written. */
  get endUs(): number | undefined {
    const mark = this.marks.at(-1);
    return mark && Math.round(mark.mediaUs + this.streamUs - mark.streamUs);
  }

  /** How much of what was written waits for more, or for a drain, before it reaches the sink. */
  get heldUs(): number {
    return this.stretcher ? this.durationUs(this.stretcher.heldFrames) : 0;
  }

  /** The listener hears `onWantsData` once it is open. Further calls do nothing. */
  open(format: PcmFormat): void {
    if (this.opening) return;
    this.opening = true;
    const forward: AudioSinkListener = {
      onWantsData: () => this.listener?.onWantsData(),
      onUnderrun: () => this.listener?.onUnderrun(),
      onError: (error) => this.listener?.onError(error),
    };
    this.sink.open(format, forward).then(
      (deviceFormat) => {
        this.deviceFormat = deviceFormat;
        forward.onWantsData();
      },
      (error: unknown) => {
        this.opening = false;
        forward.onError(toMediaError(error));
      },
    );
  }

  write(samples: Float32Array, format: PcmFormat, timeUs: number, speed: number): void {
    if (!this.conversion || !samePcmFormat(this.conversion.from, format)) {
      this.finishConversion();
      this.conversion = { from: format, converter: new PcmConverter(format, this.deviceFormat!) };
    }
    if (Math.abs(timeUs - (this.endUs ?? Infinity)) > TIME_JITTER_US) {
      this.marks.push({ streamUs: this.streamUs, mediaUs: timeUs });
    }
    this.setSpeed(speed);
    this.stretch(this.conversion.converter.convert(samples));
    this.streamUs += (samples.length / format.channelCount / format.sampleRate) * US_PER_SECOND;
  }

  /** Moves the media time of all that was written. */
  shiftTimes(byUs: number): void {
    for (const mark of this.marks) mark.mediaUs += byUs;
  }

  /** The media time that was being heard at a real time. Undefined while the sink is not known to be running. */
  heard(): { mediaUs: number; atUs: number; speed: number } | undefined {
    const position = this.deviceFormat && this.sink.position();
    const { marks, speedMarks } = this;
    if (!position || marks.length === 0) return undefined;
    const sinkUs = this.durationUs(position.frames);
    while (speedMarks[1] && speedMarks[1].sinkUs <= sinkUs) speedMarks.shift();
    const { speed, ...from } = speedMarks[0]!;
    const streamUs = from.streamUs + (sinkUs - from.sinkUs) * speed;
    while (marks[1] && marks[1].streamUs <= streamUs) marks.shift();
    return { mediaUs: Math.round(marks[0]!.mediaUs + streamUs - marks[0]!.streamUs), atUs: position.atUs, speed };
  }

  drain(): Promise<void> {
    this.finishConversion();
    if (this.stretcher) this.send(this.stretcher.finish());
    this.stretcher = undefined;
    return this.sink.drain();
  }

  /** Discards what has not been heard, and leaves the sink paused. */
  flush(): void {
    this.conversion = this.stretcher = undefined;
    this.marks = [];
    this.speedMarks = [];
    this.streamUs = this.sinkFrames = 0;
    this.volume.reset();
    if (!this.isOpen) return;
    this.sink.pause();
    this.sink.flush();
  }

  close(): Promise<void> {
    this.listener = undefined;
    return this.sink.close();
  }

  private finishConversion(): void {
    const tail = this.conversion?.converter.finish();
    this.conversion = undefined;
    if (tail) this.stretch(tail);
  }

  /** At the normal speed there is no stretcher, so that every sample reaches the sink as it is. */
  private setSpeed(speed: number): void {
    const { sampleRate, channelCount } = this.deviceFormat!;
    const tail = speed === 1 ? this.stretcher?.bypass() : undefined;
    if (speed !== this.speedMarks.at(-1)?.speed) {
      const heldUs = tail ? this.durationUs(tail.length / channelCount) : this.heldUs;
      this.speedMarks.push({ sinkUs: this.durationUs(this.sinkFrames), streamUs: this.streamUs - heldUs, speed });
    }
    if (tail) this.send(tail);
    this.stretcher = speed === 1 ? undefined : (this.stretcher ?? new TimeStretcher(sampleRate, channelCount));
    if (this.stretcher) this.stretcher.speed = speed;
  }

  private stretch(samples: Float32Array): void {
    this.send(this.stretcher?.process(samples) ?? samples);
  }

  private send(samples: Float32Array): void {
    if (samples.length === 0) return;
    this.sinkFrames += samples.length / this.deviceFormat!.channelCount;
    this.sink.write(this.volume.apply(samples, this.deviceFormat!));
  }

  private durationUs(deviceFrames: number): number {
    return (deviceFrames / this.deviceFormat!.sampleRate) * US_PER_SECOND;
  }
}
