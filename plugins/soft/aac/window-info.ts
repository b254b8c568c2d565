import { damaged } from '../audio-codec.js';
import type { PacketBits } from '../dsp/packet-bits.js';
import type { Bands, RateBands } from './bands.js';

export const WindowSequence = { ONLY_LONG: 0, LONG_START: 1, EIGHT_SHORT: 2, LONG_STOP: 3 } as const;

/** An ics_info (ISO 14496-3, 4.4.2.1): how a channel's frame is cut into windows, groups of them, and bands. */
export class WindowInfo {
  sequence = 0;
  /** 0 for the sine window, 1 for the Kaiser-Bessel derived one. */
  shape = 0;
  bands: Bands = { edges: new Int32Array(0), tnsLimit: 0 };
  /** Those above are silent. */
  bandCount = 0;
  groupCount = 1;
  /** The first window of each group, and at last the number of windows. */
  readonly groupEdges = new Uint8Array(9);

  get isShort(): boolean {
    return this.sequence === WindowSequence.EIGHT_SHORT;
  }

  read(bits: PacketBits, bands: RateBands): void {
    bits.skip(1);
    this.sequence = bits.read(2);
    this.shape = bits.read(1);
    const { isShort, groupEdges } = this;
    this.bands = isShort ? bands.short : bands.long;
    this.bandCount = bits.read(isShort ? 4 : 6);
    if (this.bandCount >= this.bands.edges.length) throw damaged('a channel has too many bands');
    this.groupCount = 0;
    for (let window = 1; isShort && window < 8; window++) if (!bits.flag()) groupEdges[++this.groupCount] = window;
    groupEdges[++this.groupCount] = isShort ? 8 : 1;
    if (!isShort && bits.flag()) throw damaged('a channel uses prediction, which AAC-LC does not have');
  }
}
