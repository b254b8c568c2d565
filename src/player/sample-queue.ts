import type { TrackKind } from '../media/media-format.js';
import type { MediaSample, TrackSegment } from '../media/media-sample.js';

/** One track's samples between the extractor and the decoder, moved onto a timeline that starts at 0. */
export class SampleQueue {
  readonly samples: MediaSample[] = [];
  sizeBytes = 0;
  /** No more will be added before the next seek. */
  ended = false;
  /** Whether the player has been told that this track has nothing for a long way ahead. */
  inGap = false;
  /** The time of the latest sample added. */
  newestUs = -Infinity;
  private shifted: { readonly original: TrackSegment; readonly segment: TrackSegment } | undefined;

  constructor(
    readonly kind: TrackKind,
    readonly trackIndex: number,
    private readonly originUs: number,
  ) {}

  get spanUs(): number {
    return this.samples.length > 0 ? Math.abs(this.newestUs - this.samples[0]!.timeUs) : 0;
  }

  push(sample: MediaSample): void {
    if (this.ended) return;
    const shifted = this.originUs === 0 ? sample : this.shiftInTime(sample);
    this.samples.push(shifted);
    this.newestUs = shifted.timeUs;
    this.sizeBytes += sample.data.length;
    this.inGap = false;
  }

  shift(): MediaSample | undefined {
    const sample = this.samples.shift();
    this.sizeBytes -= sample?.data.length ?? 0;
    return sample;
  }

  clear(): void {
    this.samples.length = this.sizeBytes = 0;
    this.ended = this.inGap = false;
    this.newestUs = -Infinity;
  }

  private shiftInTime(sample: MediaSample): MediaSample {
    const { segment: original } = sample;
    if (this.shifted?.original !== original) {
      const segment = { ...original, startUs: original.startUs - this.originUs, endUs: original.endUs - this.originUs };
      this.shifted = { original, segment };
    }
    return { ...sample, segment: this.shifted.segment, timeUs: sample.timeUs - this.originUs };
  }
}
