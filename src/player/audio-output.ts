import { toMediaError } from '../foundation/errors.js';
import { US_PER_SECOND } from '../foundation/time.js';
import { samePcmFormat, type PcmFormat } from '../media/decoded-format.js';
import type { AudioSink, AudioSinkListener } from '../output/audio/audio-sink.js';
import { PcmConverter } from '../output/audio/pcm-converter.js';

/** Containers round audio times to a millisecond or so; only a larger step is a real jump. */
const TIME_JITTER_US = 3_000;

/** From `sinkUs` of sound written, media time counts on from `mediaUs`. */
interface TimeMark {
  readonly sinkUs: number;
  readonly mediaUs: number;
}

/**
 * An AudioSink that takes any PCM format and answers in media time. It opens at the first sound, and stays open from
 * one player to the next, so that several inputs go into one device or file.
 */
export class AudioOutput {
  /** The Renderer that is using it. */
  listener: AudioSinkListener | undefined;

  private opening = false;
  private deviceFormat: PcmFormat | undefined;
  private conversion: { readonly from: PcmFormat; readonly converter: PcmConverter } | undefined;
  private marks: TimeMark[] = [];
  private writtenUs = 0;

  constructor(readonly sink: AudioSink) {}

  get isOpen(): boolean {
    return this.deviceFormat !== undefined;
  }

  /** The media time just after the last sample written. */
  get endUs(): number | undefined {
    const mark = this.marks.at(-1);
    return mark && Math.round(mark.mediaUs + this.writtenUs - mark.sinkUs);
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

  write(samples: Float32Array, format: PcmFormat, timeUs: number): void {
    if (!this.conversion || !samePcmFormat(this.conversion.from, format)) {
      this.finishConversion();
      this.conversion = { from: format, converter: new PcmConverter(format, this.deviceFormat!) };
    }
    if (Math.abs(timeUs - (this.endUs ?? Infinity)) > TIME_JITTER_US) {
      this.marks.push({ sinkUs: this.writtenUs, mediaUs: timeUs });
    }
    this.sink.write(this.conversion.converter.convert(samples));
    this.writtenUs += (samples.length / format.channelCount / format.sampleRate) * US_PER_SECOND;
  }

  /** The media time that was being heard at a real time. Undefined while the sink is not known to be running. */
  heard(): { mediaUs: number; atUs: number } | undefined {
    const position = this.deviceFormat && this.sink.position();
    if (!position) return undefined;
    const sinkUs = (position.frames / this.deviceFormat!.sampleRate) * US_PER_SECOND;
    while (this.marks[1] && this.marks[1].sinkUs <= sinkUs) this.marks.shift();
    const mark = this.marks[0];
    return mark && { mediaUs: Math.round(mark.mediaUs + sinkUs - mark.sinkUs), atUs: position.atUs };
  }

  drain(): Promise<void> {
    this.finishConversion();
    return this.sink.drain();
  }

  /** Discards what has not been heard, and leaves the sink paused. */
  flush(): void {
    this.conversion = undefined;
    this.marks = [];
    this.writtenUs = 0;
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
    if (tail?.length) this.sink.write(tail);
  }
}
