import type { PacketBits } from '../dsp/packet-bits.js';
import { BAND_LAYOUTS, LINES, type BandLayout, type BandLayouts } from './bands.js';

export const BlockType = { NORMAL: 0, START: 1, SHORT: 2, STOP: 3 } as const;

/** The side information of one granule of one channel (ISO 11172-3 and 13818-3, 2.4.1.7). */
export class Granule {
  /** Of its scale factors and its spectrum. */
  sizeBits = 0;
  globalGain = 0;
  scaleFactorCompress = 0;
  blockType = 0;
  /** So many of the lowest subbands take the normal window, whatever the block type. */
  normalSubbands = 0;
  bands: BandLayout = BAND_LAYOUTS.get(44_100)!.long;
  /** For the three regions of lines that are coded in pairs. */
  readonly pairTables = new Int32Array(3);
  readonly regionEnds = new Int32Array(3);
  readonly windowGains = new Int32Array(3);
  hasPreemphasis = false;
  hasCoarseScale = false;
  quadTable = 0;

  /** False if it breaks the rules. */
  read(bits: PacketBits, isMpeg1: boolean, layouts: BandLayouts): boolean {
    const { pairTables, regionEnds, windowGains } = this;
    this.sizeBits = bits.read(12);
    const pairsEnd = 2 * bits.read(9);
    this.globalGain = bits.read(8);
    this.scaleFactorCompress = bits.read(isMpeg1 ? 4 : 9);
    const switchesWindow = bits.flag();
    this.blockType = switchesWindow ? bits.read(2) : BlockType.NORMAL;
    const isMixed = switchesWindow && bits.flag();
    const isShort = this.blockType === BlockType.SHORT;
    this.bands = !isShort ? layouts.long : isMixed ? layouts.mixed : layouts.short;
    this.normalSubbands = isMixed ? 2 : 0;
    for (let region = 0; region < (switchesWindow ? 2 : 3); region++) pairTables[region] = bits.read(5);
    if (switchesWindow) {
      for (let window = 0; window < 3; window++) windowGains[window] = bits.read(3);
      regionEnds[0] = Math.min(pairsEnd, isShort ? layouts.short.edges[9]! : layouts.long.edges[8]!);
      regionEnds[1] = pairsEnd;
    } else {
      const { edges, count } = layouts.long;
      const firstBands = bits.read(4) + 1;
      regionEnds[0] = Math.min(pairsEnd, edges[firstBands]!);
      regionEnds[1] = Math.min(pairsEnd, edges[Math.min(count, firstBands + bits.read(3) + 1)]!);
    }
    regionEnds[2] = pairsEnd;
    this.hasPreemphasis = isMpeg1 && bits.flag();
    this.hasCoarseScale = bits.flag();
    this.quadTable = bits.read(1);
    return pairsEnd <= LINES && !(switchesWindow && this.blockType === BlockType.NORMAL);
  }
}
