import { formatDuration } from '../page/format.js';

/** Percentiles of any number of values in bounded memory. They are right to three digits; the largest value is exact. */
export class Distribution {
  count = 0;
  max = -Infinity;
  private readonly counts = new Map<number, number>();

  add(value: number): void {
    const unit = 10 ** Math.max(0, Math.floor(Math.log10(Math.abs(value))) - 2);
    const rounded = Math.round(value / unit) * unit;
    this.counts.set(rounded, (this.counts.get(rounded) ?? 0) + 1);
    this.count++;
    this.max = Math.max(this.max, value);
  }

  /** The least value that `share` of all values do not exceed. */
  percentile(share: number): number {
    let seen = 0;
    for (const [value, count] of [...this.counts].sort(([a], [b]) => a - b)) {
      seen += count;
      if (seen >= share * this.count) return Math.min(value, this.max);
    }
    return this.max;
  }
}

/** The median, the 95th percentile and the largest, as durations. */
export function spread(valuesUs: Distribution): string[] {
  return [valuesUs.percentile(0.5), valuesUs.percentile(0.95), valuesUs.max].map(formatDuration);
}
