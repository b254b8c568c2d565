import { ticksToUs, usToTicks } from '../../foundation/time.js';
import type { AudioFormat } from '../../media/media-format.js';
import type { TrackSegment } from '../../media/media-sample.js';
import type { StreamSummary } from './frame-syntax.js';

/** Packets of one format from one encoder run. Most files are one part; files that were joined are several. */
export class StreamPart {
  readonly segment: TrackSegment;
  private readonly originFrame: number;

  /** `startUs` is when its first kept frame is heard. */
  constructor(
    readonly format: AudioFormat,
    private readonly startUs: number,
    readonly summary: StreamSummary = {},
  ) {
    const { startFrame = 0, endFrame = Infinity } = summary.kept ?? {};
    this.originFrame = usToTicks(startUs, format.sampleRate) - startFrame;
    this.segment = {
      format,
      startUs: this.timeUs(startFrame),
      endUs: endFrame < Infinity ? this.timeUs(endFrame) : Infinity,
    };
  }

  /** Of a decoded frame, counted from the part's first packet. */
  timeUs(frame: number): number {
    return ticksToUs(this.originFrame + frame, this.format.sampleRate);
  }

  frameAt(timeUs: number): number {
    return usToTicks(timeUs, this.format.sampleRate) - this.originFrame;
  }

  /** When its sound ends, if it has so many decoded frames. */
  endUs(codedFrames: number): number {
    return Math.max(this.segment.startUs, Math.min(this.timeUs(codedFrames), this.segment.endUs));
  }

  /** Whether a packet at `frame` comes after all that the summary describes, and would be cut as padding. */
  isOverAt(frame: number): boolean {
    return this.segment.endUs < Infinity && frame >= (this.summary.codedFrames ?? Infinity);
  }

  /** For times that are only estimates, by which nothing must be cut from the end. */
  withOpenEnd(): StreamPart {
    const startFrame = this.summary.kept?.startFrame ?? 0;
    return new StreamPart(this.format, this.startUs, { kept: { startFrame, endFrame: Infinity } });
  }
}
