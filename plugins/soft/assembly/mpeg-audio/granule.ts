import { Bits } from '../dsp/bits';
import { allocate, Span } from '../span';
import { BandLayout, LINES, longBands, mixedBands, shortBands } from './bands';

export const enum BlockType {
  NORMAL,
  START,
  SHORT,
  STOP,
}

/** The side information of one granule of one channel (ISO 11172-3 and 13818-3, 2.4.1.7). */
export class Granule {
  /** Of its scale factors and its spectrum. */
  sizeBits: i32 = 0;
  globalGain: i32 = 0;
  scaleFactorCompress: i32 = 0;
  blockType: BlockType = BlockType.NORMAL;
  /** The two lowest subbands take the normal window, whatever the block type. */
  isMixed: bool = false;
  bands: BandLayout = longBands;
  /** For the three regions of lines that are coded in pairs. */
  pairTables: Span<i32> = allocate<i32>(3);
  regionEnds: Span<i32> = allocate<i32>(3);
  windowGains: Span<i32> = allocate<i32>(3);
  hasPreemphasis: bool = false;
  hasCoarseScale: bool = false;
  quadTable: i32 = 0;

  /** False if it breaks the rules. */
  read(isMpeg1: bool): bool {
    const regionEnds = this.regionEnds;
    this.sizeBits = Bits.read(12);
    const pairsEnd = 2 * Bits.read(9);
    this.globalGain = Bits.read(8);
    this.scaleFactorCompress = Bits.read(isMpeg1 ? 4 : 9);
    const switchesWindow = Bits.flag();
    this.blockType = switchesWindow ? Bits.read(2) : BlockType.NORMAL;
    this.isMixed = switchesWindow && Bits.flag();
    const isShort = this.blockType === BlockType.SHORT;
    this.bands = !isShort ? longBands : this.isMixed ? mixedBands : shortBands;
    const regionCount = switchesWindow ? 2 : 3;
    for (let region = 0; region < regionCount; region++) this.pairTables[region] = Bits.read(5);
    if (switchesWindow) {
      for (let window = 0; window < 3; window++) this.windowGains[window] = Bits.read(3);
      regionEnds[0] = min(pairsEnd, isShort ? shortBands.edges[9] : longBands.edges[8]);
      regionEnds[1] = pairsEnd;
    } else {
      const firstBands = Bits.read(4) + 1;
      regionEnds[0] = min(pairsEnd, longBands.edges[firstBands]);
      regionEnds[1] = min(pairsEnd, longBands.edges[min(longBands.count, firstBands + Bits.read(3) + 1)]);
    }
    regionEnds[2] = pairsEnd;
    this.hasPreemphasis = isMpeg1 && Bits.flag();
    this.hasCoarseScale = Bits.flag();
    this.quadTable = Bits.read(1);
    return pairsEnd <= LINES && !(switchesWindow && this.blockType === BlockType.NORMAL);
  }
}
