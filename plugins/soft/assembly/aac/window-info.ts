import { Bits } from '../dsp/bits';
import { reject } from '../host';
import { allocate, Span } from '../span';
import { Bands, longBands, shortBands } from './bands';

const SHORT_WINDOWS = 8;

export const enum WindowSequence {
  ONLY_LONG,
  LONG_START,
  EIGHT_SHORT,
  LONG_STOP,
}

/** An ics_info (ISO 14496-3, 4.4.2.1): how a channel's frame is cut into windows, groups of them, and bands. */
export class WindowInfo {
  sequence: WindowSequence = WindowSequence.ONLY_LONG;
  /** 0 for the sine window, 1 for the Kaiser-Bessel derived one. */
  shape: i32 = 0;
  bands: Bands = longBands;
  /** Those above are silent. */
  bandCount: i32 = 0;
  groupCount: i32 = 1;
  /** The first window of each group, and at last the number of windows. */
  groupEdges: Span<i32> = allocate<i32>(SHORT_WINDOWS + 1);

  get isShort(): bool {
    return this.sequence === WindowSequence.EIGHT_SHORT;
  }

  read(): void {
    Bits.position++; // ics_reserved_bit
    this.sequence = Bits.read(2);
    this.shape = Bits.read(1);
    const isShort = this.isShort;
    this.bands = isShort ? shortBands : longBands;
    this.bandCount = Bits.read(isShort ? 4 : 6);
    if (this.bandCount > this.bands.count) reject('a channel has too many bands');
    this.groupCount = 0;
    for (let window = 1; isShort && window < SHORT_WINDOWS; window++)
      if (!Bits.flag()) this.groupEdges[++this.groupCount] = window;
    this.groupEdges[++this.groupCount] = isShort ? SHORT_WINDOWS : 1;
    if (!isShort && Bits.flag()) reject('a channel uses prediction, which AAC-LC does not have');
  }
}
