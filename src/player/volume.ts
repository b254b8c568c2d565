import type { PcmFormat } from '../media/decoded-format.js';

/** A step in the gain would click, so going from silence to full level takes this long. */
const RAMP_SECONDS = 0.01;

/** Scales sound on its way into a sink. */
export class Volume {
  /** 1 leaves every sample as it is. Above that, what passes full scale is clipped. */
  gain = 1;
  private applied: number | undefined;

  /** Never changes `samples`, and gives them back where there is nothing to do. */
  apply(samples: Float32Array, { sampleRate, channelCount }: PcmFormat): Float32Array {
    const { gain } = this;
    let applied = (this.applied ??= gain);
    if (gain === 1 && applied === 1) return samples;
    const step = 1 / (RAMP_SECONDS * sampleRate * channelCount);
    const limit = gain > 1 ? 1 : Infinity;
    const scaled = new Float32Array(samples.length);
    for (let at = 0; at < samples.length; at++) {
      applied = applied < gain ? Math.min(gain, applied + step) : Math.max(gain, applied - step);
      scaled[at] = Math.max(-limit, Math.min(limit, samples[at]! * applied));
    }
    this.applied = applied;
    return scaled;
  }

  /** Before sound that does not follow on from the last, and so needs no ramp. */
  reset(): void {
    this.applied = undefined;
  }
}
