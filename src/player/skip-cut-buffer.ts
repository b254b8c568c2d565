import { ticksToUs, usToTicks } from '../foundation/time.js';
import type { PcmFormat } from '../media/decoded-format.js';

/** Within this, the count of samples is trusted over a container's coarse or sloppy timestamps. */
const MAX_TIME_ERROR_US = 10_000;

export interface TimedPcm {
  readonly samples: Float32Array;
  readonly timeUs: number;
}

/** Cuts decoded sound to a window of time, to the sample: this removes encoder delay, padding and pre-roll. */
export class SkipCutBuffer {
  /** Where the next buffer begins if the sound runs on. */
  private next: { readonly frame: number; readonly sampleRate: number } | undefined;

  cut(
    { samples, timeUs }: TimedPcm,
    { sampleRate, channelCount }: PcmFormat,
    startUs: number,
    endUs: number,
  ): TimedPcm {
    const counted = this.next?.sampleRate === sampleRate ? this.next.frame : undefined;
    const runsOn = counted !== undefined && Math.abs(ticksToUs(counted, sampleRate) - timeUs) < MAX_TIME_ERROR_US;
    const firstFrame = runsOn ? counted : usToTicks(timeUs, sampleRate);
    const frames = samples.length / channelCount;
    this.next = { frame: firstFrame + frames, sampleRate };
    const offsetOf = (atUs: number): number => Math.min(frames, Math.max(0, usToTicks(atUs, sampleRate) - firstFrame));
    return {
      samples: samples.subarray(offsetOf(startUs) * channelCount, offsetOf(endUs) * channelCount),
      timeUs: ticksToUs(firstFrame + offsetOf(startUs), sampleRate),
    };
  }

  /** Before sound that does not follow on from the last. */
  clear(): void {
    this.next = undefined;
  }
}
