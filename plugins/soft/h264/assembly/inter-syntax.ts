// 7.3.5.1 and 7.3.5.2 for inter macroblocks: reading the motion of their partitions (8.4.1).
import { readBits, readSigned, readUnsigned, rejectUnless } from './bitstream';
import { decodeReferenceIndex, decodeSubMacroblockType, decodeVectorDifference } from './cabac-syntax';
import { deriveDirectMotion } from './direct-prediction';
import { beginDifferences, Current, DIRECT, SPLIT_COLUMNS, SPLIT_QUADRANTS, SPLIT_ROWS } from './macroblock';
import {
  B_8X8,
  B_DIRECT,
  B_SUB_TYPE_COUNT,
  COLUMNS,
  cutOfB,
  cutOfSubB,
  L0,
  listsOfB,
  listsOfSubB,
  P_8X8,
  P_8X8_REF_0,
  QUARTERS,
  ROWS,
  WHOLE,
} from './macroblock-types';
import {
  clearMotion,
  clearQuadrantMotion,
  fillVectors,
  firstBlockOf,
  makeVector,
  NO_REFERENCE,
  referenceIndexAt,
  setQuadrantReference,
  vectorAddress,
  vectorX,
  vectorY,
} from './motion';
import { B_SLICE, listLength, Slice } from './slice';
import { predictVector } from './vector-prediction';

/** CABAC only asks whether two sizes add up to more than 32. */
const MAX_KEPT_DIFFERENCE = 64;

/** A bit for each quadrant at which a partition that uses list 0 starts, and four more for list 1. */
// @inline
function usesOf(lists: i32, quadrant: i32): i32 {
  return ((lists & 1) | ((lists & 2) << 3)) << quadrant;
}

// @inline
function readReferenceIndex(list: i32, quadrant: i32): i32 {
  const length = listLength(list);
  if (length === 1) return 0;
  const index = Slice.isCabac ? decodeReferenceIndex(list, quadrant) : length === 2 ? 1 - readBits(1) : readUnsigned();
  rejectUnless(index < length);
  return index;
}

function readReferences(uses: i32, cut: i32, areAllFirst: bool): void {
  const macroblock = Current.macroblock;
  const covered = (cut & COLUMNS ? 1 : 3) * (cut & ROWS ? 1 : 5);
  for (; uses !== 0; uses &= uses - 1) {
    const list = ctz(uses) >> 2;
    const first = ctz(uses) & 3;
    const index = areAllFirst ? 0 : readReferenceIndex(list, first);
    if (index > 0) macroblock.laterReferences |= u8(covered << ctz(uses));
    for (let rest = covered << first; rest !== 0; rest &= rest - 1) {
      setQuadrantReference(macroblock.motion, list, ctz(rest), index);
    }
  }
}

/** The size is in blocks. */
function readVector(list: i32, index: i32, block: i32, width: i32, height: i32): void {
  const macroblock = Current.macroblock;
  let x: i32;
  let y: i32;
  if (Slice.isCabac) {
    const difference = decodeVectorDifference(list, block);
    x = vectorX(difference);
    y = vectorY(difference);
    const sizes = makeVector(min(abs(x), MAX_KEPT_DIFFERENCE), min(abs(y), MAX_KEPT_DIFFERENCE));
    fillVectors(vectorAddress(macroblock.differences, list, block), width, height, sizes);
  } else {
    x = readSigned();
    y = readSigned();
  }
  const predicted = predictVector(list, block & 3, block >> 2, width, height, index);
  const vector = makeVector(vectorX(predicted) + x, vectorY(predicted) + y);
  fillVectors(vectorAddress(macroblock.motion, list, block), width, height, vector);
}

/** `subCuts` has two bits for each quadrant. */
function readVectors(uses: i32, cut: i32, subCuts: i32): void {
  if (Slice.isCabac) beginDifferences();
  const width = cut & COLUMNS ? 2 : 4;
  const height = cut & ROWS ? 2 : 4;
  for (; uses !== 0; uses &= uses - 1) {
    const list = ctz(uses) >> 2;
    const quadrant = ctz(uses) & 3;
    const index = referenceIndexAt(Current.macroblock.motion, list, quadrant);
    const subCut = subCuts >> (quadrant * 2);
    const subWidth = subCut & COLUMNS ? 1 : width;
    const subHeight = subCut & ROWS ? 1 : height;
    for (let y = 0; y < height; y += subHeight) {
      for (let x = 0; x < width; x += subWidth) {
        readVector(list, index, firstBlockOf(quadrant) + y * 4 + x, subWidth, subHeight);
      }
    }
  }
}

/** sub_mb_pred() */
function readSubMacroblocks(areAllFirst: bool): bool {
  const macroblock = Current.macroblock;
  const isB = Slice.type === B_SLICE;
  let uses = 0;
  let subCuts = 0;
  let direct = 0;
  for (let quadrant = 0; quadrant < 4; quadrant++) {
    const type = Slice.isCabac ? decodeSubMacroblockType() : readUnsigned();
    rejectUnless(isB ? type < B_SUB_TYPE_COUNT : type <= QUARTERS);
    subCuts |= (isB ? cutOfSubB(type) : type) << (quadrant * 2);
    uses |= usesOf(isB ? listsOfSubB(type) : L0, quadrant);
    if (isB && type === B_DIRECT) direct |= 1 << quadrant;
  }
  if (direct === 0) {
    clearMotion(macroblock.motion, NO_REFERENCE);
  } else {
    deriveDirectMotion();
    for (let rest = direct ^ 15; rest !== 0; rest &= rest - 1) clearQuadrantMotion(macroblock.motion, ctz(rest));
  }
  macroblock.flags |= SPLIT_COLUMNS | SPLIT_ROWS | (subCuts === WHOLE ? 0 : SPLIT_QUADRANTS);
  readReferences(uses, QUARTERS, areAllFirst);
  readVectors(uses, QUARTERS, subCuts);
  return subCuts === WHOLE && (direct === 0 || Slice.infersDirect8x8);
}

/** Fills in the current macroblock's motion record. True if it has no partition smaller than 8x8. */
export function readInterMotion(type: i32): bool {
  const macroblock = Current.macroblock;
  const isB = Slice.type === B_SLICE;
  if (isB && type === B_DIRECT) {
    macroblock.flags |= DIRECT;
    deriveDirectMotion();
    return Slice.infersDirect8x8;
  }
  if (isB ? type === B_8X8 : type >= P_8X8) return readSubMacroblocks(!isB && type === P_8X8_REF_0);
  const cut = isB ? cutOfB(type) : type;
  let uses = usesOf(isB ? listsOfB(type, 0) : L0, 0);
  if (cut !== WHOLE) {
    uses |= usesOf(isB ? listsOfB(type, 1) : L0, cut === ROWS ? 2 : 1);
    macroblock.flags |= cut === ROWS ? SPLIT_ROWS : SPLIT_COLUMNS;
  }
  clearMotion(macroblock.motion, NO_REFERENCE);
  readReferences(uses, cut, false);
  readVectors(uses, cut, WHOLE);
  return true;
}
