import { Bits } from '../dsp/bits';
import { reject } from '../host';
import { allocate, Span } from '../span';
import { SHORT_LINES } from './bands';
import { WindowInfo } from './window-info';

/** AAC-LC stops at 12, but encoders have gone up to the Main profile's limit. */
const MAX_ORDER = 20;
/** One for each short window; a long one has three at most. */
const MAX_FILTERS = 8;

class Filter {
  first: i32 = 0;
  lineCount: i32 = 0;
  step: i32 = 1;
  order: i32 = 0;
  /** Of the lines one, two and more steps back. */
  weights: Span<f64> = allocate<f64>(MAX_ORDER);

  /** Reads reflection coefficients, and raises the order of the filter by one with each. */
  readWeights(resolutionBits: i32): void {
    const weights = this.weights;
    const width = resolutionBits - Bits.read(1);
    for (let known = 0; known < this.order; known++) {
      const level = <f64>Bits.readSigned(width);
      const reflection = Math.sin((level * Math.PI) / <f64>((1 << resolutionBits) + (level < 0 ? 1 : -1)));
      for (let low = 0, high = known - 1; low <= high; low++, high--) {
        const lower = weights[low];
        const higher = weights[high];
        weights[low] = lower + reflection * higher;
        weights[high] = higher + reflection * lower;
      }
      weights[known] = reflection;
    }
  }

  apply(lines: Span<f32>): void {
    const weights = this.weights;
    const step = this.step;
    for (let done = 0, line = this.first; done < this.lineCount; done++, line += step) {
      let value = <f64>lines[line];
      for (let back = min(done, this.order); back > 0; back--) value -= weights[back - 1] * lines[line - back * step];
      lines[line] = <f32>value;
    }
  }
}

/** Temporal noise shaping (ISO 14496-3, 4.6.9): all-pole filters that run along a channel's spectrum. */
export class Tns {
  private filters: Span<Filter> = allocate<Filter>(MAX_FILTERS);
  private count: i32 = 0;

  constructor() {
    for (let index = 0; index < MAX_FILTERS; index++) this.filters[index] = new Filter();
  }

  /** Reads tns_data_present, and the data if it is. */
  read(windows: WindowInfo): void {
    this.count = 0;
    if (!Bits.flag()) return;
    const isShort = windows.isShort;
    const bands = windows.bands;
    const limit = min(bands.tnsLimit, windows.bandCount);
    for (let window = 0; window < windows.groupEdges[windows.groupCount]; window++) {
      const filterCount = Bits.read(isShort ? 1 : 2);
      const resolutionBits = filterCount > 0 ? 3 + Bits.read(1) : 0;
      for (let index = 0, bottom = bands.count; index < filterCount; index++) {
        const end = bands.edges[min(bottom, limit)];
        bottom = max(0, bottom - Bits.read(isShort ? 4 : 6));
        const start = bands.edges[min(bottom, limit)];
        const order = Bits.read(isShort ? 3 : 5);
        if (order > MAX_ORDER) reject('a noise shaping filter is too long');
        if (order === 0) continue;
        const filter = this.filters[this.count++];
        filter.order = order;
        filter.step = Bits.flag() ? -1 : 1;
        filter.first = window * SHORT_LINES + (filter.step > 0 ? start : end - 1);
        filter.lineCount = end - start;
        filter.readWeights(resolutionBits);
      }
    }
  }

  apply(lines: Span<f32>): void {
    for (let index = 0; index < this.count; index++) this.filters[index].apply(lines);
  }
}
