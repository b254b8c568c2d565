// 7.3.4: the macroblocks of a slice, and what is left to do for a picture after its last slice.
import { Bits, hasMoreData, readUnsigned, rejectUnless } from './bitstream';
import { decodeTerminate, enginePosition, initializeContexts, startEngine } from './cabac-engine';
import { decodeSkipFlag } from './cabac-syntax';
import { concealMissing, distrust, isMissing } from './concealment';
import { filterRow } from './deblocking';
import { prepareTemporalDirect } from './direct-prediction';
import { fillMargins, Layout } from './frames';
import { Current, enterMacroblock } from './macroblock';
import { decodeMacroblock, decodeSkippedMacroblock, startQp } from './macroblock-layer';
import { BLOCK_BYTES, COEFFICIENTS, COEFFICIENTS_BYTES, DC_LEVELS } from './scaling';
import { B_SLICE, I_SLICE, IMPLICIT_WEIGHTS, Picture, Slice } from './slice';
import { prepareImplicitWeights } from './weighting';

/** The address of the next macroblock of the slice. */
let address: i32 = 0;
/** All macroblocks before this address have been decoded. */
let firstMissing: i32 = 0;
let filteredRows: i32 = 0;
/** Slices may overlap where one is damaged. This bounds the work that a picture can ask for. */
let macroblocksAllowed: i32 = 0;
/** A slice that ended with data left over, and the address after it. That is damage if no other slice goes on there. */
let earlySlice: i32 = 0;
let earlyEnd: i32 = 0;

export function beginPicture(frame: usize, orderCount: i32): void {
  Picture.frame = frame;
  Picture.orderCount = orderCount;
  Picture.firstSlice = Slice.number + 1;
  firstMissing = filteredRows = earlySlice = 0;
  macroblocksAllowed = 2 * Layout.widthMbs * Layout.heightMbs;
}

/** Makes the next macroblock the current one. */
// @inline
function advance(): void {
  const startsRow = Current.x + 1 === Layout.widthMbs;
  const y = Current.y + i32(startsRow);
  rejectUnless(y < Layout.heightMbs && macroblocksAllowed-- > 0);
  enterMacroblock(startsRow ? 0 : Current.x + 1, y);
}

// @inline
function complete(): void {
  Current.macroblock.slice = Slice.number;
  if (address++ !== firstMissing) return;
  firstMissing++;
  // Intra prediction needs this row unfiltered for the next. The one above is done with, and still in the cache.
  if (Current.x + 1 === Layout.widthMbs) while (filteredRows < Current.y) filterRow(filteredRows++);
}

function decodeNextInCabac(): bool {
  advance();
  if (Slice.type !== I_SLICE && decodeSkipFlag()) decodeSkippedMacroblock();
  else decodeMacroblock();
  rejectUnless(enginePosition() <= Bits.end + 8);
  complete();
  return !decodeTerminate();
}

function decodeNextInCavlc(): bool {
  const skipRun = Slice.type === I_SLICE ? 0 : readUnsigned();
  for (let count = 0; count < skipRun; count++) {
    advance();
    decodeSkippedMacroblock();
    complete();
  }
  if (skipRun > 0 && !hasMoreData()) return false;
  advance();
  decodeMacroblock();
  rejectUnless(Bits.position <= Bits.end);
  complete();
  return hasMoreData();
}

export function decodeSliceData(startBit: i32, stopBit: i32, firstMacroblock: i32, qp: i32, cabacInitIdc: i32): void {
  Slice.number++;
  Bits.position = startBit;
  Bits.end = stopBit;
  address = firstMacroblock;
  Current.x = (firstMacroblock % Layout.widthMbs) - 1;
  Current.y = firstMacroblock / Layout.widthMbs;
  startQp(qp);
  // A damaged slice may have left some behind.
  memory.fill(COEFFICIENTS, 0, COEFFICIENTS_BYTES);
  memory.fill(DC_LEVELS, 0, BLOCK_BYTES);
  if (Slice.type === B_SLICE && !Slice.isDirectSpatial) prepareTemporalDirect();
  if (Slice.weighting === IMPLICIT_WEIGHTS) prepareImplicitWeights();
  if (Slice.isCabac) {
    initializeContexts(Slice.type === I_SLICE ? 0 : cabacInitIdc + 1, qp);
    startEngine();
    while (decodeNextInCabac());
    if (enginePosition() < stopBit - 16 && address < Layout.widthMbs * Layout.heightMbs) {
      earlySlice = Slice.number;
      earlyEnd = address;
    }
  } else {
    while (decodeNextInCavlc());
  }
}

export function abandonSlice(): void {
  distrust(Slice.number, address);
  // No more rows are filtered until the picture has been mended.
  firstMissing = -1;
}

export function finishPicture(standIn: usize, isReference: bool): bool {
  if (earlySlice !== 0 && isMissing(earlyEnd)) distrust(earlySlice, earlyEnd);
  const hasConcealed = firstMissing < Layout.widthMbs * Layout.heightMbs && concealMissing(standIn);
  while (filteredRows < Layout.heightMbs) filterRow(filteredRows++);
  if (isReference) fillMargins(Picture.frame);
  return hasConcealed;
}
