import { MediaError } from '../../foundation/errors.js';

/** Over all tracks: two days of 60 frames a second with sound. Each takes 27 bytes. */
const MAX_SAMPLES = 20_000_000;
const PAGE_SAMPLES = 4096;

export interface IndexedSample {
  readonly position: number;
  readonly sizeBytes: number;
  /** In ticks of the track's timescale, as is `compositionOffset`. */
  readonly decodeTime: number;
  readonly compositionOffset: number;
  readonly isSync: boolean;
  /** Which sample description applies, from 0. */
  readonly description: number;
}

/** Shared by the tracks of a file. */
export class SampleBudget {
  private used = 0;

  spend(count: number): void {
    this.used += count;
    if (this.used > MAX_SAMPLES) throw new MediaError('limit', `it has more than ${MAX_SAMPLES} samples`);
  }

  /** Throws if `count` more samples would be too many, before any work is done on them. */
  check(count: number): void {
    this.spend(count);
    this.used -= count;
  }
}

class Page {
  readonly position = new Float64Array(PAGE_SAMPLES);
  readonly decodeTime = new Float64Array(PAGE_SAMPLES);
  readonly sizeBytes = new Uint32Array(PAGE_SAMPLES);
  readonly compositionOffset = new Int32Array(PAGE_SAMPLES);
  readonly description = new Uint16Array(PAGE_SAMPLES);
  readonly isSync = new Uint8Array(PAGE_SAMPLES);
}

/** A track's samples in decoding order, in typed arrays. Fragments add to it as they are found. */
export class SampleIndex {
  length = 0;
  /** The decoding time that follows the last sample. */
  endTime = 0;
  /** The end of the sample that is presented last. */
  presentationEnd = -Infinity;
  private readonly pages: Page[] = [];

  constructor(readonly budget: SampleBudget) {}

  add(sample: IndexedSample, duration: number): void {
    this.budget.spend(1);
    const slot = this.length++ % PAGE_SAMPLES;
    if (slot === 0) this.pages.push(new Page());
    const page = this.pages.at(-1)!;
    page.position[slot] = sample.position;
    page.decodeTime[slot] = sample.decodeTime;
    page.sizeBytes[slot] = sample.sizeBytes;
    page.compositionOffset[slot] = sample.compositionOffset;
    page.description[slot] = sample.description;
    page.isSync[slot] = Number(sample.isSync);
    this.endTime = sample.decodeTime + duration;
    this.presentationEnd = Math.max(this.presentationEnd, this.endTime + sample.compositionOffset);
  }

  at(index: number): IndexedSample {
    const page = this.pages[Math.floor(index / PAGE_SAMPLES)]!;
    const slot = index % PAGE_SAMPLES;
    return {
      position: page.position[slot]!,
      sizeBytes: page.sizeBytes[slot]!,
      decodeTime: page.decodeTime[slot]!,
      compositionOffset: page.compositionOffset[slot]!,
      isSync: page.isSync[slot] === 1,
      description: page.description[slot]!,
    };
  }

  presentationTime(index: number): number {
    const { decodeTime, compositionOffset } = this.at(index);
    return decodeTime + compositionOffset;
  }

  /** The last sync sample presented at or before `time`; else the first sync sample, or 0. */
  syncAtOrBefore(time: number): number {
    let low = 0;
    for (let high = this.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (this.at(middle).decodeTime <= time) low = middle + 1;
      else high = middle;
    }
    // A negative composition offset presents a sample before its decoding time.
    while (low < this.length && this.presentationTime(low) <= time) low++;
    for (let index = low - 1; index >= 0; index--) {
      if (this.at(index).isSync && this.presentationTime(index) <= time) return index;
    }
    return this.syncAfter(-1) ?? 0;
  }

  syncAfter(start: number): number | undefined {
    for (let index = start + 1; index < this.length; index++) if (this.at(index).isSync) return index;
    return undefined;
  }
}
