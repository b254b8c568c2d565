import { damaged } from '../audio-codec.js';
import type { PacketBits } from '../dsp/packet-bits.js';
import { SHORT_LINES } from './bands.js';
import type { WindowInfo } from './window-info.js';

/** AAC-LC stops at 12, but encoders have gone up to the Main profile's limit. */
const MAX_ORDER = 20;
/** One for each short window; a long one has three at most. */
const MAX_FILTERS = 8;

class Filter {
  first = 0;
  lineCount = 0;
  step = 1;
  order = 0;
  /** Of the lines one, two and more steps back. */
  readonly weights = new Float64Array(MAX_ORDER);
}

/** Temporal noise shaping (ISO 14496-3, 4.6.9): all-pole filters that run along a channel's spectrum. */
export class Tns {
  private readonly filters = Array.from({ length: MAX_FILTERS }, () => new Filter());
  private count = 0;

  /** Reads tns_data_present, and the data if it is. */
  read(bits: PacketBits, { isShort, bands: { edges, tnsLimit }, bandCount }: WindowInfo): void {
    this.count = 0;
    if (!bits.flag()) return;
    const limit = Math.min(tnsLimit, bandCount);
    for (let window = 0; window < (isShort ? 8 : 1); window++) {
      const filterCount = bits.read(isShort ? 1 : 2);
      const resolutionBits = filterCount > 0 ? 3 + bits.read(1) : 0;
      for (let index = 0, bottom = edges.length - 1; index < filterCount; index++) {
        const end = edges[Math.min(bottom, limit)]!;
        bottom = Math.max(0, bottom - bits.read(isShort ? 4 : 6));
        const start = edges[Math.min(bottom, limit)]!;
        const order = bits.read(isShort ? 3 : 5);
        if (order > MAX_ORDER) throw damaged('a noise shaping filter is too long');
        if (order === 0) continue;
        const filter = this.filters[this.count++]!;
        filter.order = order;
        filter.step = bits.flag() ? -1 : 1;
        filter.first = window * SHORT_LINES + (filter.step > 0 ? start : end - 1);
        filter.lineCount = end - start;
        readWeights(bits, filter, resolutionBits);
      }
    }
  }

  apply(lines: Float32Array): void {
    for (let index = 0; index < this.count; index++) {
      const { first, lineCount, step, order, weights } = this.filters[index]!;
      for (let done = 0, line = first; done < lineCount; done++, line += step) {
        let value = lines[line]!;
        for (let back = Math.min(done, order); back > 0; back--)
          value -= weights[back - 1]! * lines[line - back * step]!;
        lines[line] = value;
      }
    }
  }
}

/** Reads reflection coefficients, and raises the order of the filter by one with each. */
function readWeights(bits: PacketBits, { order, weights }: Filter, resolutionBits: number): void {
  const width = resolutionBits - bits.read(1);
  for (let known = 0; known < order; known++) {
    const level = (bits.read(width) << (32 - width)) >> (32 - width);
    const reflection = Math.sin((level * Math.PI) / ((1 << resolutionBits) + (level < 0 ? 1 : -1)));
    for (let low = 0, high = known - 1; low <= high; low++, high--) {
      const lower = weights[low]!;
      const higher = weights[high]!;
      weights[low] = lower + reflection * higher;
      weights[high] = higher + reflection * lower;
    }
    weights[known] = reflection;
  }
}
