import type { PcmFormat } from '../../src/media/decoded-format.js';
import { SampleViews } from './sample-views.js';

const NO_SAMPLES = new Float32Array(0);

/** What one packet decodes to. */
export class PcmOutput {
  format: PcmFormat | undefined;
  /** Interleaved. */
  samples: Float32Array = NO_SAMPLES;
  private storage = new SampleViews(NO_SAMPLES);

  /** The output is in the codec's own memory, and stays there until the codec's next call. */
  lend(format: PcmFormat, samples: Float32Array): void {
    this.format = format;
    this.samples = samples;
  }

  /** Gives room for the codec to fill. It holds stale samples. */
  reserve(format: PcmFormat, frameCount: number): Float32Array {
    const sampleCount = frameCount * format.channelCount;
    if (sampleCount > this.storage.all.length) this.storage = new SampleViews(new Float32Array(sampleCount));
    this.lend(format, this.storage.first(sampleCount));
    return this.samples;
  }

  clear(): void {
    this.samples = NO_SAMPLES;
  }
}
