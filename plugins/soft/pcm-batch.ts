import { US_PER_SECOND } from '../../src/foundation/time.js';
import { samePcmFormat, type PcmFormat } from '../../src/media/decoded-format.js';
import type { PcmOutput } from './audio-codec.js';

/** Interleaved sound without a gap or a change of format, in memory that is used again and again. */
export class PcmBatch implements PcmOutput {
  format: PcmFormat | undefined;
  frameCount = 0;
  timeUs = 0;
  private storage = new Float32Array(0);

  get samples(): Float32Array {
    return this.storage.subarray(0, this.frameCount * (this.format?.channelCount ?? 0));
  }

  get durationUs(): number {
    return this.format ? (this.frameCount * US_PER_SECOND) / this.format.sampleRate : 0;
  }

  reserve(format: PcmFormat, frameCount: number): Float32Array {
    const sampleCount = frameCount * format.channelCount;
    if (sampleCount > this.storage.length) {
      const larger = new Float32Array(Math.max(sampleCount, 2 * this.storage.length));
      larger.set(this.storage);
      this.storage = larger;
    }
    this.format = format;
    this.frameCount = frameCount;
    return this.storage;
  }

  /** Moves all of `next` to the end, unless that would hide a gap or a change of format. */
  take(next: PcmBatch): boolean {
    const { format } = next;
    if (!format) return true;
    if (this.frameCount === 0) {
      this.timeUs = next.timeUs;
    } else {
      const gapFrames = ((next.timeUs - this.timeUs - this.durationUs) * format.sampleRate) / US_PER_SECOND;
      if (Math.abs(gapFrames) >= 0.5 || !samePcmFormat(this.format!, format)) return false;
    }
    const filled = this.frameCount * format.channelCount;
    this.reserve(format, this.frameCount + next.frameCount).set(next.samples, filled);
    next.frameCount = 0;
    return true;
  }
}
