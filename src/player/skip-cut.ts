import { ticksToUs, usToTicks } from '../foundation/time.js';
import type { PcmFormat } from '../media/decoded-format.js';

export interface TimedPcm {
  readonly samples: Float32Array;
  readonly timeUs: number;
}

/** Keeps, to the sample, the sound from `startUs` up to `endUs`: this removes encoder delay, padding and pre-roll. */
export function skipAndCut(pcm: TimedPcm, format: PcmFormat, startUs: number, endUs: number): TimedPcm {
  const { sampleRate, channelCount } = format;
  const frames = pcm.samples.length / channelCount;
  const frameAt = (timeUs: number): number =>
    Math.min(frames, Math.max(0, usToTicks(timeUs, sampleRate) - usToTicks(pcm.timeUs, sampleRate)));
  const first = frameAt(startUs);
  return {
    samples: pcm.samples.subarray(first * channelCount, frameAt(endUs) * channelCount),
    timeUs: pcm.timeUs + ticksToUs(first, sampleRate),
  };
}
