// 7.3.5.3: which blocks of coefficients a macroblock has, and their neighbours (6.4.11.4, 6.4.11.5).
import { byteAt } from './arithmetic';
import { decodeCabacBlock, decodeCodedBlockFlag } from './cabac-residual';
import { readCavlcBlock, readCoefficientToken } from './cavlc';
import {
  CHROMA_AC_CODED,
  CHROMA_COUNTS,
  CHROMA_DC_CODED,
  countsOf,
  Current,
  DC_COUNTS,
  INTRA,
  INTRA_16X16,
  LUMA_CODED,
  QUADRANT_BLOCKS,
  swapBlockOrder,
  TRANSFORM_8X8,
  UNAVAILABLE_COUNT,
} from './macroblock';
import { firstBlockOf } from './motion';
import {
  BLOCK_BYTES,
  CHROMA_AC,
  CHROMA_COEFFICIENTS,
  CHROMA_DC,
  CHROMA_DC_PLACEMENTS,
  COEFFICIENTS,
  DC_LEVELS,
  LUMA_4X4,
  LUMA_8X8,
  LUMA_AC,
  LUMA_DC,
  LUMA_DC_PLACEMENTS,
  placements4x4,
  placements8x8,
  qpOfPlane,
  scaleAt,
} from './scaling';
import { Slice } from './slice';
import { transformChromaDc, transformLumaDc } from './transform';

/** Reads a block whose neighbours A and B have those counts, and gives its own. */
function readBlock(category: i32, countA: i32, countB: i32, block: usize, placements: usize, step: i32): i32 {
  if (Slice.isCabac) {
    // 9.3.3.1.1.9: a block that is not available counts as coded beside an intra macroblock only.
    const mask = Current.macroblock.flags & INTRA ? 255 : UNAVAILABLE_COUNT - 1;
    if (!decodeCodedBlockFlag(category, (countA & mask) !== 0, (countB & mask) !== 0)) return 0;
    return decodeCabacBlock(category, block, placements);
  }
  const token = readCoefficientToken(category, countA + countB);
  if (token !== 0) readCavlcBlock(category, token, block, placements, step);
  return token >> 2;
}

/** CAVLC takes the neighbours of the first 4x4 block, and CABAC the other DC blocks. True if it has coefficients. */
function readDcBlock(category: i32, plane: i32, placements: usize): bool {
  const a = byteAt(countsOf(Current.left), Slice.isCabac ? DC_COUNTS + plane : 3);
  const b = byteAt(countsOf(Current.above), Slice.isCabac ? DC_COUNTS + plane : 12);
  const count = readBlock(category, a, b, DC_LEVELS, placements, 4);
  store<u8>(countsOf(Current.macroblock) + DC_COUNTS + plane, count);
  return count !== 0;
}

/** 7.3.5.3.1 */
function readLuma(pattern: i32, flags: i32, qp: i32): void {
  const counts = countsOf(Current.macroblock);
  const isInter = i32((flags & INTRA) === 0);
  const is8x8 = (flags & TRANSFORM_8X8) !== 0;
  let placements = is8x8 ? placements8x8(isInter, qp) : placements4x4(3 * isInter, qp);
  let category = LUMA_4X4;
  if (flags & INTRA_16X16) {
    if (readDcBlock(LUMA_DC, 0, LUMA_DC_PLACEMENTS)) transformLumaDc(scaleAt(placements));
    category = LUMA_AC;
    placements += 4;
  }
  let coded = 0;
  for (let rest = pattern; rest !== 0; rest &= rest - 1) {
    const quadrant = ctz(rest);
    const first = firstBlockOf(quadrant);
    const coefficients = COEFFICIENTS + quadrant * 4 * BLOCK_BYTES;
    if (is8x8 && Slice.isCabac) {
      decodeCabacBlock(LUMA_8X8, coefficients, placements);
      store<u16>(counts + first, 0x0101);
      store<u16>(counts + first + 4, 0x0101);
      coded |= QUADRANT_BLOCKS << first;
      continue;
    }
    for (let part = 0; part < 4; part++) {
      const block = first + swapBlockOrder(part);
      const a = load<u8>(block & 3 ? counts + block - 1 : countsOf(Current.left) + block + 3);
      const b = load<u8>(block & 12 ? counts + block - 4 : countsOf(Current.above) + block + 12);
      // CAVLC deals the coefficients of an 8x8 block out to four 4x4 ones.
      const count = is8x8
        ? readBlock(category, a, b, coefficients, placements + part * 4, 16)
        : readBlock(category, a, b, coefficients + part * BLOCK_BYTES, placements, 4);
      store<u8>(counts + block, count);
      if (count !== 0) coded |= is8x8 ? QUADRANT_BLOCKS << first : 1 << block;
    }
  }
  Current.macroblock.codedBlocks = coded;
}

function readChroma(hasAc: bool, firstList: i32, qps: i32): void {
  for (let plane = 1; plane <= 2; plane++) {
    if (!readDcBlock(CHROMA_DC, plane, CHROMA_DC_PLACEMENTS)) continue;
    const scale = scaleAt(placements4x4(firstList + plane, qpOfPlane(qps, plane)));
    transformChromaDc(CHROMA_COEFFICIENTS + (plane - 1) * 4 * BLOCK_BYTES, scale);
  }
  if (!hasAc) return;
  const counts = countsOf(Current.macroblock) + CHROMA_COUNTS;
  for (let block = 0; block < 8; block++) {
    const plane = 1 + (block >> 2);
    const a = byteAt(block & 1 ? counts : countsOf(Current.left) + CHROMA_COUNTS, block ^ 1);
    const b = byteAt(block & 2 ? counts : countsOf(Current.above) + CHROMA_COUNTS, block ^ 2);
    const placements = placements4x4(firstList + plane, qpOfPlane(qps, plane)) + 4;
    store<u8>(counts + block, readBlock(CHROMA_AC, a, b, CHROMA_COEFFICIENTS + block * BLOCK_BYTES, placements, 4));
  }
}

/** Fills COEFFICIENTS for the current macroblock, scaled and with the DC blocks transformed. */
export function readResidual(): void {
  const macroblock = Current.macroblock;
  const pattern = i32(macroblock.codedBlockPattern);
  readLuma(pattern & LUMA_CODED, macroblock.flags, qpOfPlane(macroblock.qps, 0));
  if (pattern >= CHROMA_DC_CODED)
    readChroma(pattern >= CHROMA_AC_CODED, macroblock.flags & INTRA ? 0 : 3, macroblock.qps);
}
