import { US_PER_SECOND } from '../foundation/time.js';
import type { MediaSample } from '../media/media-sample.js';

const WINDOW_US = 3 * US_PER_SECOND;
/** Bounds it where timestamps do not advance. */
const MAX_SAMPLES = 4096;

/** The rate of a track over its last few seconds. */
export class BitRateMeter {
  private samples: { readonly timeUs: number; readonly sizeBytes: number }[] = [];

  get bitsPerSecond(): number | undefined {
    const times = this.samples.map(({ timeUs }) => timeUs);
    const spanUs = Math.max(...times) - Math.min(...times);
    if (!(spanUs > 0)) return undefined;
    const sizeBytes = this.samples.reduce((sum, sample) => sum + sample.sizeBytes, 0);
    // The span lacks the length of the last sample.
    return Math.round((8 * sizeBytes * US_PER_SECOND * (1 - 1 / times.length)) / spanUs);
  }

  add({ timeUs, data }: MediaSample): void {
    const { samples } = this;
    samples.push({ timeUs, sizeBytes: data.length });
    while (samples.length > MAX_SAMPLES || Math.abs(timeUs - samples[0]!.timeUs) > WINDOW_US) samples.shift();
  }

  clear(): void {
    this.samples = [];
  }
}
