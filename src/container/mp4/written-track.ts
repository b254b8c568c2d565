import { MediaError } from '../../foundation/errors.js';
import { ticksToUs, usToTicks } from '../../foundation/time.js';
import type { MediaFormat } from '../../media/media-format.js';
import type { StoredSample, TrackBatch } from '../batching-writer.js';
import type { TimedSample } from './fragment-builder.js';
import type { Presentation } from './indexed-movie.js';
import { MAX_SAMPLES } from './sample-table.js';
import { TableBuilder } from './table-builder.js';

export const VIDEO_TIMESCALE = 90_000;
const MAX_SAMPLE_TICKS = 0x7fff_ffff;

/** The timeline and the tables of a track that has begun. Its first sample is decoded at tick 0. */
export class WrittenTrack {
  readonly timescale: number;
  readonly tables: TableBuilder;
  /** Times are rounded as distances from this one, so that a steady rate gives steady ticks wherever it starts. */
  private readonly originUs: number;
  private readonly originTicks: number;

  constructor(
    private readonly format: MediaFormat,
    first: StoredSample,
  ) {
    this.timescale = format.kind === 'audio' ? format.sampleRate : VIDEO_TIMESCALE;
    this.tables = new TableBuilder(format.kind === 'audio');
    this.originUs = first.timeUs;
    this.originTicks = usToTicks(Math.max(0, first.timeUs - first.decodeTimeUs), this.timescale);
  }

  /** With no end. What lies before time 0, or before the first sample, is not shown. */
  get openPresentation(): Presentation {
    const startTicks = usToTicks(this.originUs, this.timescale);
    return {
      delay: Math.max(0, startTicks),
      mediaStart: this.originTicks + Math.max(0, -startTicks),
      mediaEnd: Infinity,
    };
  }

  /** Of the samples in the tables. Undefined if none of them is shown. */
  presentation(endUs: number): Presentation | undefined {
    const open = this.openPresentation;
    const soundEnd = this.format.kind === 'audio' ? this.toTicks(endUs) : Infinity;
    const mediaEnd = Math.min(this.tables.presentationEnd, soundEnd);
    return mediaEnd > open.mediaStart ? { ...open, mediaEnd } : undefined;
  }

  endUs(soundEndUs: number): number {
    const shown = this.presentation(soundEndUs);
    return shown ? ticksToUs(shown.delay + shown.mediaEnd - shown.mediaStart, this.timescale) : 0;
  }

  /** The times of a batch that follows the samples in the tables. Each lasts until the next is decoded. */
  time({ samples, next }: TrackBatch): TimedSample[] {
    if (this.tables.sampleCount + samples.length > MAX_SAMPLES) {
      throw new MediaError('limit', `a track has reached ${MAX_SAMPLES} samples; split the recording`);
    }
    let previous = this.tables.last?.decodeTime ?? -1;
    const decodeTimes = [...samples, ...(next ? [next] : [])].map(({ decodeTimeUs }) => {
      const ticks = Math.max(previous + 1, this.toTicks(decodeTimeUs));
      if (ticks - previous > MAX_SAMPLE_TICKS) throw new MediaError('limit', 'a track has a gap too long for MP4');
      return (previous = ticks);
    });
    return samples.map((sample, index) => {
      const decodeTime = decodeTimes[index]!;
      const presentationTime = Math.max(decodeTime, this.toTicks(sample.timeUs));
      const duration = (decodeTimes[index + 1] ?? decodeTime + this.ownDuration(sample)) - decodeTime;
      const isSync = sample.isSync || this.format.kind === 'audio';
      return { decodeTime, presentationTime, duration, isSync, sizeBytes: sample.sizeBytes, description: 0 };
    });
  }

  /** Adds a batch that is now in the file from `position` on, and gives the position after it. */
  index({ samples }: TrackBatch, times: readonly TimedSample[], position: number): number {
    for (const [index, timed] of times.entries()) {
      this.tables.add({ ...timed, position, duration: this.ownDuration(samples[index]!) });
      position += timed.sizeBytes;
    }
    return position;
  }

  private ownDuration({ durationUs }: StoredSample): number {
    return Math.max(1, usToTicks(durationUs, this.timescale));
  }

  private toTicks(timeUs: number): number {
    return this.originTicks + usToTicks(timeUs - this.originUs, this.timescale);
  }
}
