import type { EncodedSample } from '../container/media-writer.js';
import { US_PER_SECOND } from '../foundation/time.js';
import type { RecordingLimits } from './recording-plan.js';

/** Key frames of a rate such as 29.97 fall a little beside the second. */
const TOLERANCE_US = 20_000;
/** The next group of pictures may be this much larger than the largest so far. */
const GROUP_MARGIN = 1.5;
/** For the index entries of one more sample. */
export const SAMPLE_OVERHEAD_BYTES = 1024;

/** Decides where a recording goes on in the next file. */
export class SplitRule {
  private largestGroupBytes = 0;
  private groupStartBytes = 0;

  constructor(private readonly limits: RecordingLimits) {}

  /** Whether a file of this length and size is within a group or two of its end. */
  isNear(durationUs: number, sizeBytes: number): boolean {
    return this.exceeds(durationUs + US_PER_SECOND, sizeBytes + 2 * this.reserveBytes);
  }

  /** Asked at every sample that a file could begin with. A file cannot end within a group, so it looks one ahead. */
  isDue(sample: EncodedSample, durationUs: number, sizeBytes: number): boolean {
    this.largestGroupBytes = Math.max(this.largestGroupBytes, sizeBytes - this.groupStartBytes);
    const toleranceUs = Math.min(TOLERANCE_US, sample.durationUs / 2);
    const isDue = durationUs > 0 && this.exceeds(durationUs + toleranceUs, sizeBytes + this.reserveBytes);
    this.groupStartBytes = isDue ? 0 : sizeBytes;
    return isDue;
  }

  private get reserveBytes(): number {
    return this.largestGroupBytes * GROUP_MARGIN + SAMPLE_OVERHEAD_BYTES;
  }

  private exceeds(durationUs: number, sizeBytes: number): boolean {
    const { splitDurationUs = Infinity, splitSizeBytes = Infinity } = this.limits;
    return durationUs >= splitDurationUs || sizeBytes > splitSizeBytes;
  }
}
