// 7.3.5.3.3 and 9.3.3.1.3: a block of coefficients in CABAC.
import { byteAt } from './arithmetic';
import { decodeDecisionInline, decodeSuffix, withSign } from './cabac-engine';
import { LAST_8X8_INCREMENTS, SIGNIFICANT_8X8_INCREMENTS } from './cabac-tables';
import { coefficientCountOf, LUMA_8X8, placeLevel } from './scaling';

// Tables 9-34 and 9-40: the first context of each element, by ctxBlockCat.
const CODED_BLOCK_FLAG = 85;
const SIGNIFICANT = memory.data<u16>([105, 120, 134, 149, 152, 402]);
const LAST = memory.data<u16>([166, 181, 195, 210, 213, 417]);
const LEVEL = memory.data<u16>([227, 237, 247, 257, 266, 426]);

const MAX_PREFIX = 15;
/** The scanning positions of the block's coefficients. */
const POSITIONS = memory.data(64);

// @inline
export function decodeCodedBlockFlag(category: i32, isLeftCoded: bool, isAboveCoded: bool): bool {
  return decodeDecisionInline(CODED_BLOCK_FLAG + category * 4 + i32(isLeftCoded) + 2 * i32(isAboveCoded)) !== 0;
}

/** Fills POSITIONS, and gives their number. */
// @inline
function decodeSignificanceMap(category: i32, is8x8: bool): i32 {
  const significant = i32(load<u16>(SIGNIFICANT + category * 2));
  const last = i32(load<u16>(LAST + category * 2));
  const finalPosition = coefficientCountOf(category) - 1;
  let count = 0;
  let position = 0;
  for (; position < finalPosition; position++) {
    if (!decodeDecisionInline(significant + (is8x8 ? byteAt(SIGNIFICANT_8X8_INCREMENTS, position) : position)))
      continue;
    if (decodeDecisionInline(last + (is8x8 ? byteAt(LAST_8X8_INCREMENTS, position) : position))) break;
    store<u8>(count++, position, POSITIONS);
  }
  store<u8>(count, position, POSITIONS);
  return count + 1;
}

/** Reads a block that is known to have coefficients, and gives their number. */
export function decodeCabacBlock(category: i32, block: usize, placements: usize): i32 {
  const count = category === LUMA_8X8 ? decodeSignificanceMap(LUMA_8X8, true) : decodeSignificanceMap(category, false);
  const first = i32(load<u16>(LEVEL + category * 2));
  let firstBinIncrement = 1;
  let laterBinsIncrement = 5;
  for (let index = count - 1; index >= 0; index--) {
    let size = 1;
    if (decodeDecisionInline(first + firstBinIncrement)) {
      size = 2;
      while (size < MAX_PREFIX && decodeDecisionInline(first + laterBinsIncrement)) size++;
      if (size === MAX_PREFIX) size += decodeSuffix(0);
      firstBinIncrement = 0;
      laterBinsIncrement += i32(laterBinsIncrement < 9);
    } else {
      // It counts the ones up to 4, but stays at 0.
      firstBinIncrement += i32((firstBinIncrement & 3) !== 0);
    }
    placeLevel(block, placements + byteAt(POSITIONS, index) * 4, withSign(size));
  }
  return count;
}
