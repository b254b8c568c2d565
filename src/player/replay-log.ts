import { AUDIO_PREROLL_US } from '../container/media-extractor.js';
import type { MediaSample } from '../media/media-sample.js';

const MAX_BYTES = 32 * 1024 * 1024;

/** The samples that another decoder would need in order to take over: from the last sync sample before the output. */
export class ReplayLog {
  /** Each begins with a sync sample, except perhaps the first of a stream. */
  private groups: MediaSample[][] = [];
  private sizeBytes = 0;
  private overflowed = false;

  get samples(): MediaSample[] {
    return this.groups.flat();
  }

  add(sample: MediaSample): void {
    if (this.overflowed && !sample.isSync) return;
    if (sample.isSync || this.groups.length === 0) this.groups.push([]);
    this.groups.at(-1)?.push(sample);
    this.sizeBytes += sample.data.length;
    while (this.sizeBytes > MAX_BYTES) this.dropOldest();
    this.overflowed = this.groups.length === 0;
  }

  /** Forgets what only output before `timeUs` depends on. */
  prune(timeUs: number): void {
    while ((this.groups[1]?.[0]?.timeUs ?? Infinity) <= timeUs - AUDIO_PREROLL_US) this.dropOldest();
  }

  clear(): void {
    this.groups = [];
    this.sizeBytes = 0;
    this.overflowed = false;
  }

  private dropOldest(): void {
    for (const sample of this.groups.shift() ?? []) this.sizeBytes -= sample.data.length;
  }
}
