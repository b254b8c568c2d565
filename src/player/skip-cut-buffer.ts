import { ticksToUs, usToTicks } from '../foundation/time.js';
import type { PcmFormat } from '../media/decoded-format.js';
import { joinSamples } from '../output/audio/join-samples.js';

/** Within this, the count of samples is trusted over a container's coarse or sloppy timestamps. */
const MAX_TIME_ERROR_US = 10_000;

export interface TimedPcm {
  readonly samples: Float32Array;
  readonly timeUs: number;
}

/** Removes encoder delay, padding and pre-roll from decoded sound, to the sample. */
export class SkipCutBuffer {
  /** Where the next buffer begins if the sound runs on. */
  private next: { readonly frame: number; readonly sampleRate: number } | undefined;
  private paddingFrames = 0;
  private held: Float32Array = new Float32Array(0);

  /** From now on the latest `frames` are held back, so that those which turn out to be the last are never given. */
  expectPadding(frames: number): void {
    this.paddingFrames = frames;
  }

  /** Gives what lies from `startUs` up to `endUs`. */
  cut(
    { samples: decoded, timeUs }: TimedPcm,
    { sampleRate, channelCount }: PcmFormat,
    startUs: number,
    endUs: number,
  ): TimedPcm {
    const counted = this.next?.sampleRate === sampleRate ? this.next.frame : undefined;
    const runsOn = counted !== undefined && Math.abs(ticksToUs(counted, sampleRate) - timeUs) < MAX_TIME_ERROR_US;
    const decodedFrame = runsOn ? counted : usToTicks(timeUs, sampleRate);
    this.next = { frame: decodedFrame + decoded.length / channelCount, sampleRate };
    const firstFrame = decodedFrame - this.held.length / channelCount;
    const samples = this.paddingFrames > 0 ? this.holdBack(decoded, this.paddingFrames * channelCount) : decoded;
    const frames = samples.length / channelCount;
    const start = Math.min(frames, Math.max(0, usToTicks(startUs, sampleRate) - firstFrame));
    const end = Math.min(frames, Math.max(0, usToTicks(endUs, sampleRate) - firstFrame));
    return {
      samples: end - start === frames ? samples : samples.subarray(start * channelCount, end * channelCount),
      timeUs: ticksToUs(firstFrame + start, sampleRate),
    };
  }

  /** Before sound that does not follow on from the last. */
  clear(): void {
    this.next = undefined;
    this.paddingFrames = 0;
    this.held = new Float32Array(0);
  }

  private holdBack(samples: Float32Array, count: number): Float32Array {
    const joined = joinSamples(this.held, samples);
    const given = Math.max(0, joined.length - count);
    this.held = joined.subarray(given);
    return joined.subarray(0, given);
  }
}
